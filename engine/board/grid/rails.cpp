#include "engine/board/grid/rails.hpp"

namespace tollway::lattice {
namespace {

/// A gap that takes more tracks than this can spare one.
constexpr Coord mostRailsInGap = 3;

Point transposed(Point p) { return {p.y, p.x}; }
Box transposed(const Box& box) { return {transposed(box.low), transposed(box.high)}; }

/// Lays the rails of one layer, the most needed first.
class RailLayer {
 public:
  RailLayer(Lattice& lattice, int layer, int boardLayer, const Brief& brief, const Outfits& outfits)
      : lattice_(lattice),
        layer_(layer),
        boardLayer_(boardLayer),
        brief_(brief),
        outfits_(outfits),
        common_(outfits.size(outfits.commonest())),
        spacing_(outfits.reach(common_, common_, boardLayer)),
        narrowest_(&common_) {
    for (const Size& size : outfits.sizes()) {
      if (!size.isVia() && size.widths[boardLayer] < narrowest_->widths[boardLayer]) narrowest_ = &size;
    }
  }

  /// Lines through the balls and half-way between them: vias go where the latter cross, and on other layers
  /// tracks pass between the vias along the former.
  void alongGrid(const BallGrid& grid) {
    const Box box{grid.centres.low - Point{grid.pitch.x / 2, grid.pitch.y / 2},
                  grid.centres.high + Point{grid.pitch.x / 2, grid.pitch.y / 2}};
    for (const int between : {1, 0}) {
      for (Coord x = box.low.x + (1 - between) * grid.pitch.x / 2; x <= box.high.x + 1; x += grid.pitch.x) {
        lattice_.addRail({x, box.low.y}, {x, box.high.y}, layer_);
      }
      for (Coord y = box.low.y + (1 - between) * grid.pitch.y / 2; y <= box.high.y + 1; y += grid.pitch.y) {
        lattice_.addRail({box.low.x, y}, {box.high.x, y}, layer_);
      }
    }
  }

  /// A pad's long axis, or its short one.
  void alongPad(const pcb::Pad& pad, bool lengthwise) {
    const PadFrame frame = frameOf(pad, boardLayer_);
    const Coord width = outfits_.size(outfits_.ofNet(pad.net).track).widths[boardLayer_];
    if ((lengthwise ? frame.breadth() : frame.length()) >= geo::real(width + lattice_.pitch())) return;
    const Point half = lengthwise ? frame.along : frame.across;
    const Point reach = geo::withLength(half, geo::length(half) + geo::real(spacing_ * 3 / 4));
    lattice_.addRail(frame.centre - reach, frame.centre + reach, layer_);
  }

  void atWiring(const pcb::Wiring& wiring, const std::vector<bool>& wanted) {
    for (const pcb::Track& track : wiring.tracks) {
      if (track.layer != boardLayer_ || track.net == pcb::none || !wanted[track.net]) continue;
      lattice_.addStop(track.a, layer_);
      lattice_.addStop(track.b, layer_);
    }
  }

  void throughGaps() {
    const auto bounds = [&](const pcb::Item& item) {
      return pcb::hasLayer(item.layers, boardLayer_) && (item.isPad() || item.kind == pcb::ItemKind::via);
    };
    for (const pcb::Item& item : brief_.obstacles->items()) {
      if (!bounds(item)) continue;
      const Box box = geo::boundsOf(item.shape);
      brief_.obstacles->forEach(box.grown((mostRailsInGap + 1) * spacing_), pcb::layerBit(boardLayer_),
                                [&](const pcb::Item& other) {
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

  Coord keepAway(const Size& size, const pcb::Item& item) const {
    return brief_.rules().trackKeepAway(outfits_.strangerTo(size, item.net), size.widths[boardLayer_],
                                        boardLayer_, item);
  }

  /// Offsets of the rails for a gap that runs from `low` to `high`. `origin` is that of a lattice line, if
  /// the gap runs along them.
  std::vector<Coord> railsFor(const pcb::Item& first, Coord low, const pcb::Item& second, Coord high,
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
    if (count > mostRailsInGap || firstLine + (count - 1) * stride <= band.high) return {};
    std::vector<Coord> offsets;
    const Coord start = (band.low + band.high - (count - 1) * spacing_) / 2;
    for (Coord i = 0; i < count; ++i) offsets.push_back(start + i * spacing_);
    return offsets;
  }

  void throughGap(const pcb::Item& a, const pcb::Item& b) {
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
    const pcb::Item probe{pcb::ItemKind::track, pcb::none, pcb::none, pcb::layerBit(boardLayer_),
                          geo::disc(p, narrowest_->widths[boardLayer_])};
    return brief_.obstacles->blocker(probe, -spacing_ / 4) != nullptr;
  }

  /// The gap between two corners, or two round pads that are not in line.
  void throughSlantedGap(const pcb::Item& a, const pcb::Item& b) {
    const auto [from, to] = geo::closestApproach(a.shape, b.shape);
    const Coord far = static_cast<Coord>(geo::distance(from, to)) - b.shape.radius;
    if (far - a.shape.radius > 2 * spacing_) return;
    const Point half =
        geo::withLength(geo::perpendicular(to - from),
                        geo::real(std::max(std::min(a.shape.radius, b.shape.radius), spacing_)));
    for (const Coord offset : railsFor(a, a.shape.radius, b, far, {})) {
      const Point middle = from + geo::withLength(to - from, geo::real(offset));
      if (!occupied(middle)) lattice_.addRail(middle - half, middle + half, layer_);
    }
  }

  /// The gap between the right of one item and the left of the other; if `turned`, with x and y swapped.
  void throughUprightGap(const pcb::Item& left, const pcb::Item& right, bool turned) {
    const auto view = [&](const auto& value) { return turned ? transposed(value) : value; };
    const Box first = view(geo::boundsOf(left.shape));
    const Box second = view(geo::boundsOf(right.shape));
    const Coord top = std::max(first.low.y, second.low.y);
    const Coord bottom = std::min(first.high.y, second.high.y);
    if (first.high.x >= second.low.x || top > bottom) return;
    const Coord origin = view(lattice_.unnudged({})).x;
    for (const Coord x : railsFor(left, first.high.x, right, second.low.x, origin)) {
      if (occupied(view(Point{x, (top + bottom) / 2}))) continue;
      lattice_.addRail(view(Point{x, top - spacing_ / 4}), view(Point{x, bottom + spacing_ / 4}), layer_);
    }
  }

  Lattice& lattice_;
  int layer_;
  int boardLayer_;
  const Brief& brief_;
  const Outfits& outfits_;
  const Size& common_;
  Coord spacing_;
  const Size* narrowest_;
};

}  // namespace

void layRails(Lattice& lattice, std::span<const int> boardLayers, const Brief& brief, const Outfits& outfits,
              const std::vector<BallGrid>& grids) {
  const pcb::Board& board = brief.board();
  std::vector<bool> wanted(board.nets.size());
  for (const int net : brief.nets) wanted[net] = true;
  for (int layer = 0; layer < lattice.layers(); ++layer) {
    RailLayer rails(lattice, layer, boardLayers[layer], brief, outfits);
    for (const BallGrid& grid : grids) rails.alongGrid(grid);
    for (const bool lengthwise : {true, false}) {
      for (const pcb::Pad& pad : board.pads) {
        if (pad.net != pcb::none && wanted[pad.net] && pcb::hasLayer(pad.layers(), boardLayers[layer]))
          rails.alongPad(pad, lengthwise);
      }
    }
    rails.throughGaps();
    rails.atWiring(*brief.fixed, wanted);
  }
}

}  // namespace tollway::lattice
