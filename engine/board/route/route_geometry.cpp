#include "engine/board/route/route_geometry.hpp"

#include <map>

#include "engine/base/parallel.hpp"

namespace tollway::pcb {
namespace {

class NetGeometryBuilder {
 public:
  NetGeometryBuilder(const BoardFabric& fabric, const RoutingUnit& unit, const MemberNet& member,
                     const BoardTree& tree)
      : fabric_(fabric),
        grid_(fabric.grid()),
        unit_(unit),
        member_(member),
        tree_(tree),
        geometry_{.net = member.net} {}

  NetGeometry draw() && {
    for (const BoardPath& path : tree_.paths()) addVias(path);
    for (const BoardPath& path : tree_.paths()) {
      if (path.side != 0 && unit_.coupling)
        addStrand(*unit_.coupling, path);
      else
        addTraces(path);
      addEntry(path.ends[0], path.siteAt(0));
      addEntry(path.ends[1], path.siteAt(1));
    }
    geometry_.dropLooseEnds();
    geometry_.mergeTraces();
    return std::move(geometry_);
  }

 private:
  int newJunction(Point at) {
    geometry_.junctions.push_back({.at = at});
    return static_cast<int>(geometry_.junctions.size()) - 1;
  }

  int junctionAt(GridSite site) {
    const auto [entry, fresh] = junctionOfNode_.try_emplace(grid_.lattice().node(site));
    if (fresh) entry->second = newJunction(grid_.position(site));
    return entry->second;
  }

  /// A via is one junction on all its layers.
  void addVias(const BoardPath& path) {
    for (const GridStep& step : std::span(path.steps).subspan(1)) {
      if (!grid_.blockages().isVia(step.wireType)) continue;
      const int junction = junctionAt(step.site);
      const ViaType& type = grid_.wireTypes().at(step.wireType).via;
      if (std::ranges::count(geometry_.junctions[junction].vias, type) == 0)
        geometry_.junctions[junction].vias.push_back(type);
      const GridLayerMask layers = grid_.layersAmong(type.layers());
      for (const GridLayer layer : grid_.lattice().layerIds())
        if ((layers >> layer & 1) != 0)
          junctionOfNode_[grid_.lattice().node(GridSite::at(step.site.x, step.site.y, layer))] = junction;
    }
  }

  Coord widthOf(WireTypeId wireType, GridLayer layer) const {
    return grid_.wireTypes().at(wireType).widths[grid_.boardLayer(layer)];
  }
  WireTypeId fullTrack() const { return grid_.wireTypes().ofNet(member_.net).track; }

  void addTrace(int from, int to, std::span<const Point> corners, GridLayer layer, Coord width,
                WireTypeId wireType) {
    const LayerId boardLayer = grid_.boardLayer(layer);
    const AreaMask areas = grid_.wireTypes().at(wireType).areas;
    const Coord wanted = grid_.rules().trackWidth(member_.net, boardLayer, areas).preferred;
    geometry_.traces.push_back(
        {{from, to}, {corners.begin(), corners.end()}, boardLayer, width, wanted, false, areas});
  }

  void addTraces(const BoardPath& path) {
    fabric_.forEachPiece(
        path.steps,
        [&](WireTypeId wireType, GridLayer layer, std::span<const Point> corners) {
          if (grid_.blockages().isVia(wireType)) return;
          // Each call may add a junction, and compilers differ on the order in which they work out arguments.
          const int last = junctionNear(corners.back(), layer, path);
          addTrace(junctionNear(corners.front(), layer, path), last, corners, layer, widthOf(wireType, layer),
                   wireType);
        });
  }

  int junctionNear(Point p, GridLayer layer, const BoardPath& path) {
    const auto there = [&](const GridStep& step) {
      return step.site.layer == layer && grid_.position(step.site) == p;
    };
    return junctionAt(std::ranges::find_if(path.steps, there)->site);
  }

  void addStrand(const Coupling& coupling, const BoardPath& path) {
    const Rules& rules = grid_.rules();
    const std::vector<Point> strand = fabric_.strandOf(coupling, path);
    const GridLayer layer = path.siteAt(0).layer;
    const Coord width = rules.pairWidth(rules.board().pairs[coupling.pair], grid_.boardLayer(layer));
    const std::array tips{newJunction(strand.front()), newJunction(strand.back())};
    geometry_.traces.push_back({tips, strand, grid_.boardLayer(layer), width, width, true});
    for (const int end : {0, 1}) {
      const int junction = junctionAt(path.siteAt(end));
      addTrace(tips[end], junction,
               std::array{geometry_.junctions[tips[end]].at, geometry_.junctions[junction].at}, layer,
               std::min(width, widthOf(fullTrack(), layer)), fullTrack());
    }
  }

  void addEntry(int joint, GridSite site) {
    if (!tree_.isTerminal(joint)) return;
    Junction& junction = geometry_.junctions[junctionAt(site)];
    junction.group = member_.groups[joint];
    junction.anchor = junction.vias.empty() ? anchorIn(grid_, *junction.group, site) : junction.at;
  }

  const BoardFabric& fabric_;
  const RoutingGrid& grid_;
  const RoutingUnit& unit_;
  const MemberNet& member_;
  const BoardTree& tree_;
  NetGeometry geometry_;
  std::map<GridNode, int> junctionOfNode_;
};

}  // namespace

std::vector<NetGeometry> geometriesOf(const BoardFabric& fabric, const Routing& routing) {
  std::vector<std::vector<NetGeometry>> byUnit(routing.netCount());
  parallelFor(byUnit.size(), [&](std::size_t index) {
    const NetId net{static_cast<std::uint32_t>(index)};
    const RoutingUnit& unit = fabric.unit(net);
    const std::vector<BoardTree> trees = fabric.treesOf(net, routing.route(net));
    for (std::size_t i = 0; i < trees.size(); ++i)
      byUnit[index].push_back(NetGeometryBuilder(fabric, unit, unit.members[i], trees[i]).draw());
  });
  std::vector<NetGeometry> geometries;
  for (std::vector<NetGeometry>& some : byUnit) append(geometries, std::move(some));
  return geometries;
}

}  // namespace tollway::pcb
