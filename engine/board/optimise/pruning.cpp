#include "engine/board/optimise/pruning.hpp"

#include <bit>

#include "engine/base/parallel.hpp"
#include "engine/base/partition.hpp"
#include "engine/board/rules/pour.hpp"
#include "engine/geometry/polygon_index.hpp"

namespace tollway::pcb {
namespace {

/// A trace is tested for lying in a fill this often.
constexpr Coord sampleSpacing = 100 * geo::micrometre;

struct Island {
  const Fill* fill = nullptr;
  int group = none;
  geo::PolygonIndex index;
};

/// One net's copper as a graph. Its vertices are the net's junctions, and after them the groups that pads,
/// fixed wiring and fills make by themselves.
class Pruner {
 public:
  Pruner(NetGeometry& geometry, const Board& board, const Connectivity& connectivity,
         std::vector<const Island*> islands)
      : geometry_(geometry),
        board_(board),
        connectivity_(connectivity),
        islands_(std::move(islands)),
        junctions_(static_cast<int>(geometry.junctions.size())),
        vertices_(junctions_ + connectivity.groups.size()) {}

  void run() {
    for (int junction = 0; junction < junctions_; ++junction) linkJunction(junction);
    for (const Trace& trace : geometry_.traces) cutAtFills(trace);
    keepNeeded();
    dropLeaves();
    rebuild();
  }

 private:
  struct CopperEdge {
    std::array<int, 2> ends;
    LayerId layer = 0;
    std::optional<Trace> trace;  ///< none where the two simply touch
    double length = 0;
  };

  int vertexAt(Point p, LayerId layer) const {
    for (const Island* island : islands_)
      if (island->fill->layer == layer && island->index.bounds().contains(p) && island->index.contains(p))
        return junctions_ + island->group;
    return none;
  }

  int vertexOf(const Group& group) const {
    if (!group.pads.empty()) return junctions_ + connectivity_.groupOfPad[group.pads.front()];
    if (!group.tracks.empty()) return junctions_ + connectivity_.groupOfTrack[group.tracks.front()];
    return group.vias.empty() ? none : junctions_ + connectivity_.groupOfVia[group.vias.front()];
  }

  void linkJunction(int index) {
    const Junction& junction = geometry_.junctions[index];
    if (junction.group != nullptr && vertexOf(*junction.group) != none)
      edges_.push_back({{index, vertexOf(*junction.group)}, noLayer});
    for (const ViaType& via : junction.vias) {
      for (LayerId layer = via.top; layer <= via.bottom; ++layer)
        if (const int vertex = vertexAt(junction.at, layer); vertex != none)
          edges_.push_back({{index, vertex}, layer});
    }
  }

  /// Adds an edge for each stretch of the trace that lies between fills and junctions.
  void cutAtFills(const Trace& trace) {
    Trace piece = trace;
    piece.corners.assign(1, trace.corners.front());
    int from = trace.junctions[0];
    const auto arrive = [&](Point p, int vertex) {
      piece.corners.push_back(p);
      if (vertex != from) {
        geo::straighten(piece.corners);
        piece.junctions = {from, vertex};
        double length = 0;
        for (std::size_t i = 1; i < piece.corners.size(); ++i)
          length += geo::distance(piece.corners[i - 1], piece.corners[i]);
        edges_.push_back({{from, vertex}, trace.layer, piece, length});
      }
      from = vertex;
      piece.corners.assign(1, p);
    };
    for (std::size_t i = 1; i < trace.corners.size(); ++i) {
      const Point run = trace.corners[i] - trace.corners[i - 1];
      const Coord samples = std::max(std::abs(run.x), std::abs(run.y)) / sampleSpacing + 1;
      for (Coord k = i == 1 ? 0 : 1; k <= samples; ++k) {
        const Point p = trace.corners[i - 1] + Point{run.x * k / samples, run.y * k / samples};
        if (const int vertex = vertexAt(p, trace.layer); vertex != none) arrive(p, vertex);
      }
      piece.corners.push_back(trace.corners[i]);
    }
    arrive(trace.corners.back(), trace.junctions[1]);
  }

  /// A track from a pad into its pour counts as one of the spokes that the board demands.
  bool feedsStarvedPad(const CopperEdge& edge) const {
    return std::ranges::any_of(
        edge.ends,
        [&](int end) {
          const Group* group = end < junctions_ ? geometry_.junctions[end].group : nullptr;
          if (group == nullptr || group->pads.size() != 1) return false;
          std::ptrdiff_t spokes = 0;
          for (const Island* island : islands_)
            if (island->fill->layer == edge.layer)
              spokes += std::ranges::count(island->fill->spokePads, group->pads.front());
          return spokes > 0 && spokes < board_.limits.thermalSpokes;
        });
  }

  /// Kruskal's tree, and besides it every via's touch: more ways into a plane cost nothing.
  void keepNeeded() {
    std::ranges::stable_sort(edges_, {}, &CopperEdge::length);
    Partition joined(vertices_);
    std::vector<CopperEdge> kept;
    for (CopperEdge& edge : edges_)
      if (joined.unite(edge.ends[0], edge.ends[1]) || !edge.trace || feedsStarvedPad(edge))
        kept.push_back(std::move(edge));
    edges_ = std::move(kept);
  }

  void dropLeaves() {
    pruneLeaves(
        edges_, &CopperEdge::ends, vertices_,
        [&](int vertex) {
          return vertex < junctions_ ? geometry_.junctions[vertex].group != nullptr
                                     : connectivity_.groups[vertex - junctions_].needsConnecting();
        });
  }

  void rebuild() {
    std::vector<LayerMask> layers(junctions_);
    geometry_.traces.clear();
    for (CopperEdge& edge : edges_) {
      for (const int end : edge.ends)
        if (end < junctions_ && edge.layer != noLayer) layers[end] |= layerBit(edge.layer);
      if (!edge.trace) continue;
      for (const int end : {0, 1}) {
        if (edge.ends[end] < junctions_) continue;
        edge.trace->junctions[end] = static_cast<int>(geometry_.junctions.size());
        geometry_.junctions.push_back(
            {.at = end == 0 ? edge.trace->corners.front() : edge.trace->corners.back()});
      }
      geometry_.traces.push_back(std::move(*edge.trace));
    }
    for (int junction = 0; junction < junctions_; ++junction)
      if (std::popcount(layers[junction]) < (geometry_.junctions[junction].group == nullptr ? 2 : 1))
        geometry_.junctions[junction].vias.clear();
  }

  NetGeometry& geometry_;
  const Board& board_;
  const Connectivity& connectivity_;
  std::vector<const Island*> islands_;
  int junctions_;
  std::size_t vertices_;
  std::vector<CopperEdge> edges_;
};

}  // namespace

std::vector<Fill> pruneToPours(std::vector<NetGeometry>& geometries, const Rules& rules,
                               const Wiring& fixed) {
  const Board& board = rules.board();
  const auto poured = [&](const NetGeometry& geometry) {
    return std::ranges::count(board.zones, geometry.net, &Zone::net) > 0;
  };
  if (std::ranges::none_of(geometries, poured)) return {};
  Wiring all{fixed.tracks, fixed.vias, {}};
  for (const NetGeometry& geometry : geometries) geometry.addTo(all);
  Wiring filled{fixed.tracks, fixed.vias, draftFills(rules, all)};
  const Connectivity connectivity = findConnectivity(board, filled);
  std::vector<geo::PolygonIndex> areas = indexesOf(filled.fills);
  std::vector<Island> islands;
  for (std::size_t i = 0; i < areas.size(); ++i)
    islands.push_back({&filled.fills[i], connectivity.groupOfFill[i], std::move(areas[i])});
  parallelFor(geometries.size(), [&](std::size_t i) {
    std::vector<const Island*> own;
    for (const Island& island : islands)
      if (board.zones[island.fill->zone].net == geometries[i].net) own.push_back(&island);
    if (!own.empty()) Pruner(geometries[i], board, connectivity, std::move(own)).run();
  });
  return std::move(filled.fills);
}

void dropLooseCopper(const Board& board, Wiring& wiring,
                     const std::function<bool(const Track&)>& trackMayMove,
                     const std::function<bool(const Via&)>& viaMayMove) {
  const Connectivity connectivity = findConnectivity(board, wiring);
  const auto prune = [&](auto& items, const std::vector<int>& groups, const auto& mayMove) {
    std::size_t kept = 0;
    for (std::size_t i = 0; i < items.size(); ++i) {
      const Group* group = groups[i] == none ? nullptr : &connectivity.groups[groups[i]];
      if (group == nullptr || !group->pads.empty() || !group->graphics.empty() || !mayMove(items[i]))
        items[kept++] = items[i];
    }
    items.resize(kept);
  };
  prune(wiring.tracks, connectivity.groupOfTrack, trackMayMove);
  prune(wiring.vias, connectivity.groupOfVia, viaMayMove);
}

void dropTracksInFills(const Board& board, Wiring& wiring, const std::function<bool(const Track&)>& movable) {
  for (const Fill& fill : wiring.fills) {
    const geo::PolygonIndex area({&fill.polygon, 1});
    std::erase_if(wiring.tracks, [&](const Track& track) {
      return track.net == board.zones[fill.zone].net && track.layer == fill.layer && !fill.isolated &&
             movable(track) && area.encloses(geo::stroke(track.a, track.b, track.width));
    });
  }
}

}  // namespace tollway::pcb
