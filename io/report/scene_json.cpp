#include "io/report/scene_json.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <iterator>
#include <numeric>

#include "engine/base/words.hpp"
#include "io/report/markup.hpp"

namespace tollway::report {
namespace {

/// One letter a cell, from nothing to the top of the scale.
constexpr std::string_view heatLetters = "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ";
constexpr char noHeat = '.';
constexpr char overflowHeat = '!';

/// Each net's number among those that fit the budget, or noNet.
std::vector<int> numberDrawnNets(const Scene& scene, const SceneBudget& budget, std::string_view wanted) {
  std::vector<std::size_t> points(scene.nets.size(), 1);
  for (const Shape& shape : scene.shapes) {
    if (shape.net != noNet) {
      points[shape.net] += shape.pointCount;
    }
  }
  std::vector<int> numbers(scene.nets.size(), noNet);
  std::size_t spent = 0;
  const auto take = [&](std::size_t net) {
    if (numbers[net] == noNet && spent < budget.points) {
      numbers[net] = 0;
      spent += points[net];
    }
  };
  for (std::size_t net = 0; net < points.size() && !wanted.empty(); ++net) {
    if (lowercase(scene.nets[net].name).find(lowercase(wanted)) != std::string::npos) {
      take(net);
    }
  }
  for (std::size_t i = 0; i < std::min(scene.markers.size(), budget.markers); ++i) {
    std::for_each(scene.markers[i].nets.begin(), scene.markers[i].nets.end(), take);
  }
  // Files list nets by place, so an even sample shows the whole design and a prefix would not.
  const std::size_t total = std::accumulate(points.begin(), points.end(), std::size_t{0});
  const std::size_t stride = total / std::max<std::size_t>(budget.points, 1) + 1;
  for (std::size_t start = 0; start < stride; ++start) {
    for (std::size_t net = start; net < points.size(); net += stride) {
      take(net);
    }
  }
  int next = 0;
  for (int& number : numbers) {
    number = number == noNet ? noNet : next++;
  }
  return numbers;
}

HeatMap mergedRaster(const HeatMap& map, int side) {
  const int rows = static_cast<int>(map.values.size()) / map.columns;
  const int newColumns = std::min(map.columns, side);
  const int newRows = std::min(rows, side);
  HeatMap merged{map.measure, map.layer, newColumns, {}, {}};
  merged.values.assign(static_cast<std::size_t>(newColumns) * newRows, -1);
  for (std::int64_t y = 0; y < rows; ++y) {
    for (std::int64_t x = 0; x < map.columns; ++x) {
      float& cell = merged.values[y * newRows / rows * newColumns + x * newColumns / map.columns];
      cell = std::max(cell, map.values[y * map.columns + x]);
    }
  }
  return merged;
}

class SceneEncoder {
 public:
  SceneEncoder(const Scene& scene, const SceneBudget& budget, std::string_view wanted)
      : scene_(scene), budget_(budget), netNumbers_(numberDrawnNets(scene, budget, wanted)) {}

  std::string encode() {
    put(R"({{"unit":{},"bounds":[{},{},{},{}],"yUp":{},"firstLayerOnTop":{},"colourByNet":{})",
        quoteForScript(scene_.unit), scene_.low.x, scene_.low.y, scene_.high.x, scene_.high.y, scene_.yUp,
        scene_.firstLayerOnTop, scene_.colourByNet);
    put(R"(,"netCount":{},"markerCount":{})", scene_.nets.size(), scene_.markers.size());
    list("palette", paletteSize, [&](std::size_t i) { put(R"("{}",)", paletteColour(i)); });
    list("layers", scene_.layers.size(),
         [&](std::size_t i) { put("{},", quoteForScript(scene_.layers[i])); });
    list("nets", scene_.nets.size(), [&](std::size_t i) { putNet(i); });
    list("shapes", scene_.shapes.size(), [&](std::size_t i) { putShape(scene_.shapes[i]); });
    list("labels", scene_.labels.size(), [&](std::size_t i) { putLabel(scene_.labels[i]); });
    const float topPrice = highestPrice();
    list("heatMaps", scene_.heatMaps.size(), [&](std::size_t i) {
      const HeatMap& map = scene_.heatMaps[i];
      putHeat(map.columns > 0 ? mergedRaster(map, budget_.heatSide) : map,
              map.measure == Measure::price ? topPrice : 1);
    });
    list("markers", std::min(scene_.markers.size(), budget_.markers),
         [&](std::size_t i) { putMarker(scene_.markers[i]); });
    return out_ + "}";
  }

 private:
  template <typename... Values>
  void put(fmt::format_string<Values...> format, Values&&... values) {
    fmt::format_to(std::back_inserter(out_), format, std::forward<Values>(values)...);
  }

  /// Every element is written with a comma after it, and this takes the last one back.
  void endList() {
    if (out_.back() == ',') {
      out_.pop_back();
    }
    out_ += ']';
  }

  template <typename PutElement>
  void list(std::string_view key, std::size_t count, PutElement putElement) {
    put(R"(,"{}":[)", key);
    for (std::size_t i = 0; i < count; ++i) {
      putElement(i);
    }
    endList();
  }

  void putPoints(std::span<const Spot> points) {
    for (const Spot point : points) {
      put("{},{},", point.x, point.y);
    }
    endList();
  }

  void putNet(std::size_t index) {
    const SceneNet& net = scene_.nets[index];
    if (netNumbers_[index] != noNet) {
      put("[{},{:.7g},{},{:d}],", quoteForScript(net.name), net.length, net.vias, net.open);
    }
  }

  void putShape(const Shape& shape) {
    const int net = shape.net == noNet ? noNet : netNumbers_[shape.net];
    const bool drawn = shape.net == noNet || net != noNet;
    shapeNumbers_.push_back(drawn ? drawnShapes_++ : -1);
    if (drawn) {
      put("[{},{},{},{},{},{},", static_cast<int>(shape.form), static_cast<int>(shape.role), shape.layer,
          shape.lastLayer, net, shape.width);
      putPoints(scene_.pointsOf(shape));
      out_ += ',';
    }
  }

  void putLabel(const ShapeLabel& label) {
    if (shapeNumbers_[label.shape] >= 0) {
      put("[{},{}],", shapeNumbers_[label.shape], quoteForScript(label.text));
    }
  }

  float highestPrice() const {
    float highest = 0;
    for (const HeatMap& map : scene_.heatMaps) {
      if (map.measure == Measure::price && !map.values.empty()) {
        highest = std::max(highest, *std::max_element(map.values.begin(), map.values.end()));
      }
    }
    return highest;
  }

  void putHeat(const HeatMap& map, float top) {
    put(R"({{"measure":"{}","layer":{},"columns":{},"top":{},"levels":")",
        map.measure == Measure::price ? "price" : "congestion", map.layer, map.columns, top);
    const auto steps = static_cast<float>(heatLetters.size() - 1);
    for (const float value : map.values) {
      if (value < 0 || value > top) {
        out_ += value < 0 ? noHeat : overflowHeat;
      } else {
        out_ += heatLetters[value > 0 ? std::lround(value / top * steps) : 0];
      }
    }
    out_ += '"';
    list("shapes", map.shapes.size(), [&](std::size_t i) { put("{},", shapeNumbers_[map.shapes[i]]); });
    out_ += "},";
  }

  void putMarker(const Marker& marker) {
    put(R"({{"kind":{},"title":{},"detail":{},"places":[)", static_cast<int>(marker.kind),
        quoteForScript(marker.title), quoteForScript(marker.detail));
    putPoints(marker.places);
    list("nets", marker.nets.size(), [&](std::size_t i) {
      if (netNumbers_[marker.nets[i]] != noNet) {
        put("{},", netNumbers_[marker.nets[i]]);
      }
    });
    list("evidence", marker.evidence.size(), [&](std::size_t i) {
      put("[{},", marker.evidence[i].width);
      putPoints(marker.evidence[i].points);
      out_ += ',';
    });
    out_ += "},";
  }

  const Scene& scene_;
  SceneBudget budget_;
  std::vector<int> netNumbers_;
  std::vector<int> shapeNumbers_;
  int drawnShapes_ = 0;
  std::string out_;
};

}  // namespace

std::string sceneJson(const Scene& scene, const SceneBudget& budget, std::string_view wanted) {
  return SceneEncoder(scene, budget, wanted).encode();
}

}  // namespace tollway::report
