#include <fmt/core.h>

#include <set>

#include "engine/base/words.hpp"
#include "engine/board/check/rule_checks.hpp"
#include "engine/board/rules/pairs.hpp"
#include "engine/board/rules/rule_book.hpp"

namespace tollway::pcb {
namespace {

/// A track, via or pad of a net.
struct NetMember {
  std::vector<Item> pieces;
  double length = 0;
  std::uint64_t paths = 0;  ///< as in RuleQuery
};

/// Those members of one net that one rule measures.
struct MeasuredNet {
  std::vector<const Item*> items;
  double length = 0;
  Coord vias = 0;
};

std::vector<std::vector<NetMember>> membersByNet(const Board& board, const Wiring& wiring) {
  std::vector<std::vector<NetMember>> members(board.nets.size());
  const auto add = [&](std::vector<Item> pieces, double length) {
    const BoardNetId net = pieces.front().net;
    if (net != noNet) members[net].push_back({std::move(pieces), length});
  };
  for (int i = 0; i < std::ssize(wiring.tracks); ++i)
    add(itemsOf(wiring.tracks[i], i), lengthOf(wiring.tracks[i]));
  const std::vector<double> heights = viaHeights(board, wiring);
  for (int i = 0; i < std::ssize(wiring.vias); ++i) add({itemsOf(wiring.vias[i], i).front()}, heights[i]);
  std::map<int, std::vector<Item>> pads;
  for (Item& item : fixedItems(board))
    if (item.isPad()) pads[item.index].push_back(std::move(item));
  for (auto& [pad, pieces] : pads) add(std::move(pieces), geo::real(board.pads[pad].dieLength));
  return members;
}

bool membersTouch(const NetMember& a, const NetMember& b) {
  return std::ranges::any_of(
      a.pieces,
      [&](const Item& first) {
        return std::ranges::any_of(
            b.pieces,
            [&](const Item& second) {
              return (first.layers & second.layers) != 0 &&
                     geo::boundsOf(first.shape).meets(geo::boundsOf(second.shape)) &&
                     geo::touches(first.shape, second.shape);
            });
      });
}

/// Marks the fewest members that lead from each pad named `from` to a pad named `to`, if it reaches exactly
/// one.
void markPaths(const Board& board, const std::string& from, const std::string& to, std::uint64_t bit,
               std::vector<NetMember>& members) {
  const auto isNamed = [&](int member, const std::string& pattern) {
    const Pad* pad = padOf(board, members[member].pieces.front());
    return pad != nullptr && namesPad(board, pattern, *pad);
  };
  for (int start = 0; start < std::ssize(members); ++start) {
    if (!isNamed(start, from)) continue;
    std::vector<int> before(members.size(), none);
    std::vector<int> reached{start};
    std::vector<int> ends;
    for (std::size_t at = 0; at < reached.size(); ++at) {
      for (int next = 0; next < std::ssize(members); ++next) {
        if (next == start || before[next] != none || !membersTouch(members[reached[at]], members[next]))
          continue;
        before[next] = reached[at];
        reached.push_back(next);
        if (isNamed(next, to)) ends.push_back(next);
      }
    }
    for (int at = ends.size() == 1 ? ends.front() : none; at != none; at = before[at])
      members[at].paths |= bit;
  }
}

/// By rule, then by net. A member counts under the last rule that gives it a length, a skew or a via count.
std::map<int, std::map<BoardNetId, MeasuredNet>> measuredByRule(
    const RuleBook& book, const std::vector<std::vector<NetMember>>& members) {
  std::map<int, std::map<BoardNetId, MeasuredNet>> measured;
  for (const std::vector<NetMember>& ofNet : members) {
    for (const NetMember& member : ofNet) {
      const Item& item = member.pieces.front();
      std::set<int> rules;
      for (const ConstraintKind kind :
           {ConstraintKind::length, ConstraintKind::skew, ConstraintKind::viaCount})
        rules.insert(
            book.merged(kind, {.first = &item, .layer = firstLayer(item.layers), .paths = member.paths})
                .rule);
      rules.erase(none);
      for (const int rule : rules) {
        MeasuredNet& net = measured[rule][item.net];
        net.items.push_back(&item);
        net.length += member.length;
        net.vias += item.kind == ItemKind::via ? 1 : 0;
      }
    }
  }
  return measured;
}

class NetJudge {
 public:
  NetJudge(const Rules& rules, const CustomRule& rule, const std::map<BoardNetId, MeasuredNet>& nets,
           std::vector<Violation>& violations)
      : rules_(rules), rule_(rule), nets_(nets), violations_(violations) {}

  void judge(const Constraint& limits) {
    for (const auto& [net, measured] : nets_) {
      if (limits.kind == ConstraintKind::length) {
        if (const auto bound = brokenBound(limits, measured.length))
          report("length_out_of_range", measured, "is " + describeLength(measured.length) + " long",
                 measured.length, *bound);
      } else if (limits.kind == ConstraintKind::viaCount) {
        if (const auto bound = brokenBound(limits, geo::real(measured.vias)))
          report("too_many_vias", measured, fmt::format("has a via count of {}", measured.vias),
                 geo::real(measured.vias), *bound, true);
      } else if (limits.kind == ConstraintKind::skew) {
        judgeSkew(limits, net, measured);
      }
    }
  }

 private:
  static std::optional<Coord> brokenBound(const Constraint& limits, double value) {
    if (limits.min && value < geo::real(*limits.min)) return limits.min;
    return limits.max && value > geo::real(*limits.max) ? limits.max : std::nullopt;
  }

  void judgeSkew(const Constraint& limits, BoardNetId net, const MeasuredNet& measured) {
    const MeasuredNet* longest = &measured;
    for (const auto& [other, rival] : nets_) {
      const bool compared =
          !limits.withinPairs || (rules_.pairOf(net) != none && rules_.pairOf(net) == rules_.pairOf(other));
      if (compared && rival.length > longest->length) longest = &rival;
    }
    const double skew = std::round(longest->length - measured.length);
    const auto bound = brokenBound(limits, skew);
    if (!bound || (limits.withinPairs && rules_.pairOf(net) == none)) return;
    report("skew_out_of_range", measured,
           "is " + describeLength(skew) + " shorter than the longest of its group", skew, *bound);
    if (std::ranges::any_of(longest->items,
                            [](const Item* item) { return item->isWiring() && item->source == none; }))
      violations_.back().inherited = false;
  }

  /// A violation by a whole net lists all its tracks and vias, and is shown at the first.
  void report(const char* kind, const MeasuredNet& measured, const std::string& fault, double value,
              Coord bound, bool counted = false) {
    const Item& first = *measured.items.front();
    Violation violation{
        .kind = kind,
        .message = fmt::format("{} {}, and rule {} {} {}.", rules_.board().nets[first.net].name, fault,
                               inQuotes(rule_.name), value < geo::real(bound) ? "needs" : "allows",
                               counted ? std::to_string(bound) : describeLength(geo::real(bound))),
        .at = first.shape.core.front(),
        .inherited = true,
        .severity = rule_.severity};
    for (const Item* item : measured.items) involve(violation, *item);
    violations_.push_back(std::move(violation));
  }

  const Rules& rules_;
  const CustomRule& rule_;
  const std::map<BoardNetId, MeasuredNet>& nets_;
  std::vector<Violation>& violations_;
};

}  // namespace

std::vector<Violation> findNetViolations(const Rules& rules, const Wiring& wiring) {
  if (!rules.has(ConstraintKind::length) && !rules.has(ConstraintKind::skew) &&
      !rules.has(ConstraintKind::viaCount))
    return {};
  const Board& board = rules.board();
  std::vector<std::vector<NetMember>> members = membersByNet(board, wiring);
  const auto& paths = rules.book()->conditions().pathTests();
  for (int i = 0; i < std::ssize(paths) && i < maxAreaTests; ++i)
    for (std::vector<NetMember>& ofNet : members)
      markPaths(board, paths[i].first, paths[i].second, std::uint64_t{1} << i, ofNet);
  std::vector<Violation> violations;
  for (const auto& [index, nets] : measuredByRule(*rules.book(), members)) {
    const CustomRule& rule = board.customRules[index];
    if (rule.severity == Severity::ignore) continue;
    for (const Constraint& limits : rule.constraints) NetJudge(rules, rule, nets, violations).judge(limits);
  }
  return violations;
}

}  // namespace tollway::pcb
