#include "engine/board/grid/alignment.hpp"

namespace tollway::pcb {
namespace {

/// A gap that holds more tracks than this is not aligned, since losing one of them matters little.
constexpr Coord maxLinesInGap = 3;

Point transposed(Point p) { return {p.y, p.x}; }
Box transposed(const Box& box) { return {transposed(box.low), transposed(box.high)}; }

/// Aligns the nodes of one layer. The first alignment of a node holds, so the most needed come first.
class LayerAligner {
 public:
  LayerAligner(BoardLattice& lattice, GridLayer layer, LayerId boardLayer, const RoutingProblem& problem,
               const WireTypes& wireTypes)
      : lattice_(lattice),
        layer_(layer),
        boardLayer_(boardLayer),
        problem_(problem),
        wireTypes_(wireTypes),
        common_(wireTypes.at(wireTypes.commonest())),
        spacing_(wireTypes.reach(common_, common_, boardLayer)),
        narrowest_(&common_) {
    for (const WireType& wire : wireTypes.all())
      if (!wire.isVia() && wire.widths[boardLayer] < narrowest_->widths[boardLayer]) narrowest_ = &wire;
  }

  /// Lines through the balls and half-way between them: vias go where the latter cross, and on other layers
  /// tracks pass between the vias along the former.
  void alongBga(const Bga& bga) {
    if (bga.across.y != 0) {
      for (int row = 0; row <= bga.rows; ++row)
        for (int column = 0; column <= bga.columns; ++column)
          lattice_.alignToPoint(bga.at(column - 0.5, row - 0.5), layer_);
    }
    for (const double first : {-0.5, 0.0}) {
      for (int column = 0; first + column < bga.columns; ++column)
        lattice_.alignToLine(bga.at(first + column, -0.5), bga.at(first + column, bga.rows - 0.5), layer_);
      for (int row = 0; first + row < bga.rows; ++row)
        lattice_.alignToLine(bga.at(-0.5, first + row), bga.at(bga.columns - 0.5, first + row), layer_);
    }
  }

  /// A pad's long axis, or its short one.
  void alongPad(const Pad& pad, bool lengthwise) {
    const PadFrame frame = frameOf(pad, boardLayer_);
    const Coord width = wireTypes_.at(wireTypes_.ofNet(pad.net).track).widths[boardLayer_];
    if ((lengthwise ? frame.breadth() : frame.length()) >= geo::real(width + lattice_.pitch())) return;
    const Point half = lengthwise ? frame.along : frame.across;
    const Point reach = geo::withLength(half, geo::length(half) + geo::real(spacing_ * 3 / 4));
    lattice_.alignToLine(frame.centre - reach, frame.centre + reach, layer_);
  }

  void atWiring(const Wiring& wiring, const std::vector<bool>& wanted) {
    for (const Track& track : wiring.tracks) {
      if (track.layer != boardLayer_ || track.net == noNet || !wanted[track.net]) continue;
      lattice_.alignToPoint(track.a, layer_);
      lattice_.alignToPoint(track.b, layer_);
    }
  }

  void throughGaps() {
    const auto bounds = [&](const Item& item) {
      return hasLayer(item.layers, boardLayer_) && (item.isPad() || item.kind == ItemKind::via);
    };
    for (const Item& item : problem_.obstacles->items()) {
      const Box box = geo::boundsOf(item.shape);
      if (!bounds(item) || !problem_.reaches(box.grown((maxLinesInGap + 1) * spacing_))) continue;
      problem_.obstacles->forEach(box.grown((maxLinesInGap + 1) * spacing_), layerBit(boardLayer_),
                                  [&](const Item& other) {
                                    if (&other > &item && bounds(other)) throughGap(item, other);
                                  });
    }
  }

 private:
  /// Where the centre lines of tracks may lie across a gap.
  struct Band {
    Coord low = 0;
    Coord high = 0;
  };

  Coord keepAway(const WireType& wire, const Item& item) const {
    return problem_.rules().trackKeepAway(wireTypes_.foreignNet(wire, item.net), wire.widths[boardLayer_],
                                          boardLayer_, item);
  }

  /// Offsets of the track lines for a gap that runs from `low` to `high`. `origin` is that of a lattice line,
  /// if the gap runs along them.
  std::vector<Coord> linesFor(const Item& first, Coord low, const Item& second, Coord high,
                              std::optional<Coord> origin) const {
    Band band{low + keepAway(common_, first), high - keepAway(common_, second)};
    if (band.low > band.high)
      band = {low + keepAway(*narrowest_, first), high - keepAway(*narrowest_, second)};
    if (band.low > band.high) return {};
    const Coord count = (band.high - band.low) / spacing_ + 1;
    const Coord pitch = lattice_.pitch();
    const Coord stride = (spacing_ + pitch - 1) / pitch * pitch;
    const Coord firstLine =
        origin ? band.low + ((*origin - band.low) % pitch + pitch) % pitch : band.low + pitch;
    if (count > maxLinesInGap || firstLine + (count - 1) * stride <= band.high) return {};
    std::vector<Coord> offsets;
    const Coord start = (band.low + band.high - (count - 1) * spacing_) / 2;
    for (Coord i = 0; i < count; ++i) offsets.push_back(start + i * spacing_);
    return offsets;
  }

  void throughGap(const Item& a, const Item& b) {
    const Box first = geo::boundsOf(a.shape.core);
    const Box second = geo::boundsOf(b.shape.core);
    if ((first.high.x < second.low.x || second.high.x < first.low.x) &&
        (first.high.y < second.low.y || second.high.y < first.low.y)) {
      throughSlantedGap(a, b);
      return;
    }
    for (const bool turned : {false, true}) {
      throughUprightGap(a, b, turned);
      throughUprightGap(b, a, turned);
    }
  }

  bool occupied(Point p) const {
    const Item probe{ItemKind::track, none, noNet, layerBit(boardLayer_),
                     geo::disc(p, narrowest_->widths[boardLayer_])};
    return problem_.obstacles->blocker(probe, -spacing_ / 4) != nullptr;
  }

  /// The gap between two corners, or two round pads that are not in line.
  void throughSlantedGap(const Item& a, const Item& b) {
    const auto [from, to] = geo::closestPoints(a.shape, b.shape);
    const Coord far = static_cast<Coord>(geo::distance(from, to)) - b.shape.radius;
    if (far - a.shape.radius > 2 * spacing_) return;
    const Point half =
        geo::withLength(geo::perpendicular(to - from),
                        geo::real(std::max(std::min(a.shape.radius, b.shape.radius), spacing_)));
    for (const Coord offset : linesFor(a, a.shape.radius, b, far, {})) {
      const Point middle = from + geo::withLength(to - from, geo::real(offset));
      if (!occupied(middle)) lattice_.alignToLine(middle - half, middle + half, layer_);
    }
  }

  /// The gap between the right of one item and the left of the other; if `turned`, with x and y swapped.
  void throughUprightGap(const Item& left, const Item& right, bool turned) {
    const auto view = [&](const auto& value) { return turned ? transposed(value) : value; };
    const Box first = view(geo::boundsOf(left.shape));
    const Box second = view(geo::boundsOf(right.shape));
    const Coord top = std::max(first.low.y, second.low.y);
    const Coord bottom = std::min(first.high.y, second.high.y);
    if (first.high.x >= second.low.x || top > bottom) return;
    const Coord origin = view(lattice_.unnudged({})).x;
    for (const Coord x : linesFor(left, first.high.x, right, second.low.x, origin)) {
      if (occupied(view(Point{x, (top + bottom) / 2}))) continue;
      lattice_.alignToLine(view(Point{x, top - spacing_ / 4}), view(Point{x, bottom + spacing_ / 4}), layer_);
    }
  }

  BoardLattice& lattice_;
  GridLayer layer_;
  LayerId boardLayer_;
  const RoutingProblem& problem_;
  const WireTypes& wireTypes_;
  const WireType& common_;
  Coord spacing_;
  const WireType* narrowest_;
};

}  // namespace

void alignLattice(BoardLattice& lattice, std::span<const LayerId> boardLayers, const RoutingProblem& problem,
                  const WireTypes& wireTypes, const std::vector<Bga>& bgas) {
  const Board& board = problem.board();
  std::vector<bool> wanted(board.nets.size());
  for (const BoardNetId net : problem.nets) wanted[net] = true;
  for (const GridLayer layer : lattice.layerIds()) {
    LayerAligner aligner(lattice, layer, boardLayers[layer], problem, wireTypes);
    for (const Bga& bga : bgas) aligner.alongBga(bga);
    for (const bool lengthwise : {true, false}) {
      for (const Pad& pad : board.pads)
        if (pad.net != noNet && wanted[pad.net] && hasLayer(pad.layers(), boardLayers[layer]) &&
            problem.reaches(pad.bounds()))
          aligner.alongPad(pad, lengthwise);
    }
    aligner.throughGaps();
    aligner.atWiring(*problem.fixed, wanted);
  }
}

}  // namespace tollway::pcb
