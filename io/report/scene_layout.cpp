#include "io/report/scene_layout.hpp"

#include <map>

#include "engine/design/layout_index.hpp"

namespace tollway::report {
namespace {

/// A cell of the maps is this many pitches across, or more where there would be too many cells.
constexpr geo::Coord kLayoutBinPitches = 3;
constexpr geo::Coord kMostLayoutBins = 200;

class LayoutDrawing {
 public:
  explicit LayoutDrawing(const layout::Layout& design)
      : design_(design),
        scale_(design.nanometresPerUnit / 1000),
        columns_(binsAcross(design.area.width())),
        rows_(binsAcross(design.area.height())) {
    scene_ = {.kind = DesignKind::layout,
              .unit = "\u00b5m",
              .unitsPerLength = scale_,
              .low = place(design.area.low),
              .high = place(design.area.high)};
    scene_.addOutline(scene_.low, scene_.high);
    for (const layout::Layer& layer : design.layers) scene_.layers.push_back(layer.name);
    for (const layout::Rect& block : design.blocks)
      scene_.labels.push_back({add(Role::block, kNoNet, block), "block"});
  }

  void addNet(int index, const layout::NetWiring& wiring) {
    const layout::Net& net = design_.nets[index];
    SceneNet facts{.name = net.name, .vias = static_cast<int>(wiring.vias.size())};
    for (const layout::Pin& pin : net.pins)
      scene_.labels.push_back({add(Role::pin, index, pin.rect), "pin " + pin.name});
    for (const layout::Rect& wire : net.fixed)
      scene_.labels.push_back({add(Role::fixed, index, wire), "fixed"});
    for (const layout::Rect& via : wiring.vias) add(Role::via, index, via);
    for (const layout::Rect& wire : wiring.wires) {
      add(Role::wire, index, wire);
      facts.length += geo::real(layout::wireLength(wire.box)) * scale_;
    }
    scene_.nets.push_back(std::move(facts));
  }

  void addCongestion(const layout::Wiring& wiring) {
    HeatMap* const maps = addMaps(Measure::congestion);
    for (const layout::NetRect& item : layout::allMetal(design_, wiring)) {
      const geo::Box box = item.rect.box.grown(design_.layers[item.rect.layer].spacing / 2);
      const Spot low = bin(box.low);
      const Spot high = bin(box.high);
      for (int y = static_cast<int>(low.y); y < high.y; ++y) {
        for (int x = static_cast<int>(low.x); x < high.x; ++x) {
          const float width = std::min<float>(high.x, x + 1) - std::max<float>(low.x, x);
          const float height = std::min<float>(high.y, y + 1) - std::max<float>(low.y, y);
          float& share = maps[item.rect.layer].values[y * columns_ + x];
          share = std::min(share + width * height, 1.0F);
        }
      }
    }
  }

  void addPrices(const std::vector<layout::PricedPlace>& prices) {
    HeatMap* const maps = addMaps(Measure::price);
    for (const layout::PricedPlace& priced : prices) {
      const Spot at = bin(priced.at);
      const int cell = std::min(static_cast<int>(at.y), rows_ - 1) * columns_ +
                       std::min(static_cast<int>(at.x), columns_ - 1);
      float& price = maps[priced.layer].values[cell];
      price = std::max(price, priced.price);
    }
  }

  void addFindings(const std::vector<Finding>& findings) {
    std::map<std::string_view, int> nets;
    for (int net = 0; net < design_.netCount(); ++net) nets[design_.nets[net].name] = net;
    for (const Finding& finding : findings) {
      if (!finding.fault || finding.nets.empty()) continue;
      const bool open = finding.kind == "open_connections";
      Marker marker{open ? MarkerKind::open : MarkerKind::violation, finding.nets.front(), finding.message};
      for (const std::string& name : finding.nets) marker.nets.push_back(nets.at(name));
      if (open) scene_.nets[marker.nets.front()].open = true;
      for (const std::string end : {"", "to_"}) {
        if (!finding.figures.contains(end + "x")) continue;
        marker.places.push_back(
            spot(finding.figures.at(end + "x") * scale_, finding.figures.at(end + "y") * scale_));
      }
      scene_.markers.push_back(std::move(marker));
    }
  }

  Scene release() && { return std::move(scene_); }

 private:
  int binsAcross(geo::Coord length) const {
    return static_cast<int>(
        std::clamp<geo::Coord>(length / (kLayoutBinPitches * design_.pitch()), 1, kMostLayoutBins));
  }
  Spot place(geo::Point at) const { return spot(geo::real(at.x) * scale_, geo::real(at.y) * scale_); }
  /// In cells of the maps, and no further out than their edge.
  Spot bin(geo::Point at) const {
    const geo::Box& area = design_.area;
    return spot(std::clamp(geo::real(at.x - area.low.x) / geo::real(area.width()), 0.0, 1.0) * columns_,
                std::clamp(geo::real(at.y - area.low.y) / geo::real(area.height()), 0.0, 1.0) * rows_);
  }

  std::uint32_t add(Role role, int net, const layout::Rect& rect) {
    return scene_.addBox({role, net, rect.layer, rect.layer + (role == Role::via ? 1 : 0)},
                         place(rect.box.low), place(rect.box.high));
  }

  /// One for each layer, all at 0.
  HeatMap* addMaps(Measure measure) {
    for (int layer = 0; layer < design_.layerCount(); ++layer) {
      scene_.heatMaps.push_back({measure, layer, columns_, {}, std::vector<float>(columns_ * rows_)});
    }
    return &scene_.heatMaps[scene_.heatMaps.size() - design_.layers.size()];
  }

  const layout::Layout& design_;
  double scale_;
  int columns_;
  int rows_;
  Scene scene_;
};

}  // namespace

Scene sceneOf(const layout::Layout& design, const layout::Wiring& wiring, const Outcome& outcome,
              const std::vector<layout::PricedPlace>& prices) {
  LayoutDrawing drawing(design);
  for (int net = 0; net < design.netCount(); ++net) drawing.addNet(net, wiring[net]);
  drawing.addCongestion(wiring);
  if (!prices.empty()) drawing.addPrices(prices);
  drawing.addFindings(outcome.findings);
  return std::move(drawing).release();
}

}  // namespace tollway::report
