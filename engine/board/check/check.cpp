#include "engine/board/check/check.hpp"

#include <fmt/core.h>

#include <set>

#include "engine/board/check/mask_bridges.hpp"
#include "engine/board/rules/connectivity.hpp"
#include "engine/board/rules/length_goals.hpp"
#include "engine/board/rules/obstacles.hpp"
#include "engine/board/rules/pairs.hpp"
#include "engine/board/rules/pour.hpp"

namespace tollway::pcb {
namespace {

/// KiCad allows this much error, so that rounding is no violation.
constexpr Coord checkTolerance = 500;

const char* kindOfClash(const Item& item, const Item& other, double gap) {
  if (other.kind == ItemKind::edge) return "copper_edge_clearance";
  if (other.kind == ItemKind::keepOut) return "items_not_allowed";
  if (item.isHole() && other.isHole()) return "hole_to_hole";
  if (item.isHole() || other.isHole()) return "hole_clearance";
  return gap == 0 && item.net != other.net ? "shorting_items" : "clearance";
}

class WiringInspector {
 public:
  WiringInspector(const Board& board, const Wiring& wiring)
      : board_(board), wiring_(wiring), rules_(board), seen_(rules_) {}

  /// Each item meets only those before it, so that a pair is reported once.
  std::vector<Violation> inspect() {
    for (int i = 0; i < std::ssize(wiring_.tracks); ++i) {
      const std::vector<Item> items = itemsOf(wiring_.tracks[i], i);
      checkTrackSize(items.front(), wiring_.tracks[i]);
      checkPlace(items);
      seen_.add(wiring_.tracks[i], i);
    }
    for (int i = 0; i < std::ssize(wiring_.vias); ++i) {
      const std::vector<Item> items = itemsOf(wiring_.vias[i], i);
      checkViaSize(items.front(), wiring_.vias[i].type);
      checkPlace(items);
      seen_.add(wiring_.vias[i], i);
    }
    return std::move(violations_);
  }

 private:
  void report(const char* kind, std::initializer_list<const Item*> items, Point at,
              const std::string& fault) {
    const Item& first = **items.begin();
    std::string subject = describe(board_, first);
    subject[0] = static_cast<char>(std::toupper(subject[0]));
    Violation violation{kind, fmt::format("{} at {} {}.", subject, describe(at), fault), at, {}, {}, true};
    for (const Item* item : items) {
      if (item->kind == ItemKind::track) {
        violation.tracks.push_back(item->index);
        violation.inherited &= wiring_.tracks[item->index].source != none;
      } else if (item->isWiring()) {
        violation.vias.push_back(item->index);
        violation.inherited &= wiring_.vias[item->index].source != none;
      }
    }
    violations_.push_back(std::move(violation));
  }

  void checkSize(const char* kind, const Item& item, const char* what, Coord size, const SizeRange& range) {
    const bool small = size < range.min - checkTolerance;
    if (!small && size <= range.max + checkTolerance) return;
    report(kind, {&item}, item.shape.core.front(),
           fmt::format("has a {} of {}, and the {} allowed is {}", what, describeLength(geo::real(size)),
                       small ? "least" : "most", describeLength(geo::real(small ? range.min : range.max))));
  }

  void checkTrackSize(const Item& item, const Track& track) {
    checkSize("track_width", item, "width", track.width, rules_.trackWidth(item));
    if (!board_.layers[track.layer].routable) {
      report("items_not_allowed", {&item}, track.a,
             "is on " + board_.layers[track.layer].name + ", which takes no tracks");
    }
  }

  void checkViaSize(const Item& item, const ViaType& type) {
    checkSize("via_diameter", item, "diameter", type.diameter, rules_.viaDiameter(item));
    if (type.drill == 0) return;
    checkSize("drill_out_of_range", item, "drill", type.drill, rules_.viaDrill(item));
    checkSize("annular_width", item, "ring", (type.diameter - type.drill) / 2, {rules_.annularWidth(item)});
  }

  void checkPlace(const std::vector<Item>& items) {
    const Item& first = items.front();
    if (!seen_.onBoard(first.shape.core.front()) && !seen_.onBoard(items.back().shape.core.back()))
      report("outside_outline", {&first}, first.shape.core.front(), "is outside the board");
    if (std::ranges::any_of(items, [&](const Item& item) { return rules_.disallows(item); }))
      report("items_not_allowed", {&first}, first.shape.core.front(), "is not allowed by the board's rules");
    std::set<std::pair<ItemKind, int>> reported;
    for (const Item& item : items) {
      seen_.forEach(
          geo::boundsOf(item.shape).grown(rules_.maxClearance()), item.layers,
          [&](const Item& other) {
            const Coord needed = rules_.clearance(item, other);
            if (needed != unconstrained &&
                geo::closerThan(item.shape, other.shape, needed - checkTolerance) &&
                reported.emplace(other.kind, other.kind == ItemKind::edge ? none : other.index).second)
              reportClash(item, other, needed);
          });
    }
  }

  void reportClash(const Item& item, const Item& other, Coord needed) {
    const double gap = geo::distance(item.shape, other.shape);
    const std::string& layer = board_.layers[firstLayer(item.layers & other.layers)].name;
    report(kindOfClash(item, other, gap), {&item, &other},
           geo::closestPoints(item.shape, other.shape).onFirst,
           gap == 0 ? fmt::format("overlaps {} on {}", describe(board_, other), layer)
                    : fmt::format("is {} from {} on {}, and needs {}", describeLength(gap),
                                  describe(board_, other), layer, describeLength(geo::real(needed))));
  }

  const Board& board_;
  const Wiring& wiring_;
  Rules rules_;
  Obstacles seen_;
  std::vector<Violation> violations_;
};

/// A violation by a whole net lists all its tracks, and is shown at the first.
void addLengthViolations(const Rules& rules, const Wiring& wiring, BoardVerdict& verdict) {
  std::vector<LengthFault> faults = uncoupledFaults(rules, verdict.pairs);
  const std::vector<double> lengths = netLengths(rules.board(), wiring);
  for (const LengthGoal& goal : goalsOfRules(rules)) append(faults, faultsOf(rules.board(), goal, lengths));
  for (const LengthFault& fault : faults) {
    Violation violation{fault.kind, fault.message, {}, {}, {}, true};
    for (int i = 0; i < std::ssize(wiring.tracks); ++i) {
      if (wiring.tracks[i].net != fault.net) continue;
      if (violation.tracks.empty()) violation.at = wiring.tracks[i].a;
      violation.tracks.push_back(i);
      violation.inherited &= wiring.tracks[i].source != none;
    }
    verdict.violations.push_back(std::move(violation));
  }
}

}  // namespace

std::vector<Violation> findViolations(const Board& board, const Wiring& wiring) {
  std::vector<Violation> violations = WiringInspector(board, wiring).inspect();
  append(violations, findMaskBridges(board, wiring));
  return violations;
}

BoardVerdict checkBoard(const Board& board, const Wiring& wiring) {
  const Rules rules(board);
  Wiring filled{wiring.tracks, wiring.vias, fillZones(rules, wiring)};
  BoardVerdict verdict;
  verdict.violations = findViolations(board, wiring);
  append(verdict.violations, findMaskBridgesToPours(board, filled));
  verdict.open = openConnections(board, filled);
  verdict.pairs = measurePairs(rules, wiring);
  if (!board.customRules.empty()) addLengthViolations(rules, wiring, verdict);
  verdict.fills = std::move(filled.fills);
  return verdict;
}

}  // namespace tollway::pcb
