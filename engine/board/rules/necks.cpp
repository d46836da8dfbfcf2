#include "engine/board/rules/necks.hpp"

#include <map>

#include "engine/board/rules/knock_out.hpp"

namespace tollway::pcb {
namespace {

/// On each side of a neck, KiCad forgives the curve error and this.
constexpr Coord neckTolerance = geo::micrometre;

/// The corners of one piece of copper, which lies to the left of each of its rings.
class NeckFinder {
 public:
  NeckFinder(const geo::Polygon& copper, Coord limit) : limit_(limit) {
    addRing(copper.outer);
    for (const geo::Ring& hole : copper.holes) addRing(hole);
    index_ = geo::BoxIndex(geo::boundsOf(copper.outer), corners_.size());
    for (int i = 0; i < std::ssize(corners_); ++i) index_.insert(i, {corners_[i].at, corners_[i].at});
  }

  /// The two ends of each neck.
  std::vector<std::array<Point, 2>> necks() const {
    std::vector<std::array<Point, 2>> found;
    std::vector<bool> used(corners_.size());
    for (int i = 0; i < std::ssize(corners_); ++i) {
      const int other = used[i] || !isConcave(i) ? none : nearestAcross(i);
      if (other == none || used[other]) continue;
      found.push_back({corners_[i].at, corners_[other].at});
      for (const int end : {i, other})
        used[end] = used[corners_[end].previous] = used[corners_[end].next] = true;
    }
    return found;
  }

 private:
  struct RingCorner {
    Point at;
    int previous;
    int next;
    int ring;
  };

  void addRing(const geo::Ring& ring) {
    const int first = static_cast<int>(corners_.size());
    const int size = static_cast<int>(ring.size());
    for (int i = 0; i < size; ++i)
      corners_.push_back({ring[i], first + (i + size - 1) % size, first + (i + 1) % size, first});
  }

  Point stepInto(int i) const { return corners_[i].at - corners_[corners_[i].previous].at; }
  bool isConcave(int i) const { return geo::cross(stepInto(i), stepInto(corners_[i].next)) < 0; }

  /// Whether the line from a corner to `p` starts in copper.
  bool looksInwards(int i, Point p) const {
    const Point line = p - corners_[i].at;
    const bool leftOfBefore = geo::cross(stepInto(i), line) > 0;
    const bool leftOfAfter = geo::cross(stepInto(corners_[i].next), line) > 0;
    return isConcave(i) ? leftOfBefore || leftOfAfter : leftOfBefore && leftOfAfter;
  }

  /// Whether the outline strays further than the limit, in x and in y, on its way from one corner to the
  /// other.
  bool straysFar(int from, int to, int RingCorner::*onwards) const {
    bool inX = false;
    bool inY = false;
    for (int i = corners_[from].*onwards; i != to && !(inX && inY); i = corners_[i].*onwards) {
      const Point away = corners_[i].at - corners_[from].at;
      inX = inX || std::abs(away.x) > limit_;
      inY = inY || std::abs(away.y) > limit_;
    }
    return inX && inY;
  }

  bool partsCopper(int a, int b) const {
    return corners_[a].ring != corners_[b].ring ||
           (straysFar(a, b, &RingCorner::next) && straysFar(a, b, &RingCorner::previous) &&
            straysFar(b, a, &RingCorner::next) && straysFar(b, a, &RingCorner::previous));
  }

  int nearestAcross(int i) const {
    const Point at = corners_[i].at;
    int nearest = none;
    double least = geo::real(limit_);
    index_.forEach(Box{at, at}.grown(limit_), [&](int other) {
      const double distance = geo::distance(at, corners_[other].at);
      if (distance > 0 && distance < least && looksInwards(other, at) && partsCopper(i, other)) {
        least = distance;
        nearest = other;
      }
    });
    return nearest;
  }

  Coord limit_;
  std::vector<RingCorner> corners_;
  geo::BoxIndex index_;
};

std::map<BoardNetId, geo::Region> copperByNet(const Obstacles& obstacles, const Wiring& filled,
                                              LayerId layer) {
  std::map<BoardNetId, geo::Region> copper;
  for (const Item& item : obstacles.items())
    if (item.isCopper() && item.kind != ItemKind::art && hasLayer(item.layers, layer))
      append(copper[item.net], knockOutOf(item.shape, 0, 0, geo::defaultCurveError));
  for (const Fill& fill : filled.fills)
    if (fill.layer == layer) copper[obstacles.rules().board().zones[fill.zone].net].push_back(fill.polygon);
  return copper;
}

/// Lists the neck's tracks and vias, and returns the minimum width that holds between the items there.
Coord identify(const Obstacles& obstacles, const Wiring& filled, CopperNeck& neck) {
  const Board& board = obstacles.rules().board();
  std::vector<Item> items;
  obstacles.forEach(Box{neck.at, neck.at}.grown(neck.needed), layerBit(neck.layer), [&](const Item& item) {
    if (!item.isCopper() || item.net != neck.net ||
        !geo::closerThan(item.shape, neck.at, neck.at, neck.needed))
      return;
    items.push_back(item);
    if (item.isWiring()) (item.kind == ItemKind::track ? neck.tracks : neck.vias).push_back(item.index);
  });
  sortUnique(neck.tracks);
  for (const Fill& fill : filled.fills)
    if (fill.layer == neck.layer && board.zones[fill.zone].net == neck.net &&
        geo::contains(fill.polygon, neck.at))
      items.push_back({ItemKind::zone, fill.zone, neck.net, layerBit(neck.layer), {}});
  if (items.empty()) return 0;
  const MergedConstraint ruled = obstacles.rules().valueOf(
      ConstraintKind::connectionWidth, items[0], items.size() > 1 ? &items[1] : nullptr, neck.layer);
  neck.severity = ruled.severity;
  return ruled.ignored() ? 0 : ruled.minOr(board.limits.connectionWidth);
}

}  // namespace

std::vector<Coord> leastConnectionWidths(const Board& board) {
  std::vector<Coord> widths;
  if (board.limits.severityOf("connection_width") == Severity::ignore) return widths;
  if (board.limits.connectionWidth > 0) widths.push_back(board.limits.connectionWidth);
  for (const CustomRule& rule : board.customRules)
    for (const Constraint& constraint : rule.constraints)
      if (constraint.kind == ConstraintKind::connectionWidth && constraint.min > 0)
        widths.push_back(*constraint.min);
  sortUnique(widths);
  return widths;
}

Severity severityOfNeck(const Board& board, Severity ofRule) {
  const Severity ofKind = board.limits.severityOf("connection_width");
  return ofRule == Severity::byKind || ofKind == Severity::ignore ? ofKind : ofRule;
}

std::vector<CopperNeck> findCopperNecks(const Obstacles& obstacles, const Wiring& filled) {
  const Board& board = obstacles.rules().board();
  const std::vector<Coord> widths = leastConnectionWidths(board);
  const Coord forgiven = 2 * (board.limits.curveError + neckTolerance);
  std::vector<CopperNeck> necks;
  if (widths.empty()) return necks;
  for (const LayerId layer : board.layerIds()) {
    for (const auto& [net, pieces] : copperByNet(obstacles, filled, layer)) {
      for (const geo::Polygon& copper : geo::unite(pieces)) {
        for (const Coord needed : widths) {
          if (needed <= forgiven) continue;
          for (const auto& [a, b] : NeckFinder(copper, needed - forgiven).necks()) {
            CopperNeck neck{net,    layer, geo::midpoint(a, b), geo::distance(a, b),
                            needed, b - a, Severity::byKind,    {},
                            {}};
            if (identify(obstacles, filled, neck) == needed) necks.push_back(std::move(neck));
          }
        }
      }
    }
  }
  return necks;
}

}  // namespace tollway::pcb
