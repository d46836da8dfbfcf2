#include "engine/board/route/route_geometry.hpp"

#include <map>

namespace tollway::lattice {
namespace {

class Sketcher {
 public:
  Sketcher(const BoardFabric& fabric, const Unit& unit, const Member& member, const Tree& tree)
      : fabric_(fabric),
        field_(fabric.field()),
        unit_(unit),
        member_(member),
        tree_(tree),
        sketch_{.net = member.net} {}

  Sketch draw() && {
    for (const Path& path : tree_.paths()) addVias(path);
    for (const Path& path : tree_.paths()) {
      if (path.side != 0 && unit_.coupling) {
        addStrand(*unit_.coupling, path);
      } else {
        addTraces(path);
      }
      addEntry(path.ends[0], path.steps.front().site);
      addEntry(path.ends[1], path.steps.back().site);
    }
    sketch_.dropLooseEnds();
    sketch_.mergeTraces();
    return std::move(sketch_);
  }

 private:
  int newKnot(Point at) {
    sketch_.knots.push_back({.at = at});
    return static_cast<int>(sketch_.knots.size()) - 1;
  }

  int knotAt(Site site) {
    const auto [entry, fresh] = knotOfNode_.try_emplace(field_.lattice().node(site));
    if (fresh) entry->second = newKnot(field_.lattice().position(site));
    return entry->second;
  }

  /// A via is one knot on all its layers.
  void addVias(const Path& path) {
    for (const Step& step : std::span(path.steps).subspan(1)) {
      if (!field_.terrain().isVia(step.profile)) continue;
      const int knot = knotAt(step.site);
      const pcb::ViaType& type = field_.outfits().size(step.profile).via;
      if (std::ranges::count(sketch_.knots[knot].vias, type) == 0) sketch_.knots[knot].vias.push_back(type);
      const std::uint32_t layers = field_.layersAmong(type.layers());
      for (int layer = 0; layer < field_.lattice().layers(); ++layer) {
        if ((layers >> layer & 1) != 0)
          knotOfNode_[field_.lattice().node(Site::at(step.site.x, step.site.y, layer))] = knot;
      }
    }
  }

  Coord widthOf(Profile profile, int layer) const {
    return field_.outfits().size(profile).widths[field_.boardLayer(layer)];
  }
  Profile fullTrack() const { return field_.outfits().ofNet(member_.net).track; }

  void addTrace(int from, int to, std::span<const Point> corners, int layer, Coord width) {
    sketch_.traces.push_back({{from, to},
                              {corners.begin(), corners.end()},
                              field_.boardLayer(layer),
                              width,
                              widthOf(fullTrack(), layer)});
  }

  void addTraces(const Path& path) {
    fabric_.forEachPiece(path.steps, [&](Profile profile, int layer, std::span<const Point> corners) {
      if (field_.terrain().isVia(profile)) return;
      addTrace(knotNear(corners.front(), layer, path), knotNear(corners.back(), layer, path), corners, layer,
               widthOf(profile, layer));
    });
  }

  int knotNear(Point p, int layer, const Path& path) {
    const auto there = [&](const Step& step) {
      return step.site.layer == layer && field_.lattice().position(step.site) == p;
    };
    return knotAt(std::ranges::find_if(path.steps, there)->site);
  }

  void addStrand(const Coupling& coupling, const Path& path) {
    const pcb::Rules& rules = field_.brief().rules();
    const std::vector<Point> strand = fabric_.strandOf(coupling, path);
    const int layer = path.steps.front().site.layer;
    const Coord width = rules.pairWidth(rules.board().pairs[coupling.pair], field_.boardLayer(layer));
    const std::array tips{newKnot(strand.front()), newKnot(strand.back())};
    sketch_.traces.push_back({tips, strand, field_.boardLayer(layer), width, width, true});
    for (const int end : {0, 1}) {
      const int knot = knotAt((end == 0 ? path.steps.front() : path.steps.back()).site);
      addTrace(tips[end], knot, std::array{sketch_.knots[tips[end]].at, sketch_.knots[knot].at}, layer,
               std::min(width, widthOf(fullTrack(), layer)));
    }
  }

  void addEntry(int joint, Site site) {
    if (!tree_.isTerminal(joint)) return;
    Knot& knot = sketch_.knots[knotAt(site)];
    knot.group = member_.groups[joint];
    knot.home = knot.vias.empty() ? homeIn(field_, *knot.group, site) : knot.at;
  }

  const BoardFabric& fabric_;
  const Field& field_;
  const Unit& unit_;
  const Member& member_;
  const Tree& tree_;
  Sketch sketch_;
  std::map<Node, int> knotOfNode_;
};

}  // namespace

std::vector<Sketch> sketchesOf(const BoardFabric& fabric, NetId net, const Route& route) {
  const Unit& unit = fabric.unit(net);
  const std::vector<Tree> trees = fabric.treesOf(net, route);
  std::vector<Sketch> sketches;
  for (std::size_t i = 0; i < trees.size(); ++i)
    sketches.push_back(Sketcher(fabric, unit, unit.members[i], trees[i]).draw());
  return sketches;
}

}  // namespace tollway::lattice
