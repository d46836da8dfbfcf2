#include "engine/board/check/mask_bridges.hpp"

#include <fmt/core.h>

#include <map>
#include <set>

#include "engine/board/rules/pour.hpp"
#include "engine/board/rules/solder_mask.hpp"
#include "engine/geometry/box_index.hpp"
#include "engine/geometry/polygon_index.hpp"

namespace tollway::pcb {
namespace {

/// Our pours follow curves only this well.
constexpr Coord pourTolerance = 2 * geo::micrometre;

class BridgeFinder {
 public:
  BridgeFinder(const Board& board, const Wiring& wiring)
      : board_(board), wiring_(wiring), items_(itemsOf(wiring)), reach_(maxMaskClearance(board)) {
    std::erase_if(
        items_, [&](const Item& item) { return item.isHole() || (item.layers & board.outerLayers()) == 0; });
    index_ = geo::BoxIndex(boundsOf(board), items_.size());
    for (int i = 0; i < std::ssize(items_); ++i) {
      index_.insert(i, geo::boundsOf(items_[i].shape));
      reach_ = std::max(reach_, 2 * items_[i].maskMargin + board.limits.maskWeb + board.limits.maskToCopper);
    }
  }

  std::vector<Violation> withItems() && {
    for (const Item& fixed : fixedItems(board_)) {
      if (fixed.kind == ItemKind::maskOpening && board_.maskOpenings[fixed.index].vacant) continue;
      for (const Item* item : bridgedWith(fixed)) report(*item, fixed, nearestTo(*item, fixed.shape));
    }
    for (const Item& first : items_) {
      for (const Item* second : bridgedWith(first))
        if (second > &first) report(*second, first, nearestTo(*second, first.shape));
    }
    for (const std::vector<const MaskOpening*>& pieces : drawnOpenings()) {
      if (!pieces.front()->vacant) continue;
      const auto exposed = under(pieces);
      for (const auto& [item, at] : exposed) {
        const auto other =
            std::ranges::find_if(exposed, [net = item->net](const auto& e) { return e.first->net != net; });
        if (other != exposed.end()) report(*item, *other->first, at);
      }
    }
    return std::move(violations_);
  }

  std::vector<Violation> withPours() && {
    const std::vector<std::vector<const MaskOpening*>> openings = drawnOpenings();
    for (const Fill& fill : wiring_.fills) {
      if (!hasLayer(board_.outerLayers(), fill.layer)) continue;
      const Item pour{ItemKind::zone, fill.zone, board_.zones[fill.zone].net, layerBit(fill.layer), {}};
      const geo::PolygonIndex area(std::span(&fill.polygon, 1));
      const auto isForeign = [&](const Item& item) { return item.net == noNet || item.net != pour.net; };
      index_.forEach(area.bounds().grown(reach_), [&](int id) {
        const Item& item = items_[id];
        const std::optional<Coord> gap = bridgeGapToPour(board_, item, fill.layer);
        if (gap && isForeign(item) &&
            area.touches(item.shape, std::max<Coord>(0, *gap + fill.margin - pourTolerance)))
          report(item, pour, item.shape.core.front());
      });
      for (const std::vector<const MaskOpening*>& pieces : openings) {
        const auto exposesPour = [&](const MaskOpening* piece) {
          return piece->layer == fill.layer &&
                 area.touches(piece->shape, board_.limits.maskToCopper + piece->margin + fill.margin);
        };
        if (std::ranges::none_of(pieces, exposesPour)) continue;
        for (const auto& [item, at] : under(pieces))
          if (isForeign(*item)) report(*item, pour, at);
      }
    }
    return std::move(violations_);
  }

 private:
  static Point nearestTo(const Item& item, const Shape& shape) {
    return geo::closestPoints(item.shape, shape).onFirst;
  }

  std::vector<const Item*> bridgedWith(const Item& other) const {
    std::vector<const Item*> found;
    index_.forEach(geo::boundsOf(other.shape).grown(reach_), [&](int id) {
      const Item& item = items_[id];
      if (item.kind == other.kind && item.index == other.index) return;
      const std::optional<Coord> gap = bridgeGap(board_, item, other, item.layers & other.layers);
      const Coord overlap = -item.shape.radius - other.shape.radius;
      if (gap && geo::closerThan(item.shape, other.shape, std::max(*gap - shapeError(other), overlap)))
        found.push_back(&item);
    });
    return found;
  }

  std::vector<std::vector<const MaskOpening*>> drawnOpenings() const {
    std::map<int, std::vector<const MaskOpening*>> byDrawing;
    for (const MaskOpening& opening : board_.maskOpenings)
      if (opening.drawing != none) byDrawing[opening.drawing].push_back(&opening);
    std::vector<std::vector<const MaskOpening*>> openings;
    openings.reserve(byDrawing.size());
    for (auto& [drawing, pieces] : byDrawing) openings.push_back(std::move(pieces));
    return openings;
  }

  /// The wiring of any net that an opening exposes, and where.
  std::vector<std::pair<const Item*, Point>> under(const std::vector<const MaskOpening*>& pieces) const {
    std::map<const Item*, Point> found;
    for (const MaskOpening* piece : pieces) {
      const auto index = static_cast<int>(piece - board_.maskOpenings.data());
      for (const Item* item :
           bridgedWith({ItemKind::maskOpening, index, noNet, layerBit(piece->layer), piece->shape}))
        found.emplace(item, nearestTo(*item, piece->shape));
    }
    return {found.begin(), found.end()};
  }

  void report(const Item& item, const Item& other, Point at) {
    // The pieces of one text or drawing count as one.
    int drawing = other.kind == ItemKind::art ? 0 : none;
    if (other.kind == ItemKind::maskOpening) drawing = board_.maskOpenings[other.index].drawing;
    const std::pair own{item.kind, item.index};
    const std::pair theirs{other.kind, drawing == none ? other.index : -1 - drawing};
    if (!reported_.emplace(std::min(own, theirs), std::max(own, theirs)).second) return;
    std::string subject = describe(board_, item);
    subject[0] = static_cast<char>(std::toupper(subject[0]));
    Violation violation;
    violation.kind = "solder_mask_bridge";
    violation.message = fmt::format("{} at {} {} {}.", subject, describe(at),
                                    other.kind == ItemKind::maskOpening ? "is exposed with other copper by"
                                                                        : "shares a solder mask opening with",
                                    describe(board_, other));
    violation.at = at;
    violation.inherited = true;
    for (const Item* party : {&item, &other}) {
      if (party->kind == ItemKind::track) {
        violation.tracks.push_back(party->index);
        violation.inherited &= wiring_.tracks[party->index].source != none;
      } else if (party->kind == ItemKind::via) {
        violation.vias.push_back(party->index);
        violation.inherited &= wiring_.vias[party->index].source != none;
      }
    }
    violations_.push_back(std::move(violation));
  }

  using ItemName = std::pair<ItemKind, int>;

  const Board& board_;
  const Wiring& wiring_;
  std::vector<Item> items_;
  Coord reach_;
  geo::BoxIndex index_;
  std::set<std::pair<ItemName, ItemName>> reported_;
  std::vector<Violation> violations_;
};

/// A pad, and the zone of another net whose pour its opening exposes on a layer.
using ExposedPour = std::tuple<PadId, int, LayerId>;

/// A pour keeps only its copper clearance from a pad, which may be less than the pad's opening needs.
std::set<ExposedPour> poursExposedByPads(const Board& board, const std::vector<Fill>& fills) {
  std::set<ExposedPour> found;
  for (const Fill& fill : fills) {
    if (!hasLayer(board.outerLayers(), fill.layer)) continue;
    const Zone& zone = board.zones[fill.zone];
    std::optional<geo::PolygonIndex> area;
    for (const PadId id : board.padIds()) {
      const Pad& pad = board.pads[id];
      const Coord gap = board.limits.maskToCopper + pad.maskMargin - pourTolerance;
      const bool keptOff = board.customRules.empty() && !pad.clearance && gap <= zone.clearance;
      if (!hasLayer(pad.exposed, fill.layer) || (pad.net != noNet && pad.net == zone.net) || gap <= 0 ||
          keptOff)
        continue;
      if (!area) area.emplace(std::span(&fill.polygon, 1));
      for (const LayerShape& piece : pad.copper)
        if (hasLayer(piece.layers, fill.layer) && area->touches(piece.shape, gap))
          found.emplace(id, fill.zone, fill.layer);
    }
  }
  return found;
}

/// New wiring can cause these too, by keeping an island that would have been removed.
std::vector<Violation> bridgesOfPadsToPours(const Rules& rules, const Wiring& filled) {
  const Board& board = rules.board();
  const std::set<ExposedPour> now = poursExposedByPads(board, filled.fills);
  const bool unchanged = filled.tracks == board.wiring.tracks && filled.vias == board.wiring.vias;
  const std::set<ExposedPour> before =
      now.empty() || unchanged ? now : poursExposedByPads(board, fillZones(rules, board.wiring));
  std::vector<Violation> violations;
  for (const ExposedPour& exposed : now) {
    const auto& [id, zone, layer] = exposed;
    const Pad& pad = board.pads[id];
    const Item pour{ItemKind::zone, zone, board.zones[zone].net, layerBit(layer), {}};
    Violation& violation = violations.emplace_back(
        Violation{.kind = "solder_mask_bridge",
                  .message = fmt::format("Pad {} at {} shares a solder mask opening with {}.", pad.name,
                                         describe(pad.at), describe(board, pour)),
                  .at = pad.at,
                  .inherited = before.contains(exposed)});
    for (const BoardNetId net : {pad.net, pour.net})
      if (net != noNet) violation.nets.push_back(net);
  }
  return violations;
}

}  // namespace

std::vector<Violation> findMaskBridges(const Board& board, const Wiring& wiring) {
  if (!board.mask.bridgesAreErrors) return {};
  return BridgeFinder(board, wiring).withItems();
}

std::vector<Violation> findMaskBridgesToPours(const Rules& rules, const Wiring& filled) {
  if (!rules.board().mask.bridgesAreErrors || filled.fills.empty()) return {};
  std::vector<Violation> violations = BridgeFinder(rules.board(), filled).withPours();
  append(violations, bridgesOfPadsToPours(rules, filled));
  return violations;
}

}  // namespace tollway::pcb
