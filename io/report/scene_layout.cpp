#include "io/report/scene_layout.hpp"

#include <map>

#include "engine/analog/data/process.hpp"
#include "engine/analog/data/rect_index.hpp"
#include "io/report/heat_raster.hpp"

namespace tollway::report {
namespace {

constexpr double layoutCellPitches = 3;

class LayoutDrawing {
 public:
  explicit LayoutDrawing(const layout::Layout& design)
      : design_(design), scale_(design.nanometresPerUnit / 1000) {
    scene_ = {.kind = DesignKind::layout,
              .unit = "\u00b5m",
              .unitsPerLength = scale_,
              .low = place(design.area.low),
              .high = place(design.area.high)};
    scene_.addOutline(scene_.low, scene_.high);
    for (const layout::Layer& layer : design.layers) scene_.layers.push_back(layer.name);
    for (const layout::Rect& block : design.blocks)
      scene_.labels.push_back({add(Role::block, noNet, block), "block"});
    for (const layout::Symmetry& pair : design.symmetries)
      scene_.mirroredNets.emplace_back(pair.first, pair.second);
  }

  void addNet(int index, const layout::NetWiring& wiring) {
    const layout::Net& net = design_.nets[index];
    SceneNet facts{.name = net.name, .vias = static_cast<int>(wiring.vias.size())};
    for (const layout::Pin& pin : net.pins)
      scene_.labels.push_back({add(Role::pin, index, pin.rect), "pin " + pin.name});
    for (const layout::Rect& wire : net.fixed)
      scene_.labels.push_back({add(Role::fixed, index, wire), "fixed"});
    for (const layout::Rect& via : wiring.vias)
      for (const geo::Box& cut : layout::cutsOf(design_, via)) add(Role::via, index, {via.layer, cut});
    for (const layout::Rect& pad : wiring.pads) add(Role::wire, index, pad);
    for (const layout::Rect& wire : wiring.wires) {
      add(Role::wire, index, wire);
      facts.length += geo::real(layout::wireLength(wire.box)) * scale_;
    }
    scene_.nets.push_back(std::move(facts));
  }

  void addCongestion(const layout::Wiring& wiring) {
    HeatRaster maps = raster(Measure::congestion);
    for (const layout::NetRect& item : layout::allMetal(design_, wiring)) {
      const geo::Box box = item.rect.box.grown(design_.layers[item.rect.layer].spacing / 2);
      maps.cover(item.rect.layer, place(box.low), place(box.high));
    }
    std::move(maps).addTo(scene_);
  }

  void addPrices(const std::vector<layout::PricedPlace>& prices) {
    HeatRaster maps = raster(Measure::price);
    for (const layout::PricedPlace& priced : prices) maps.raise(priced.layer, place(priced.at), priced.price);
    std::move(maps).addTo(scene_);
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
            scenePoint(finding.figures.at(end + "x") * scale_, finding.figures.at(end + "y") * scale_));
      }
      scene_.markers.push_back(std::move(marker));
    }
  }

  Scene release() && { return std::move(scene_); }

 private:
  HeatRaster raster(Measure measure) const {
    return {scene_, measure, layoutCellPitches * geo::real(design_.pitch()) * scale_};
  }
  ScenePoint place(geo::Point at) const {
    return scenePoint(geo::real(at.x) * scale_, geo::real(at.y) * scale_);
  }

  std::uint32_t add(Role role, int net, const layout::Rect& rect) {
    return scene_.addBox({role, net, rect.layer, rect.layer + (role == Role::via ? 1 : 0)},
                         place(rect.box.low), place(rect.box.high));
  }

  const layout::Layout& design_;
  double scale_;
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
