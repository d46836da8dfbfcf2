#include "engine/board/global/channel_graph.hpp"

#include <fmt/core.h>

#include <utility>

#include "engine/base/parallel.hpp"
#include "engine/base/partition.hpp"
#include "engine/base/vectors.hpp"

namespace tollway::pcb {
namespace {

/// A cell's side, in track spacings, unless a layer would then have more cells than this.
constexpr int cellSpacings = 10;
constexpr double maxCellsPerLayer = 4000;
/// Of an edge that stands for no track.
constexpr double tokenLength = 0.001;

CellMap cellsFor(const RoutingGrid& grid) {
  const BoardLattice& lattice = grid.lattice();
  const int side = std::max(
      {2, grid.cellsIn(cellSpacings), static_cast<int>(std::sqrt(lattice.cells() / maxCellsPerLayer))});
  return {side, (lattice.columns() + side - 1) / side, (lattice.rows() + side - 1) / side, lattice.layers()};
}

class ChannelGraphBuilder {
 public:
  ChannelGraphBuilder(const BoardFabric& fabric, const CellMap& cells, Graph& graph)
      : fabric_(fabric),
        grid_(fabric.grid()),
        blockages_(grid_.blockages()),
        cells_(cells),
        graph_(graph),
        common_(commonCosts()),
        nodesPerTrack_(
            static_cast<int>((grid_.spacing() + grid_.lattice().pitch() - 1) / grid_.lattice().pitch())) {}

  void build() {
    for (int cell = 0; cell < cells_.count(); ++cell) addNode("cell", cell, unlimited);
    std::vector<std::array<Graph::Edge, 2>> channels(cells_.count());
    parallelFor(
        channels.size(),
        [&](std::size_t cell) {
          channels[cell] = {channelFrom(static_cast<int>(cell), 0), channelFrom(static_cast<int>(cell), 2)};
        },
        64);
    for (const std::array<Graph::Edge, 2>& both : channels)
      std::ranges::copy_if(both, std::back_inserter(graph_.edges),
                           [](const Graph::Edge& edge) { return edge.capacity > 0; });
    if (!common_.vias.empty()) addVias(common_.vias.front());
    for (std::size_t net = 0; net < fabric_.facts().nets; ++net)
      addNet(NetId{static_cast<std::uint32_t>(net)});
    dropSeveredPins();
  }

 private:
  BoardCostModel commonCosts() const {
    BoardCostModel costs = grid_.costModelFor(commonNet());
    if (!grid_.wireTypes().ofNet(commonNet()).trunk) return costs;
    costs.tracks.erase(costs.tracks.begin());
    costs.tracks.front().weight = plainWeight;
    return costs;
  }

  /// One that has the commonest track, and no pour if that can be.
  BoardNetId commonNet() const {
    const std::vector<BoardNetId>& nets = grid_.wireTypes().at(grid_.wireTypes().commonest()).sampleNets;
    return std::ranges::min(nets, {}, [&](BoardNetId net) { return isPoured(net); });
  }

  bool isPoured(BoardNetId net) const { return std::ranges::count(grid_.board().zones, net, &Zone::net) > 0; }

  Window interiorOf(int cell) const {
    const Window all = cells_.windowOf(cell);
    return {std::max(all.left, 1), std::max(all.top, 1), std::min(all.right, grid_.lattice().columns() - 2),
            std::min(all.bottom, grid_.lattice().rows() - 2)};
  }

  std::uint32_t addNode(const char* kind, int cell, Amount capacity) {
    const Window window = cells_.windowOf(cell);
    const Point centre = grid_.lattice().unnudged(
        GridSite::at(window.left + cells_.side / 2, window.top + cells_.side / 2, 0));
    graph_.nodes.push_back({fmt::format("{}{}", kind, graph_.nodes.size()), capacity,
                            std::array{geo::millimetres(centre.x), geo::millimetres(centre.y)},
                            grid_.boardLayer(cells_.layerOf(cell)) + 1});
    return static_cast<std::uint32_t>(graph_.nodes.size() - 1);
  }

  /// To the east or the south. A stretch of the border that only a pad's own net may cross counts too.
  Graph::Edge channelFrom(int cell, int heading) const {
    const Window window = interiorOf(cell);
    const GridLayer layer = cells_.layerOf(cell);
    const bool east = heading == 0;
    const TrackOption& track =
        common_.tracks.back().onlyWhereTight ? common_.tracks.back() : common_.tracks.front();
    Graph::Edge edge{.from = static_cast<std::uint32_t>(cell),
                     .to = static_cast<std::uint32_t>(cell + (east ? 1 : cells_.columns)),
                     .capacity = 0};
    if (east ? window.right != cells_.windowOf(cell).right : window.bottom != cells_.windowOf(cell).bottom)
      return edge;
    int cheapest = INT_MAX;
    for (int along = east ? window.top : window.left; along <= (east ? window.bottom : window.right);
         ++along) {
      const GridSite site =
          east ? GridSite::at(window.right, along, layer) : GridSite::at(along, window.bottom, layer);
      const Owner owner = std::max(blockages_.ownerAt(track.wireType, site),
                                   blockages_.ownerAt(track.wireType, site.moved(heading)));
      const int cost = common_.stepCost(common_.tracks.front(), layer, heading,
                                        blockages_.pours()[grid_.lattice().node(site)]);
      if (owner == nobody || cost == 0 || !blockages_.admitsStep(track.wireType, owner, site, heading))
        continue;
      edge.capacity += ChannelGraph::trackAmount;
      cheapest = std::min(cheapest, cost);
      along += nodesPerTrack_ - 1;
    }
    edge.length = geo::millimetres(cells_.side * grid_.lattice().pitch()) * cheapest / straightCost;
    return edge;
  }

  /// Packs them row by row.
  Amount viasThatFit(int cell, const ViaOption& via) const {
    const Window window = interiorOf(cell);
    const double apart =
        geo::real(grid_.reach(via.wireType, via.wireType, via.top)) / geo::real(grid_.lattice().pitch());
    std::vector<GridSite> placed;
    for (int y = window.top; y <= window.bottom; ++y) {
      for (int x = window.left; x <= window.right; ++x) {
        const auto crowds = [&](GridSite other) {
          return (other.x - x) * (other.x - x) + (other.y - y) * (other.y - y) < apart * apart;
        };
        const auto admits = [&](const ViaOption& any) {
          return blockages_.ownerAt(any.wireType, GridSite::at(x, y, 0)) != nobody;
        };
        if (std::ranges::any_of(common_.vias, admits) && std::none_of(placed.rbegin(), placed.rend(), crowds))
          placed.push_back(GridSite::at(x, y, 0));
      }
    }
    return static_cast<Amount>(placed.size());
  }

  void addVias(const ViaOption& via) {
    std::vector<Amount> room(static_cast<std::size_t>(cells_.columns) * cells_.rows);
    parallelFor(
        room.size(), [&](std::size_t cell) { room[cell] = viasThatFit(static_cast<int>(cell), via); }, 16);
    const Board& board = grid_.board();
    std::vector<bool> hasPlane(board.nets.size());
    for (const Zone& zone : board.zones)
      for (const LayerId layer : board.layerIds())
        if (zone.net != noNet && isPlane(board, zone, layer)) hasPlane[zone.net] = true;
    for (const Pad& pad : board.pads) {
      Amount& left = room[cells_.of(grid_.lattice().nearest(pad.at, 0))];
      if (pad.surface && pad.net != noNet && hasPlane[pad.net] && left > 1) --left;
    }
    for (int cell = 0; cell < std::ssize(room); ++cell) {
      if (room[cell] == 0) continue;
      const std::uint32_t hub = addNode("hub", cell, unlimited);
      const auto limit = static_cast<std::uint32_t>(graph_.limits.size());
      // A graph file numbers its limits in the order of their names.
      graph_.limits.push_back({fmt::format("vias{:07}", hub), 2 * room[cell]});
      for (GridLayer layer = via.top; layer <= via.bottom; ++layer) {
        graph_.edges.push_back({hub,
                                static_cast<std::uint32_t>(cell + cells_.at(0, 0, layer)),
                                std::max(tokenLength, geo::millimetres(grid_.problem().viaCost) / 2),
                                unlimited,
                                true,
                                {limit}});
      }
    }
  }

  /// A terminal on several layers gets a node of its own, which only its net fits through.
  std::optional<std::uint32_t> pinOf(const BoardTerminal& terminal, Amount width) {
    if (terminal.seeds.empty()) return {};
    const GridSite site = terminal.cheapestSite();
    std::vector<int> cells;
    for (const Seed& seed : terminal.seeds)
      cells.push_back(cells_.of(GridSite::at(site.x, site.y, seed.site.layer)));
    sortUnique(cells);
    if (cells.size() == 1) return cells.front();
    const std::uint32_t pin = addNode("pin", cells.front(), width);
    for (const int cell : cells) graph_.edges.push_back({pin, static_cast<std::uint32_t>(cell), tokenLength});
    return pin;
  }

  /// A pair goes as one wide net, between the pads of its first.
  void addNet(NetId id) {
    const RoutingUnit& unit = fabric_.unit(id);
    const MemberNet& member = unit.members.front();
    const WireTypeId track = unit.coupling ? unit.coupling->track : grid_.wireTypes().ofNet(member.net).track;
    Graph::Net net{.name = fabric_.netName(id),
                   .width = static_cast<Amount>(std::max<Coord>(
                       1, (ChannelGraph::trackAmount * grid_.reach(track, track, 0) + grid_.spacing() / 2) /
                              grid_.spacing()))};
    for (const BoardTerminal& terminal : member.terminals)
      if (const auto pin = isPoured(member.net) ? std::nullopt : pinOf(terminal, net.width))
        net.pins.push_back(*pin);
    sortUnique(net.pins);
    graph_.nets.push_back(std::move(net));
  }

  /// Cells know pads only roughly, so a pin may have no channel that its net fits. Such a net keeps the most
  /// pins that hang together, and one with a single pin keeps none.
  void dropSeveredPins() {
    std::map<Amount, Partition> byWidth;
    for (Graph::Net& net : graph_.nets) {
      if (net.pins.empty()) continue;
      const auto [entry, fresh] = byWidth.try_emplace(net.width, graph_.nodes.size());
      Partition& parts = entry->second;
      const auto fits = [&](const Graph::Edge& edge) {
        return std::min({edge.capacity, graph_.nodes[edge.from].capacity, graph_.nodes[edge.to].capacity}) >=
               net.width;
      };
      for (std::size_t e = 0; fresh && e < graph_.edges.size(); ++e)
        if (fits(graph_.edges[e])) parts.unite(graph_.edges[e].from, graph_.edges[e].to);
      std::map<std::size_t, int> pinsIn;
      for (const std::uint32_t pin : net.pins) ++pinsIn[parts.find(pin)];
      const auto [part, count] = *std::ranges::max_element(
          pinsIn, {}, [](const auto& each) { return each.second; });
      std::erase_if(net.pins, [&, part = part, count = count](std::uint32_t pin) {
        return count == 1 || std::cmp_not_equal(parts.find(pin), part);
      });
    }
  }

  const BoardFabric& fabric_;
  const RoutingGrid& grid_;
  const BlockageMap& blockages_;
  const CellMap& cells_;
  Graph& graph_;
  BoardCostModel common_;
  int nodesPerTrack_;
};

}  // namespace

ChannelGraph::ChannelGraph(const BoardFabric& fabric) : cells(cellsFor(fabric.grid())) {
  ChannelGraphBuilder(fabric, cells, graph).build();
}

}  // namespace tollway::pcb
