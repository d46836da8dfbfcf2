#include "engine/analog/route/drawing.hpp"

#include "engine/analog/data/process.hpp"
#include "engine/base/vectors.hpp"

namespace tollway::layout {
namespace {

void addOnce(std::vector<Rect>& rects, const Rect& rect) {
  if (std::ranges::count(rects, rect) == 0) rects.push_back(rect);
}

class TreeDrawing {
 public:
  TreeDrawing(const Layout& layout, const NetGraph& graph, const Steps& steps)
      : layout_(layout),
        graph_(graph),
        lattice_(graph.lattice()),
        steps_(steps),
        joints_(graph.jointsOf(steps)) {}

  NetWiring draw() && {
    for (const Rect& run : runsOf(lattice_, steps_))
      drawn_.wires.push_back(
          {run.layer, wireBetween(run.box.low, run.box.high, widthOn(run.layer), layout_.grid)});
    for (const Joint& joint : joints_) {
      const TrackNode site = lattice_.siteOf(joint.node);
      const Point at = lattice_.pointOf(site);
      if (const Access* access = graph_.accessAt(joint.node))
        append(drawn_.wires, access->stub);
      else if (joint.axes == 0 && !graph_.viasHavePads())
        drawn_.wires.push_back({site.z, wireBetween(at, at, widthOn(site.z))});
    }
    if (graph_.viasHavePads())
      addViasWithPads();
    else
      addPlainVias();
    if (const std::optional<Symmetry>& about = graph_.unit().symmetry; about && graph_.unit().ownImage())
      addOtherHalf(*about);
    return std::move(drawn_);
  }

 private:
  Coord widthOn(int layer) const { return std::max(graph_.unit().width, layout_.layers[layer].width); }

  /// Each is as wide as the metal at both of its ends.
  void addPlainVias() {
    std::vector<Coord> widths(steps_.size(), geo::maxCoord);
    for (const Joint& joint : joints_) {
      const Access* access = graph_.accessAt(joint.node);
      Coord metal = widthOn(lattice_.siteOf(joint.node).z);
      if (access != nullptr && access->stub.empty() && joint.axes == 0) metal = std::min(metal, access->room);
      for (int i = 0; i < joint.degree; ++i) widths[joint.steps[i]] = std::min(widths[joint.steps[i]], metal);
    }
    for (std::size_t i = 0; i < steps_.size(); ++i) {
      const TrackStep step = lattice_.stepOf(steps_[i]);
      const Point at = lattice_.pointOf(step.from);
      if (step.way == Way::up) drawn_.vias.push_back({step.from.z, wireBetween(at, at, widths[i])});
    }
  }

  /// A pad is lengthened only where its island would be too small, and left out where metal is there already.
  void addViasWithPads() {
    const ViaShapes usual(layout_, graph_.unit().width), narrow(layout_, 0);
    std::vector<Rect> pads, longPads;
    for (const StepId id : steps_) {
      const TrackStep step = lattice_.stepOf(id);
      if (step.way != Way::up) continue;
      const Point at = lattice_.pointOf(step.from);
      const bool single = graph_.needsNarrowVia(step.from, true) || graph_.needsNarrowVia(step.to(), false);
      drawn_.vias.push_back({step.from.z, movedTo((single ? narrow : usual).cuts(step.from.z), at)});
      for (const TrackNode end : {step.from, step.to()}) {
        const ViaShapes& shapes = graph_.needsNarrowVia(end, end == step.from) ? narrow : usual;
        pads.push_back({end.z, movedTo(shapes.pad(end.z, {.viaGoesUp = end == step.from}), at)});
        longPads.push_back({end.z, movedTo(shapes.pad(end.z, graph_.padKindAt(end, end == step.from)), at)});
      }
    }
    std::vector<Rect> metal = drawn_.wires;
    for (const PinGroup& terminal : graph_.unit().terminals) append(metal, terminal.rects);
    std::vector<Rect> all = metal;
    append(all, pads);
    for (const MetalIsland& island : islandsOf(layout_, all)) {
      if (island.hasArea(layout_.layers[island.layer].minArea)) continue;
      const auto landed = std::ranges::find_if(pads, [&](const Rect& pad) {
        return pad.layer == island.layer && std::ranges::count(island.boxes, pad.box) > 0;
      });
      if (landed != pads.end()) *landed = longPads[landed - pads.begin()];
    }
    for (const Rect& pad : pads) {
      const auto holds = [&](const Rect& other) {
        return other.layer == pad.layer && other.box.contains(pad.box);
      };
      const auto isLarger = [&](const Rect& other) { return other != pad && holds(other); };
      if (std::ranges::none_of(metal, holds) && std::ranges::none_of(pads, isLarger))
        addOnce(drawn_.pads, pad);
    }
  }

  /// Metal that lies across the axis becomes one piece with its image.
  void addOtherHalf(const Symmetry& about) {
    for (std::vector<Rect>* rects : {&drawn_.wires, &drawn_.pads, &drawn_.vias}) {
      std::vector<Rect> images;
      for (Rect& rect : *rects) {
        const Rect image = about.imageOf(rect);
        if (rects != &drawn_.vias && rect.box.meets(image.box))
          rect.box.include(image.box);
        else if (image != rect)
          images.push_back(image);
      }
      append(*rects, std::move(images));
    }
  }

  const Layout& layout_;
  const NetGraph& graph_;
  const TrackLattice& lattice_;
  const Steps& steps_;
  std::vector<Joint> joints_;
  NetWiring drawn_;
};

}  // namespace

NetWiring drawTree(const Layout& layout, const NetGraph& graph, const Steps& steps) {
  return TreeDrawing(layout, graph, steps).draw();
}

}  // namespace tollway::layout
