#include "engine/board/rules/connectivity.hpp"

#include <map>

#include "engine/base/parallel.hpp"
#include "engine/base/partition.hpp"
#include "engine/base/vectors.hpp"
#include "engine/board/rules/item.hpp"
#include "engine/geometry/polygon_index.hpp"

namespace tollway::pcb {
namespace {

/// Fills that abut were cut along one line, and rounding may leave this between them.
constexpr Coord abutment = 10;
/// Places of a fill that stand for it when the shortest link is sought.
constexpr std::size_t anchorsPerFill = 64;
constexpr std::size_t itemsPerCell = 8;

/// Numbers the pads, tracks, vias, art and fills in one sequence.
struct Conductors {
  int firstTrack;
  int firstVia;
  int firstGraphic;
  int firstFill;
  int count;

  Conductors(const Board& board, const Wiring& wiring)
      : firstTrack(static_cast<int>(board.pads.size())),
        firstVia(firstTrack + static_cast<int>(wiring.tracks.size())),
        firstGraphic(firstVia + static_cast<int>(wiring.vias.size())),
        firstFill(firstGraphic + static_cast<int>(board.art.size())),
        count(firstFill + static_cast<int>(wiring.fills.size())) {}

  int of(const Item& item) const {
    if (item.isPad()) return item.index;
    if (item.kind == ItemKind::art) return firstGraphic + item.index;
    return (item.kind == ItemKind::track ? firstTrack : firstVia) + item.index;
  }
};

/// KiCad joins two fills only where one has a corner in the other: strips that merely cross stay apart.
bool hasCornerIn(const geo::Polygon& polygon, const geo::PolygonIndex& area) {
  bool found = false;
  polygon.forEachSide([&](Point corner, Point) {
    found = found ||
            (area.bounds().grown(abutment).contains(corner) && area.touches(geo::disc(corner, 0), abutment));
  });
  return found;
}

class ConnectivityBuilder {
 public:
  ConnectivityBuilder(const Board& board, const Wiring& wiring)
      : board_(board),
        wiring_(wiring),
        numbers_(board, wiring),
        sets_(numbers_.count),
        items_(fixedItems(board)),
        nets_(board.nets.size()),
        areas_(indexesOf(wiring.fills)) {
    append(items_, itemsOf(wiring));
    for (const Item& item : items_)
      if (item.isCopper() && item.net != noNet) nets_[item.net].items.push_back(&item);
    for (int fill = 0; fill < std::ssize(wiring.fills); ++fill)
      if (const BoardNetId net = board.zones[wiring.fills[fill].zone].net; net != noNet)
        nets_[net].fills.push_back(fill);
    joinJumpers();
    // No set holds two nets, so the threads share none.
    parallelFor(nets_.size(), [&](std::size_t net) { joinFills(nets_[net], joinItems(nets_[net].items)); });
  }

  Connectivity result() {
    Connectivity found;
    std::vector<int> groupOf(numbers_.count, none);
    std::vector<int> numbers;
    for (const BoardNetId net : board_.netIds()) {
      numbers.clear();
      for (const Item* item : nets_[net].items) numbers.push_back(numbers_.of(*item));
      for (const int fill : nets_[net].fills) numbers.push_back(numbers_.firstFill + fill);
      sortUnique(numbers);
      for (const int number : numbers) {
        int& group = groupOf[sets_.find(number)];
        if (group == none) {
          group = static_cast<int>(found.groups.size());
          found.groups.emplace_back().net = net;
        }
        groupOf[number] = group;
      }
    }
    const auto listIn = [&](auto Group::*members, int first, int end) {
      for (int number = first; number < end; ++number)
        if (groupOf[number] != none) (found.groups[groupOf[number]].*members).push_back(number - first);
      return std::vector(groupOf.begin() + first, groupOf.begin() + end);
    };
    found.groupOfPad = listIn(&Group::pads, 0, numbers_.firstTrack);
    found.groupOfTrack = listIn(&Group::tracks, numbers_.firstTrack, numbers_.firstVia);
    found.groupOfVia = listIn(&Group::vias, numbers_.firstVia, numbers_.firstGraphic);
    found.groupOfGraphic = listIn(&Group::graphics, numbers_.firstGraphic, numbers_.firstFill);
    found.groupOfFill = listIn(&Group::fills, numbers_.firstFill, numbers_.count);
    if (!board_.region) return found;
    for (Group& group : found.groups) group.outsideRegion = true;
    for (const Item& item : items_)
      if (item.isCopper() && item.net != noNet && board_.region->meets(geo::boundsOf(item.shape)))
        found.groups[groupOf[numbers_.of(item)]].outsideRegion = false;
    return found;
  }

 private:
  struct NetCopper {
    std::vector<const Item*> items;
    std::vector<int> fills;
  };

  bool apart(int a, int b) { return sets_.find(a) != sets_.find(b); }

  /// Returns an index of them.
  geo::BoxIndex joinItems(const std::vector<const Item*>& items) {
    Box bounds;
    for (const Item* item : items) bounds.include(item->shape.core.front());
    geo::BoxIndex index(bounds, items.size() / itemsPerCell);
    for (int i = 0; i < std::ssize(items); ++i) {
      const Item& item = *items[i];
      const Box box = geo::boundsOf(item.shape);
      index.forEach(box, [&](int earlier) {
        const Item& other = *items[earlier];
        if ((other.layers & item.layers) != 0 && apart(numbers_.of(item), numbers_.of(other)) &&
            geo::closerThan(item.shape, other.shape, item.isWiring() ? 0 : 1))  // a round end must overlap
          sets_.unite(numbers_.of(item), numbers_.of(other));
      });
      index.insert(i, box);
    }
    return index;
  }

  void joinJumpers() {
    std::map<std::pair<int, BoardNetId>, PadId> firstPad;
    for (const PadId index : board_.padIds()) {
      const Pad& pad = board_.pads[index];
      if (pad.jumper != none && pad.net != noNet)
        sets_.unite(firstPad.try_emplace({pad.jumper, pad.net}, index).first->second, index);
    }
  }

  void joinFills(const NetCopper& net, const geo::BoxIndex& index) {
    for (const int i : net.fills) {
      const Fill& fill = wiring_.fills[i];
      const geo::PolygonIndex& area = areas_[i];
      const int number = numbers_.firstFill + i;
      // A final fill's spokes are part of its polygon.
      if (fill.margin > 0)
        for (const PadId pad : fill.spokePads) sets_.unite(number, pad);
      index.forEach(area.bounds().grown(fill.margin), [&](int id) {
        const Item& item = *net.items[id];
        if (hasLayer(item.layers, fill.layer) && apart(number, numbers_.of(item)) &&
            area.touches(item.shape, fill.margin))
          sets_.unite(number, numbers_.of(item));
      });
      for (const int k : net.fills) {
        if (k == i) break;
        const Fill& other = wiring_.fills[k];
        if (other.zone != fill.zone && other.layer == fill.layer && apart(number, numbers_.firstFill + k) &&
            area.touches(areas_[k], abutment) &&
            (hasCornerIn(fill.polygon, areas_[k]) || hasCornerIn(other.polygon, area)))
          sets_.unite(number, numbers_.firstFill + k);
      }
    }
  }

  const Board& board_;
  const Wiring& wiring_;
  Conductors numbers_;
  Partition sets_;
  std::vector<Item> items_;
  std::vector<NetCopper> nets_;
  std::vector<geo::PolygonIndex> areas_;  // by fill
};

std::vector<Point> anchorsOf(const Board& board, const Wiring& wiring, const Group& group) {
  std::vector<Point> anchors;
  anchors.reserve(group.pads.size());
  for (const PadId pad : group.pads) anchors.push_back(board.pads[pad].at);
  for (const int track : group.tracks) {
    anchors.push_back(wiring.tracks[track].a);
    anchors.push_back(wiring.tracks[track].b);
  }
  for (const int via : group.vias) anchors.push_back(wiring.vias[via].at);
  for (const int graphic : group.graphics) anchors.push_back(board.art[graphic].shape.core.front());
  for (const int fill : group.fills) {
    const geo::Ring& ring = wiring.fills[fill].polygon.outer;
    for (std::size_t i = 0; i < ring.size(); i += 1 + ring.size() / anchorsPerFill)
      anchors.push_back(ring[i]);
  }
  return anchors;
}

PadId nearestPadOf(const Board& board, const Group& group, Point to) {
  const auto found = std::ranges::min_element(
      group.pads, {}, [&](PadId pad) { return geo::distance(board.pads[pad].at, to); });
  return found == group.pads.end() ? noPad : *found;
}

/// Prim's algorithm over the groups of one net.
void linkGroups(const Board& board, const Wiring& wiring, const std::vector<const Group*>& groups,
                std::vector<OpenConnection>& open) {
  struct Waiting {
    const Group* group;
    std::vector<Point> anchors;
    double squared = std::numeric_limits<double>::max();  ///< of its distance from the tree
    const Group* from = nullptr;
    std::array<Point, 2> ends = {};
  };
  std::vector<Waiting> waiting;
  waiting.reserve(groups.size());
  for (const Group* group : groups) waiting.push_back({group, anchorsOf(board, wiring, *group)});
  for (std::size_t nearest = 0; !waiting.empty();) {
    std::swap(waiting[nearest], waiting.back());
    const Waiting joined = std::move(waiting.back());
    waiting.pop_back();
    if (joined.from != nullptr) {
      OpenConnection& link = open.emplace_back();
      link.net = joined.group->net;
      link.ends = joined.ends;
      link.pads = {nearestPadOf(board, *joined.from, joined.ends[0]),
                   nearestPadOf(board, *joined.group, joined.ends[1])};
    }
    nearest = 0;
    for (std::size_t i = 0; i < waiting.size(); ++i) {
      Waiting& other = waiting[i];
      for (const Point a : joined.anchors) {
        for (const Point b : other.anchors) {
          const double x = geo::real(a.x - b.x);
          const double y = geo::real(a.y - b.y);
          if (x * x + y * y >= other.squared) continue;
          other.squared = x * x + y * y;
          other.from = joined.group;
          other.ends = {a, b};
        }
      }
      if (other.squared < waiting[nearest].squared) nearest = i;
    }
  }
}

}  // namespace

std::vector<geo::PolygonIndex> indexesOf(const std::vector<Fill>& fills) {
  std::vector<geo::PolygonIndex> areas(fills.size());
  parallelFor(fills.size(),
              [&](std::size_t i) { areas[i] = geo::PolygonIndex(std::span(&fills[i].polygon, 1)); });
  return areas;
}

int Connectivity::openCount() const {
  int open = 0;
  BoardNetId lastNet = noNet;
  for (const Group& group : groups) {
    if (group.needsConnecting()) {
      open += group.net == lastNet ? 1 : 0;
      lastNet = group.net;
    }
  }
  return open;
}

Connectivity findConnectivity(const Board& board, const Wiring& wiring) {
  return ConnectivityBuilder(board, wiring).result();
}

std::vector<OpenConnection> openConnections(const Board& board, const Wiring& wiring) {
  const Connectivity connectivity = findConnectivity(board, wiring);
  std::map<BoardNetId, std::vector<const Group*>> byNet;
  for (const Group& group : connectivity.groups)
    if (group.needsConnecting()) byNet[group.net].push_back(&group);
  std::vector<OpenConnection> open;
  for (const auto& [net, groups] : byNet)
    if (groups.size() > 1) linkGroups(board, wiring, groups, open);
  return open;
}

}  // namespace tollway::pcb
