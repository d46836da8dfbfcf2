#include <fmt/core.h>

#include "engine/base/words.hpp"
#include "engine/board/check/rule_checks.hpp"
#include "engine/board/rules/obstacles.hpp"

namespace tollway::pcb {
namespace {

/// The part of one stroke that lies beside another.
struct FacingStretch {
  Shape span;  ///< the shortest line between their centre lines
  double gap = 0;
  double length = 0;
};

std::optional<FacingStretch> facingStretch(const Shape& positive, const Shape& negative) {
  const Point a = positive.core.front();
  const Point b = positive.core.back();
  const Point c = negative.core.front();
  const Point d = negative.core.back();
  if (a == b || c == d || geo::segmentsMeet(a, b, c, d)) return {};
  const Point from = geo::nearestOnSegment(a, b, c);
  const Point to = geo::nearestOnSegment(a, b, d);
  if (from == to) return {};
  const auto onLine = [&](Point p) {
    return c + geo::withLength(d - c, static_cast<double>(geo::dot(d - c, p - c)) / geo::length(d - c));
  };
  const auto [near, far] = geo::closestPoints(Shape{{from, to}}, Shape{{onLine(from), onLine(to)}});
  return FacingStretch{{{near, far}},
                       std::floor(geo::distance(near, far)) - geo::real(positive.radius + negative.radius),
                       geo::distance(onLine(from), onLine(to))};
}

/// As KiCad has it: their lines do not meet within the range of its 32-bit coordinates.
bool areParallel(const Shape& a, const Shape& b) {
  const Point along = a.core.back() - a.core.front();
  const Point other = b.core.back() - b.core.front();
  const auto turn = static_cast<double>(geo::cross(along, other));
  if (turn == 0) return true;
  const double share = static_cast<double>(geo::cross(b.core.front() - a.core.front(), other)) / turn;
  return std::max(std::abs(geo::real(a.core.front().x) + share * geo::real(along.x)),
                  std::abs(geo::real(a.core.front().y) + share * geo::real(along.y))) > INT32_MAX;
}

/// The tracks of a pair that the same rules govern.
struct PairSection {
  MergedConstraint gap;
  MergedConstraint uncoupled;
  std::array<std::vector<const Item*>, 2> sides;
};

class PairInspector {
 public:
  PairInspector(const Rules& rules, const Wiring& wiring)
      : rules_(rules), wiring_(wiring), all_(rules, wiring) {}

  std::vector<Violation> inspect() {
    std::map<std::tuple<int, int, int>, PairSection> sections;
    for (const Item& item : all_.items()) {
      const int pair = rules_.pairOf(item.net);
      if (item.kind != ItemKind::track || pair == none) continue;
      const auto ruled = [&](ConstraintKind kind) {
        const MergedConstraint merged = rules_.valueOf(kind, item, nullptr, firstLayer(item.layers));
        return merged.ignored() ? MergedConstraint{.severity = Severity::ignore} : merged;
      };
      const PairSection own{ruled(ConstraintKind::pairGap), ruled(ConstraintKind::pairUncoupled)};
      PairSection& section =
          sections.try_emplace({pair, own.gap.rule, own.uncoupled.rule}, own).first->second;
      section.sides[item.net == rules_.board().pairs[pair].positive ? 0 : 1].push_back(&item);
    }
    for (const auto& [key, section] : sections) inspect(rules_.board().pairs[std::get<0>(key)], section);
    return std::move(violations_);
  }

 private:
  /// Copper that runs between the two uncouples them, unless it joins one of them there.
  bool isObstructed(const Item& positive, const Item& negative, const FacingStretch& stretch) const {
    return all_.any(
        geo::boundsOf(stretch.span).grown(1), positive.layers,
        [&](const Item& other) {
          if (!other.isCopper() || !geo::closerThan(other.shape, stretch.span, 0)) return false;
          if (other.net != positive.net && other.net != negative.net) return true;
          const Item& own = other.net == positive.net ? positive : negative;
          if (other.isPad())
            return geo::contains(other.shape, own.shape.core.front()) ==
                   geo::contains(other.shape, own.shape.core.back());
          return !geo::touches(other.shape, own.shape);
        });
  }

  /// Where a rule allows some uncoupled length, a gap out of range is a violation only once that is used up.
  void inspect(const Pair& pair, const PairSection& section) {
    const Board& board = rules_.board();
    const SizeRange range{.min = section.gap.minOr(board.limits.clearance),
                          .max = section.gap.max.value_or(geo::maxCoord)};
    std::vector<Violation> gaps;
    double coupled = 0;
    for (const Item* positive : section.sides[0]) {
      for (const Item* negative : section.sides[1]) {
        const bool arcs = wiring_.tracks[positive->index].arcMid.has_value();
        if (positive->layers != negative->layers ||
            arcs != wiring_.tracks[negative->index].arcMid.has_value())
          continue;
        if (!arcs && !areParallel(positive->shape, negative->shape)) continue;
        const std::optional<FacingStretch> stretch = facingStretch(positive->shape, negative->shape);
        if (!stretch) continue;
        const bool inRange = stretch->gap >= geo::real(range.min - checkTolerance) &&
                             stretch->gap <= geo::real(range.max + checkTolerance);
        if ((inRange && section.uncoupled.rule == none) || isObstructed(*positive, *negative, *stretch))
          continue;
        if (inRange) {
          coupled += stretch->length;
        } else if (!arcs && !section.gap.ignored()) {
          gaps.push_back(violationOf(
              board, "diff_pair_gap_out_of_range", {positive, negative}, stretch->span.core.front(),
              sizeFault("gap to its pair", stretch->gap, range), section.gap.severity));
        }
      }
    }
    if (section.uncoupled.rule == none || reportUncoupled(pair, section, coupled))
      append(violations_, std::move(gaps));
  }

  bool reportUncoupled(const Pair& pair, const PairSection& section, double coupled) {
    const Board& board = rules_.board();
    Violation violation{.kind = "diff_pair_uncoupled_length_too_long",
                        .inherited = true,
                        .severity = section.uncoupled.severity};
    double longest = 0;
    for (const std::vector<const Item*>& side : section.sides) {
      double length = 0;
      for (const Item* piece : side) {
        length += geo::distance(piece->shape.core.front(), piece->shape.core.back());
        if (violation.tracks.empty()) violation.at = piece->shape.core.front();
        if (violation.tracks.empty() || violation.tracks.back() != piece->index) involve(violation, *piece);
      }
      longest = std::max(longest, length);
    }
    const Coord most = section.uncoupled.max.value_or(geo::maxCoord);
    if (most < 0 || longest - coupled <= geo::real(most)) return false;
    violation.message = fmt::format(
        "{} and {} run apart for {}, and rule {} allows {}.", board.nets[pair.positive].name,
        board.nets[pair.negative].name, describeLength(longest - coupled),
        inQuotes(board.customRules[section.uncoupled.rule].name), describeLength(geo::real(most)));
    violations_.push_back(std::move(violation));
    return true;
  }

  const Rules& rules_;
  const Wiring& wiring_;
  Obstacles all_;
  std::vector<Violation> violations_;
};

}  // namespace

std::vector<Violation> findPairViolations(const Rules& rules, const Wiring& wiring) {
  const bool ruled = rules.has(ConstraintKind::pairGap) || rules.has(ConstraintKind::pairUncoupled);
  if (rules.board().pairs.empty() || (!ruled && rules.board().limits.clearance == 0)) return {};
  return PairInspector(rules, wiring).inspect();
}

}  // namespace tollway::pcb
