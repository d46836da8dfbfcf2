#include <fmt/core.h>

#include <map>

#include "engine/base/words.hpp"
#include "engine/board/check/rule_checks.hpp"
#include "engine/board/rules/obstacles.hpp"

namespace tollway::pcb {
namespace {

const char* kindOfClash(const Board& board, const Item& item, const Item& other, ConstraintKind broken,
                        double gap) {
  if (other.kind == ItemKind::keepOut) return "items_not_allowed";
  if (broken == ConstraintKind::edgeClearance) return "copper_edge_clearance";
  if (broken == ConstraintKind::holeToHole) return "hole_to_hole";
  if (broken == ConstraintKind::holeClearance || broken == ConstraintKind::physicalHoleClearance)
    return "hole_clearance";
  const bool shorts = broken == ConstraintKind::clearance && gap == 0 && item.net != other.net;
  return shorts && board.limits.severityOf("shorting_items") != Severity::ignore ? "shorting_items"
                                                                                 : "clearance";
}

class WiringInspector {
 public:
  explicit WiringInspector(const Rules& rules) : board_(rules.board()), rules_(rules), seen_(rules) {}

  /// Each item meets only those before it, so that a pair is reported once.
  std::vector<Violation> inspect(const Wiring& wiring) {
    for (int i = 0; i < std::ssize(wiring.tracks); ++i) {
      const std::vector<Item> items = itemsOf(wiring.tracks[i], i);
      checkTrack(items.front());
      checkPlace(items);
      seen_.add(wiring.tracks[i], i);
    }
    for (int i = 0; i < std::ssize(wiring.vias); ++i) {
      const std::vector<Item> items = itemsOf(wiring.vias[i], i);
      checkVia(items.front());
      checkPlace(items);
      seen_.add(wiring.vias[i], i);
    }
    return std::move(violations_);
  }

 private:
  void report(const char* kind, const Item& item, const std::string& fault,
              Severity severity = Severity::byKind) {
    violations_.push_back(violationOf(board_, kind, {&item}, item.shape.core.front(), fault, severity));
  }

  /// KiCad takes sizes exactly. A format that states no limits rounds them to its own resolution.
  void checkSize(const char* kind, const Item& item, const char* what, Coord size, const SizeRange& range) {
    const Coord slack = board_.limits.assumed ? checkTolerance : 0;
    if (range.severity != Severity::ignore && (size < range.min - slack || size > range.max + slack))
      report(kind, item, sizeFault(what, geo::real(size), range), range.severity);
  }

  void checkTrack(const Item& track) {
    checkSize("track_width", track, "width", track.width, rules_.trackWidth(track));
    const Layer& layer = board_.layers[firstLayer(track.layers)];
    if (!layer.routable)
      report("items_not_allowed", track, "is on " + layer.name + ", which takes no tracks");
  }

  void checkVia(const Item& via) {
    checkSize("via_diameter", via, "diameter", via.width, rules_.viaDiameter(via));
    if (via.drill == 0) return;
    checkSize(via.viaKind == ViaKind::micro ? "microvia_drill_out_of_range" : "drill_out_of_range", via,
              "drill", via.drill, rules_.viaDrill(via));
    checkSize("annular_width", via, "ring", (via.width - via.drill) / 2, rules_.viaRing(via));
  }

  void checkPlace(const std::vector<Item>& items) {
    const Item& first = items.front();
    if (!seen_.onBoard(first.shape.core.front()) && !seen_.onBoard(items.back().shape.core.back()))
      report("outside_outline", first, "is outside the board");
    if (const std::optional<Severity> severity = rules_.prohibition(first))
      report("items_not_allowed", first, "is not allowed by the board's rules", *severity);
    for (const int broken : rules_.brokenAssertions(first)) {
      const CustomRule& rule = board_.customRules[broken];
      report("assertion_failure", first, "breaks the assertion of rule " + inQuotes(rule.name),
             rule.severity);
    }
    reported_.clear();
    for (const Item& item : items) {
      seen_.forEach(
          geo::boundsOf(item.shape).grown(rules_.maxClearance()), item.layers,
          [&](const Item& other) {
            const Coord widest = rules_.clearance(item, other);
            if (widest != unconstrained && geo::closerThan(item.shape, other.shape, widest))
              checkGaps(item, other);
          });
    }
  }

  void checkGaps(const Item& item, const Item& other) {
    for (LayerMask shared = item.layers & other.layers; shared != 0; shared &= shared - 1) {
      for (const GapDemand& demand : rules_.demands(item, other, firstLayer(shared))) {
        if (demand.gap == unconstrained || demand.severity == Severity::ignore) continue;
        const Coord slack = demand.kind >= ConstraintKind::physicalClearance ? 0 : checkTolerance;
        if (geo::closerThan(item.shape, other.shape, demand.gap - slack))
          reportClash(item, other, firstLayer(shared), demand);
      }
    }
  }

  /// One report for each thing that is too near, and another only if it may be graver.
  void reportClash(const Item& item, const Item& other, LayerId layer, const GapDemand& demand) {
    const double gap = geo::distance(item.shape, other.shape);
    const char* kind = kindOfClash(board_, item, other, demand.kind, gap);
    const Severity ofKind = board_.limits.severityOf(kind);
    const Severity gravity =
        demand.severity == Severity::byKind || ofKind == Severity::ignore ? ofKind : demand.severity;
    const bool isEdge = demand.kind == ConstraintKind::edgeClearance;
    // An edge, a curve or a text is many shapes, and one finding is enough.
    const bool inPieces = other.kind == ItemKind::edge || other.kind == ItemKind::art;
    const auto [entry, isNew] =
        reported_.try_emplace({other.kind, inPieces ? none : other.index, isEdge}, gravity);
    if (!isNew && gravity <= entry->second) return;
    entry->second = gravity;
    const std::string& name = board_.layers[layer].name;
    violations_.push_back(violationOf(
        board_, kind, {&item, &other}, geo::closestPoints(item.shape, other.shape).onFirst,
        gap == 0 ? fmt::format("overlaps {} on {}", describe(board_, other), name)
                 : fmt::format("is {} from {} on {}, and needs {}", describeLength(gap),
                               describe(board_, other), name, describeLength(geo::real(demand.gap))),
        demand.severity));
  }

  const Board& board_;
  const Rules& rules_;
  Obstacles seen_;
  std::map<std::tuple<ItemKind, int, bool>, Severity> reported_;
  std::vector<Violation> violations_;
};

}  // namespace

std::vector<Violation> findItemViolations(const Rules& rules, const Wiring& wiring) {
  return WiringInspector(rules).inspect(wiring);
}

}  // namespace tollway::pcb
