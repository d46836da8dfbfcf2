#include <fmt/core.h>

#include "engine/board/check/rule_checks.hpp"
#include "engine/geometry/box_index.hpp"

namespace tollway::pcb {
namespace {

/// A bound from below on the way between two shapes round one ring of the outline; 0 if the straight line
/// does not cross it. The way passes one of the ring's two runs between the crossings, so it is at least as
/// long as the way by that run's furthest corner.
double detourRound(const geo::Ring& ring, const Shape& first, const Shape& second,
                   const geo::ClosestPoints& line) {
  std::vector<std::size_t> crossed;
  for (std::size_t i = 0; i < ring.size(); ++i)
    if (geo::segmentsMeet(ring[i], ring[(i + 1) % ring.size()], line.onFirst, line.onSecond))
      crossed.push_back(i);
  if (crossed.size() != 2) return 0;
  std::array<double, 2> ways{};
  for (std::size_t i = 0; i < ring.size(); ++i) {
    double& way = ways[i > crossed[0] && i <= crossed[1] ? 0 : 1];
    way = std::max(way, geo::distance(first, ring[i]) + geo::distance(second, ring[i]));
  }
  return std::min(ways[0], ways[1]);
}

double surfaceDistance(const Board& board, const Shape& first, const Shape& second) {
  const geo::ClosestPoints line = geo::closestPoints(first, second);
  double distance = geo::distance(first, second);
  for (const geo::Polygon& polygon : board.outline) {
    distance = std::max(distance, detourRound(polygon.outer, first, second, line));
    for (const geo::Ring& hole : polygon.holes)
      distance = std::max(distance, detourRound(hole, first, second, line));
  }
  return distance;
}

/// What KiCad counts: pads, wiring, the sides of fills, and drawings that belong to no part.
std::vector<Item> creepageItems(const Board& board, const Wiring& filled) {
  std::vector<Item> items = fixedItems(board);
  append(items, itemsOf(filled));
  std::erase_if(items, [&](const Item& item) {
    if (item.kind == ItemKind::art) return board.art[item.index].text || board.art[item.index].part != none;
    return item.kind == ItemKind::padHole ? !board.pads[item.index].copper.empty() : !item.isCopper();
  });
  for (const Fill& fill : filled.fills) {
    fill.polygon.forEachSide([&](Point a, Point b) {
      items.push_back({ItemKind::zone,
                       fill.zone,
                       board.zones[fill.zone].net,
                       layerBit(fill.layer),
                       {{a, b}, fill.margin}});
    });
  }
  return items;
}

/// The shortest way found between two nets on a layer.
struct CreepagePath {
  MergedConstraint allowed;
  double length = 0;
  const Item* first = nullptr;
  const Item* second = nullptr;
};

void shorten(const Board& board, CreepagePath& path, const Item& first, const Item& second) {
  if (path.length <= 0 || !geo::closerThan(first.shape, second.shape, geo::nearest(path.length) + 1)) return;
  const double length = std::round(surfaceDistance(board, first.shape, second.shape));
  const bool tieWithWiring =
      path.first != nullptr && length == path.length && (first.isWiring() || second.isWiring());
  if (length < path.length || tieWithWiring) path = {path.allowed, length, &first, &second};
}

Coord largestCreepage(const Board& board) {
  Coord most = 0;
  for (const CustomRule& rule : board.customRules)
    for (const Constraint& constraint : rule.constraints)
      if (constraint.kind == ConstraintKind::creepage) most = std::max(most, constraint.min.value_or(0));
  return most;
}

}  // namespace

std::vector<Violation> findCreepageViolations(const Rules& rules, const Wiring& filled) {
  if (!rules.has(ConstraintKind::creepage)) return {};
  const Board& board = rules.board();
  const std::vector<Item> items = creepageItems(board, filled);
  geo::BoxIndex index(boundsOf(board), items.size());
  for (int i = 0; i < std::ssize(items); ++i) index.insert(i, geo::boundsOf(items[i].shape));
  const Coord reach = largestCreepage(board);
  std::map<std::tuple<BoardNetId, BoardNetId, LayerId>, CreepagePath> paths;
  for (const Item& item : items) {
    index.forEach(
        geo::boundsOf(item.shape).grown(reach),
        [&](int id) {
          const Item& other = items[id];
          for (LayerMask shared = other.net > item.net ? item.layers & other.layers : 0; shared != 0;
               shared &= shared - 1) {
            const auto [entry, isNew] = paths.try_emplace({item.net, other.net, firstLayer(shared)});
            CreepagePath& path = entry->second;
            if (isNew) {
              path.allowed = rules.creepage(item.net, other.net, firstLayer(shared));
              path.length = path.allowed.ignored() ? 0 : geo::real(path.allowed.minOr(0));
            }
            shorten(board, path, item, other);
          }
        });
  }
  std::vector<Violation> violations;
  for (auto& [key, path] : paths) {
    if (path.first == nullptr) continue;
    if (path.second->isWiring()) std::swap(path.first, path.second);
    if (!path.first->isWiring() && path.first->kind != ItemKind::zone && path.second->kind != ItemKind::zone)
      continue;
    violations.push_back(violationOf(
        board, "creepage", {path.first, path.second},
        geo::closestPoints(path.first->shape, path.second->shape).onFirst,
        fmt::format("is {} from {} over the surface of {}, and needs {}", describeLength(path.length),
                    describe(board, *path.second), board.layers[std::get<2>(key)].name,
                    describeLength(geo::real(path.allowed.minOr(0)))),
        path.allowed.severity));
  }
  return violations;
}

}  // namespace tollway::pcb
