#include "engine/analog/route/local_growth.hpp"

#include "engine/base/vectors.hpp"

namespace tollway::layout {
namespace {

/// A search is steered towards this many of the tree's nearest nodes: shorter trees against time.
constexpr std::size_t maxNodesAimedAt = 8;

struct SpanningLink {
  Point at;
  Coord length;
  int pin;
  int neighbour;
};

/// By Prim's method, so each link's neighbour comes before it.
std::vector<SpanningLink> spanningLinks(const std::vector<Piece>& pins, int root) {
  std::vector<SpanningLink> links;
  for (int pin = 0; pin < std::ssize(pins); ++pin)
    links.push_back({pins[pin].bounds.centre(), 4 * geo::maxCoord, pin, root});
  std::swap(links.front(), links[root]);
  for (auto last = links.begin(); last + 1 != links.end(); ++last) {
    const SpanningLink joined = *last;
    auto nearest = last + 1;
    Coord least = nearest->length;
    for (auto link = last + 1; link != links.end(); ++link) {
      const Coord length = std::abs(link->at.x - joined.at.x) + std::abs(link->at.y - joined.at.y);
      if (length < link->length) *link = {link->at, length, link->pin, joined.pin};
      if (link->length < least) std::tie(nearest, least) = std::pair(link, link->length);
    }
    std::iter_swap(last + 1, nearest);
  }
  links.erase(links.begin());
  return links;
}

/// The nodes that a growing tree has reached, with the axes of its wires at each.
class GrownNodes {
 public:
  explicit GrownNodes(const NetGraph& graph)
      : graph_(graph), lattice_(graph.lattice()), marks_(lattice_.nodeCount()) {}

  bool has(TrackNode site) const { return marks_[lattice_.nodeOf(site)] != 0; }
  void addPin(const Piece& pin) {
    for (const Anchor& anchor : pin.anchors)
      if (anchor.axes == 0) marks_[lattice_.nodeOf(anchor.site)] |= reached;
  }
  void addPath(const Steps& steps) {
    for (const Joint& joint : graph_.jointsOf(steps)) marks_[joint.node] |= reached | joint.axes;
  }

  /// Those in the window, with the nearest to `from` as the places to aim at.
  Piece within(const Box& window, Point from) const {
    const LineRange columns = linesWithin(lattice_.xs(), window.low.x, window.high.x);
    const LineRange rows = linesWithin(lattice_.ys(), window.low.y, window.high.y);
    Piece piece;
    for (int z = 0; z < lattice_.layers(); ++z) {
      for (int y = rows.begin; y < rows.end; ++y) {
        for (TrackNode site{columns.begin, y, z}; site.x < columns.end; ++site.x) {
          if (!has(site)) continue;
          const std::uint32_t node = lattice_.nodeOf(site);
          const bool terminal = graph_.terminalAt(node) >= 0;
          piece.anchors.push_back(
              {site, static_cast<std::uint8_t>(terminal ? 0 : marks_[node] & ~reached), terminal});
          piece.extents.push_back({z, {lattice_.pointOf(site), lattice_.pointOf(site)}});
        }
      }
    }
    const auto count = static_cast<std::ptrdiff_t>(std::min(piece.extents.size(), maxNodesAimedAt));
    std::ranges::partial_sort(piece.extents, piece.extents.begin() + count, {}, [&](const Rect& node) {
      const Point gap = gapBetween({from, from}, node.box);
      return std::tuple(gap.x + gap.y, node.layer, node.box.low);
    });
    piece.extents.resize(count);
    return piece;
  }

 private:
  static constexpr std::uint8_t reached = 4;

  const NetGraph& graph_;
  const TrackLattice& lattice_;
  std::vector<std::uint8_t> marks_;
};

}  // namespace

Steps growLocally(const NetGraph& graph, CornerSearch& paths, int root, Coord margin, Cost ceiling) {
  const std::vector<Piece> pins = piecesOf(graph, {});
  GrownNodes grown(graph);
  grown.addPin(pins[root]);
  Steps steps;
  for (const SpanningLink& link : spanningLinks(pins, root)) {
    const Piece& pin = pins[link.pin];
    if (std::ranges::none_of(pin.anchors, [&](const Anchor& anchor) { return grown.has(anchor.site); })) {
      Box window = pin.bounds;
      window.include(pins[link.neighbour].bounds);
      window = window.grown(margin);
      const Piece near = grown.within(window, link.at);
      paths.confine(window);
      // A root that only stubs reach has no node in the tree until its first path.
      const auto path = paths.connect(pin, {near.anchors.empty() ? &pins[link.neighbour] : &near}, ceiling);
      if (!path) continue;
      grown.addPath(path->steps);
      steps.insert(steps.end(), path->steps.begin(), path->steps.end());
    }
    grown.addPin(pin);
  }
  return distinct(std::move(steps));
}

}  // namespace tollway::layout
