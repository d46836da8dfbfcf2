#include "engine/board/optimise/pruning.hpp"

#include <bit>

#include "engine/base/parallel.hpp"
#include "engine/base/partition.hpp"
#include "engine/board/rules/pour.hpp"
#include "engine/geometry/polygon_index.hpp"

namespace tollway::lattice {
namespace {

using geo::Coord;
using geo::Point;

/// Our fill and KiCad's may differ by this much, so a neck so near its limit is not relied on.
constexpr Coord fillDoubt = 15 * geo::micrometre;
/// A trace is tested for lying in a fill this often.
constexpr Coord sampleSpacing = 100 * geo::micrometre;

struct Island {
  const pcb::Fill* fill = nullptr;
  int group = pcb::none;
  geo::PolygonIndex index;
};

/// One net's copper as a graph. Its vertices are the sketch's knots, and after them the groups that pads,
/// fixed wiring and fills make by themselves.
class Pruner {
 public:
  Pruner(Sketch& sketch, const pcb::Board& board, const pcb::Connectivity& connectivity,
         std::vector<const Island*> islands)
      : sketch_(sketch),
        board_(board),
        connectivity_(connectivity),
        islands_(std::move(islands)),
        knots_(static_cast<int>(sketch.knots.size())),
        vertices_(knots_ + connectivity.groups.size()) {}

  void run() {
    for (int knot = 0; knot < knots_; ++knot) linkKnot(knot);
    for (const Trace& trace : sketch_.traces) cutAtFills(trace);
    keepNeeded();
    dropLeaves();
    rebuild();
  }

 private:
  struct Edge {
    std::array<int, 2> ends;
    int layer = 0;
    std::optional<Trace> trace;  ///< none where the two simply touch
    double length = 0;
  };

  int vertexAt(Point p, int layer) const {
    for (const Island* island : islands_) {
      if (island->fill->layer == layer && island->index.bounds().contains(p) && island->index.contains(p)) {
        return knots_ + island->group;
      }
    }
    return pcb::none;
  }

  int vertexOf(const pcb::Group& group) const {
    if (!group.pads.empty()) return knots_ + connectivity_.groupOfPad[group.pads.front()];
    if (!group.tracks.empty()) return knots_ + connectivity_.groupOfTrack[group.tracks.front()];
    return group.vias.empty() ? pcb::none : knots_ + connectivity_.groupOfVia[group.vias.front()];
  }

  void linkKnot(int index) {
    const Knot& knot = sketch_.knots[index];
    if (knot.group != nullptr && vertexOf(*knot.group) != pcb::none) {
      edges_.push_back({{index, vertexOf(*knot.group)}, pcb::none});
    }
    for (const pcb::ViaType& via : knot.vias) {
      for (int layer = via.top; layer <= via.bottom; ++layer) {
        if (const int vertex = vertexAt(knot.at, layer); vertex != pcb::none)
          edges_.push_back({{index, vertex}, layer});
      }
    }
  }

  /// Adds an edge for each stretch of the trace that lies between fills and knots.
  void cutAtFills(const Trace& trace) {
    Trace piece = trace;
    piece.corners.assign(1, trace.corners.front());
    int from = trace.knots[0];
    const auto arrive = [&](Point p, int vertex) {
      piece.corners.push_back(p);
      if (vertex != from) {
        straighten(piece.corners);
        piece.knots = {from, vertex};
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
        if (const int vertex = vertexAt(p, trace.layer); vertex != pcb::none) arrive(p, vertex);
      }
      piece.corners.push_back(trace.corners[i]);
    }
    arrive(trace.corners.back(), trace.knots[1]);
  }

  /// A track from a pad into its pour counts as one of the spokes that the board demands.
  bool feedsStarvedPad(const Edge& edge) const {
    return std::ranges::any_of(edge.ends, [&](int end) {
      const pcb::Group* group = end < knots_ ? sketch_.knots[end].group : nullptr;
      if (group == nullptr || group->pads.size() != 1) return false;
      std::ptrdiff_t spokes = 0;
      for (const Island* island : islands_) {
        if (island->fill->layer == edge.layer)
          spokes += std::ranges::count(island->fill->spokePads, group->pads.front());
      }
      return spokes > 0 && spokes < board_.limits.thermalSpokes;
    });
  }

  /// Kruskal's tree, and besides it every via's touch: more ways into a plane cost nothing.
  void keepNeeded() {
    std::ranges::stable_sort(edges_, {}, &Edge::length);
    Partition joined(vertices_);
    std::vector<Edge> kept;
    for (Edge& edge : edges_) {
      if (joined.unite(edge.ends[0], edge.ends[1]) || !edge.trace || feedsStarvedPad(edge))
        kept.push_back(std::move(edge));
    }
    edges_ = std::move(kept);
  }

  void dropLeaves() {
    std::vector<int> degree;
    const auto leaf = [&](int vertex) {
      if (degree[vertex] > 1) return false;
      return vertex < knots_ ? sketch_.knots[vertex].group == nullptr
                             : !connectivity_.groups[vertex - knots_].needsConnecting();
    };
    do {
      degree.assign(vertices_, 0);
      for (const Edge& edge : edges_) {
        for (const int end : edge.ends) ++degree[end];
      }
    } while (std::erase_if(edges_, [&](const Edge& edge) { return std::ranges::any_of(edge.ends, leaf); }) >
             0);
  }

  void rebuild() {
    std::vector<pcb::LayerMask> layers(knots_);
    sketch_.traces.clear();
    for (Edge& edge : edges_) {
      for (const int end : edge.ends) {
        if (end < knots_ && edge.layer != pcb::none) layers[end] |= pcb::layerBit(edge.layer);
      }
      if (!edge.trace) continue;
      for (const int end : {0, 1}) {
        if (edge.ends[end] < knots_) continue;
        edge.trace->knots[end] = static_cast<int>(sketch_.knots.size());
        sketch_.knots.push_back({.at = end == 0 ? edge.trace->corners.front() : edge.trace->corners.back()});
      }
      sketch_.traces.push_back(std::move(*edge.trace));
    }
    for (int knot = 0; knot < knots_; ++knot) {
      if (std::popcount(layers[knot]) < (sketch_.knots[knot].group == nullptr ? 2 : 1))
        sketch_.knots[knot].vias.clear();
    }
  }

  Sketch& sketch_;
  const pcb::Board& board_;
  const pcb::Connectivity& connectivity_;
  std::vector<const Island*> islands_;
  int knots_;
  std::size_t vertices_;
  std::vector<Edge> edges_;
};

}  // namespace

void leaveToPours(std::vector<Sketch>& sketches, const pcb::Rules& rules, const pcb::Wiring& fixed) {
  const pcb::Board& board = rules.board();
  const auto poured = [&](const Sketch& sketch) {
    return std::ranges::count(board.zones, sketch.net, &pcb::Zone::net) > 0;
  };
  if (std::ranges::none_of(sketches, poured)) return;
  pcb::Wiring all{fixed.tracks, fixed.vias, {}};
  for (const Sketch& sketch : sketches) sketch.addTo(all);
  const pcb::Wiring filled{
      fixed.tracks, fixed.vias,
      pcb::fillZones(rules, all, {.keepIslands = true, .doubt = fillDoubt, .draft = true})};
  const pcb::Connectivity connectivity = pcb::findConnectivity(board, filled);
  std::vector<Island> islands(filled.fills.size());
  parallelFor(islands.size(), [&](std::size_t i) {
    islands[i] = {&filled.fills[i], connectivity.groupOfFill[i],
                  geo::PolygonIndex({&filled.fills[i].polygon, 1})};
  });
  parallelFor(sketches.size(), [&](std::size_t i) {
    std::vector<const Island*> own;
    for (const Island& island : islands) {
      if (board.zones[island.fill->zone].net == sketches[i].net) own.push_back(&island);
    }
    if (!own.empty()) Pruner(sketches[i], board, connectivity, std::move(own)).run();
  });
}

}  // namespace tollway::lattice
