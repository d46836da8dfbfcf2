#include "io/report/scene_json.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "engine/base/words.hpp"
#include "io/report/markup.hpp"

namespace tollway::report {
namespace {

using io::JsonText;

/// Two characters: the per cent of the top of the scale, or a sign. Only what is quite empty or full is shown
/// so.
std::string heatCode(float value, float top) {
  if (value < 0) return value == blockedPlace ? "##" : "..";
  if (value > 0 && value >= top) return value > top ? "!!" : "==";
  const long percent = value > 0 ? std::clamp(std::lround(100 * value / top), 1L, 99L) : 0;
  return {static_cast<char>('0' + percent / 10), static_cast<char>('0' + percent % 10)};
}

/// Each net's number among those that fit the budget, or noNet.
std::vector<int> numberDrawnNets(const Scene& scene, const SceneBudget& budget, std::string_view wanted) {
  std::vector<std::size_t> points(scene.nets.size(), 1);
  for (const SceneShape& shape : scene.shapes)
    if (shape.net != noNet) points[shape.net] += shape.pointCount;
  std::vector<int> numbers(scene.nets.size(), noNet);
  std::size_t spent = 0;
  const auto take = [&](std::size_t net) {
    if (numbers[net] == noNet && spent < budget.points) {
      numbers[net] = 0;
      spent += points[net];
    }
  };
  for (std::size_t net = 0; net < points.size() && !wanted.empty(); ++net)
    if (lowercase(scene.nets[net].name).find(lowercase(wanted)) != std::string::npos) take(net);
  for (std::size_t i = 0; i < std::min(scene.markers.size(), budget.markers); ++i)
    std::for_each(scene.markers[i].nets.begin(), scene.markers[i].nets.end(), take);
  // Files list nets by place, so an even sample shows the whole design and a prefix would not.
  const std::size_t total = std::accumulate(points.begin(), points.end(), std::size_t{0});
  const std::size_t stride = total / std::max<std::size_t>(budget.points, 1) + 1;
  for (std::size_t start = 0; start < stride; ++start)
    for (std::size_t net = start; net < points.size(); net += stride) take(net);
  int next = 0;
  for (int& number : numbers) number = number == noNet ? noNet : next++;
  return numbers;
}

HeatMap mergedRaster(const HeatMap& map, int side) {
  const int rows = static_cast<int>(map.values.size()) / map.columns;
  const int newColumns = std::min(map.columns, side);
  const int newRows = std::min(rows, side);
  HeatMap merged{map.measure, map.layer, newColumns, {}, {}};
  merged.values.assign(static_cast<std::size_t>(newColumns) * newRows, unmeasured);
  for (std::int64_t y = 0; y < rows; ++y) {
    for (std::int64_t x = 0; x < map.columns; ++x) {
      float& cell = merged.values[y * newRows / rows * newColumns + x * newColumns / map.columns];
      cell = std::max(cell, map.values[y * map.columns + x]);
    }
  }
  return merged;
}

JsonText withPoints(JsonText list, std::span<const ScenePoint> points) {
  for (const ScenePoint point : points) list.add(JsonText::number(point.x)).add(JsonText::number(point.y));
  return list;
}

float highestPrice(const Scene& scene) {
  float highest = 0;
  for (const HeatMap& map : scene.heatMaps)
    if (map.measure == Measure::price && !map.values.empty())
      highest = std::max(highest, std::ranges::max(map.values));
  return highest;
}

JsonText heatJson(const HeatMap& map, float top, const std::vector<int>& shapeNumbers) {
  std::string levels;
  for (const float value : map.values) levels += heatCode(value, top);
  JsonText shapes = JsonText::list();
  for (const std::uint32_t shape : map.shapes) shapes.add(shapeNumbers[shape]);
  return JsonText::object({{"measure", map.measure == Measure::price ? "price" : "congestion"},
                           {"layer", map.layer},
                           {"columns", map.columns},
                           {"top", JsonText::number(top)},
                           {"levels", levels},
                           {"shapes", shapes}});
}

JsonText markerJson(const Marker& marker, const std::vector<int>& netNumbers) {
  JsonText nets = JsonText::list(), evidence = JsonText::list();
  for (const int net : marker.nets)
    if (netNumbers[net] != noNet) nets.add(netNumbers[net]);
  for (const Stroke& stroke : marker.evidence)
    evidence.add(withPoints(JsonText::list({JsonText::number(stroke.width)}), stroke.points));
  return JsonText::object({{"kind", static_cast<int>(marker.kind)},
                           {"title", marker.title},
                           {"detail", marker.detail},
                           {"remedy", marker.remedy},
                           {"places", withPoints(JsonText::list(), marker.places)},
                           {"nets", nets},
                           {"evidence", evidence}});
}

/// By kind: how many places there are, marked or not.
std::vector<std::int64_t> markerCounts(const Scene& scene) {
  std::vector<std::int64_t> counts(static_cast<int>(MarkerKind::note) + 1);
  counts[static_cast<int>(MarkerKind::overflow)] = scene.unmarkedOverflows;
  for (const Marker& marker : scene.markers) ++counts[static_cast<int>(marker.kind)];
  return counts;
}

JsonText netJson(const SceneNet& net) {
  JsonText json = JsonText::list(
      {net.name, JsonText::number(static_cast<float>(net.length)), net.vias, net.open ? 1 : 0});
  if (!net.purpose.empty()) json.add(net.purpose).add(net.purposeStated);
  return json;
}

/// Returns each shape's number among those drawn, or -1.
std::vector<int> addShapes(JsonText& json, const Scene& scene, const std::vector<int>& netNumbers) {
  JsonText shapes = JsonText::list(), labels = JsonText::list();
  std::vector<int> numbers;
  for (int next = 0; const SceneShape& shape : scene.shapes) {
    const int net = shape.net == noNet ? noNet : netNumbers[shape.net];
    if (numbers.emplace_back(shape.net == noNet || net != noNet ? next++ : -1) < 0) continue;
    shapes.add(withPoints(JsonText::list({static_cast<int>(shape.primitive), static_cast<int>(shape.role),
                                          shape.layer, shape.lastLayer, net, JsonText::number(shape.width)}),
                          scene.pointsOf(shape)));
  }
  for (const ShapeLabel& label : scene.labels)
    if (numbers[label.shape] >= 0) labels.add(JsonText::list({numbers[label.shape], label.text}));
  json.set("shapes", shapes).set("labels", labels);
  return numbers;
}

}  // namespace

JsonText sceneJson(const Scene& scene, const SceneBudget& budget, std::string_view wanted) {
  const std::vector<int> netNumbers = numberDrawnNets(scene, budget, wanted);
  JsonText palette = JsonText::list(), nets = JsonText::list(), heatMaps = JsonText::list(),
           markers = JsonText::list();
  for (std::size_t i = 0; i < paletteSize; ++i) palette.add(paletteColour(i));
  JsonText layerColours = JsonText::list();
  for (std::size_t i = 0; i < scene.layers.size(); ++i)
    layerColours.add(scene.layerColours.empty() ? paletteColour(i) : scene.layerColours[i]);
  for (std::size_t i = 0; const SceneNet& net : scene.nets)
    if (netNumbers[i++] != noNet) nets.add(netJson(net));
  JsonText json =
      JsonText::object({{"unit", scene.unit},
                        {"bounds", withPoints(JsonText::list(), std::vector{scene.low, scene.high})},
                        {"yUp", scene.yUp},
                        {"firstLayerOnTop", scene.firstLayerOnTop},
                        {"layerColours", layerColours},
                        {"colourByNet", scene.colourByNet},
                        {"netCount", scene.nets.size()},
                        {"markerCounts", markerCounts(scene)},
                        {"congestionMeaning", scene.congestionMeaning},
                        {"palette", palette},
                        {"layers", scene.layers},
                        {"nets", nets}});
  const std::vector<int> shapeNumbers = addShapes(json, scene, netNumbers);
  const float topPrice = highestPrice(scene);
  for (const HeatMap& map : scene.heatMaps) {
    heatMaps.add(heatJson(map.columns > 0 ? mergedRaster(map, budget.heatSide) : map,
                          map.measure == Measure::price ? topPrice : 1, shapeNumbers));
  }
  for (std::size_t i = 0; i < std::min(scene.markers.size(), budget.markers); ++i)
    markers.add(markerJson(scene.markers[i], netNumbers));
  json.set("heatMaps", heatMaps).set("markers", markers);
  return json;
}

}  // namespace tollway::report
