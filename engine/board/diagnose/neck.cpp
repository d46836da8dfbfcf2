// The centre lines of two nets' tracks stay a width and a clearance apart. So do the points at which they
// cross a line, and counting how many such points fit along it bounds the nets that can cross, wherever the
// line runs.
#include "engine/board/diagnose/neck.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <bit>
#include <map>
#include <set>

#include "engine/base/words.hpp"

namespace tollway::pcb {
namespace {

constexpr Coord remedyPrecision = 2 * geo::micrometre;
/// In a neck that cannot hold all its nets, one place in this many is left empty: a router packs a neck to
/// its limit slowly if at all.
constexpr int spareShare = 3;

/// The least demanding of the nets that must cross.
struct Traffic {
  const Rules* rules = nullptr;
  std::vector<BoardNetId> kinds;  ///< one net of each class of rules
  LayerMask layers = 0;
  Coord width = geo::maxCoord;
  Coord clearance = geo::maxCoord;
  Coord relief = 0;  ///< suppose that every clearance were less by this

  Coord keepAway(const Item& item, LayerId layer) const {
    Coord least = geo::maxCoord;
    for (const BoardNetId net : kinds) least = std::min(least, rules->trackKeepAway(net, width, layer, item));
    return least == unconstrained ? least : std::max(least - relief, std::min(least, width / 2));
  }
};

Traffic trafficOf(const Rules& rules, std::span<const BoardNetId> nets, const FabLimits& fab,
                  Probe (*probeOf)(const Rules&, BoardNetId, const FabLimits&)) {
  Traffic traffic{&rules};
  std::map<int, int> seen;
  std::vector<BoardNetId>
      samples;  // two nets of a class give the clearance within it, and a pair may come closer
  for (const BoardNetId net : nets) {
    const Probe probe = probeOf(rules, net, fab);
    traffic.layers |= probe.layers;
    traffic.width = std::min(traffic.width, probe.width);
    if (++seen[rules.ruleClass(net)] == 1 || rules.pairOf(net) != none) traffic.kinds.push_back(net);
    if (seen[rules.ruleClass(net)] <= 2 || rules.pairOf(net) != none) samples.push_back(net);
  }
  for (const BoardNetId a : samples) {
    for (const BoardNetId b : samples) {
      for (const LayerId layer : rules.board().layerIds())
        if (a != b || nets.size() == 1)
          traffic.clearance = std::min(traffic.clearance, rules.trackClearance(a, a == b ? noNet : b, layer));
    }
  }
  traffic.clearance = std::max<Coord>(traffic.clearance, 0);
  return traffic;
}

/// Each segment starts where the one before it ends, until a loop closes.
std::vector<LineSegment> chained(const std::vector<LineSegment>& line) {
  std::multimap<Point, std::size_t> endingAt;
  for (std::size_t i = 0; i < line.size(); ++i)
    for (const Point end : line[i]) endingAt.emplace(end, i);
  std::vector<bool> used(line.size());
  std::vector<LineSegment> chain;
  while (!endingAt.empty()) {
    auto next = chain.empty() ? endingAt.end() : endingAt.lower_bound(chain.back()[1]);
    if (next == endingAt.end() || next->first != chain.back()[1]) next = endingAt.begin();
    const auto [start, index] = *next;
    endingAt.erase(next);
    if (!used[index]) chain.push_back({start, line[index][0] + line[index][1] - start});
    used[index] = true;
  }
  return chain;
}

class Neck {
 public:
  Neck(const WiredBoard& wired, const std::vector<LineSegment>& line, Coord widest)
      : wired_(wired), line_(line) {
    const Coord reach = wired.obstacles.rules().maxClearance() + widest;
    for (const LineSegment& segment : line) {
      std::vector<const Item*>& near = near_.emplace_back();
      wired.obstacles.forEach(Box::around(segment[0], segment[1]).grown(reach), everyLayer,
                              [&](const Item& item) {
                                if (geo::closerThan(item.shape, segment[0], segment[1], reach))
                                  near.push_back(&item);
                              });
    }
  }

  /// A net with copper on the line could cross by it, and keeps no clearance from it.
  std::set<BoardNetId> netsOnTheLine(Coord width) const {
    std::set<BoardNetId> nets;
    for (std::size_t i = 0; i < line_.size(); ++i) {
      for (const Item* item : near_[i])
        if (geo::closerThan(item->shape, line_[i][0], line_[i][1], width / 2 + proofTolerance))
          nets.insert(item->net);
    }
    return nets;
  }

  /// Stops counting these nets' copper as an obstacle, since each may cross its own.
  void admit(const std::vector<BoardNetId>& nets) {
    for (std::vector<const Item*>& near : near_)
      std::erase_if(
          near, [&](const Item* item) { return std::ranges::count(nets, item->net) != 0; });
  }

  /// At most how many tracks can cross, counted no further than `enough`. `gates` gets the segments that they
  /// use.
  int capacity(const Traffic& traffic, int enough, std::set<std::size_t>* gates = nullptr) const {
    const double pitch = geo::real(
        std::max(traffic.width + traffic.clearance - traffic.relief - proofTolerance, proofTolerance));
    int count = 0;
    for (const LayerId layer : wired_.board.layerIds()) {
      double at = 0;  // the first place along this segment that is far enough from the last track
      for (std::size_t i = 0; i < line_.size() && hasLayer(traffic.layers, layer); ++i) {
        if (i > 0 && line_[i][0] != line_[i - 1][1]) at = 0;
        const double length = geo::distance(line_[i][0], line_[i][1]);
        while (at <= length && count < enough) {
          const double lacking = clearanceDeficit(
              traffic, i, layer, line_[i][0] + geo::withLength(line_[i][1] - line_[i][0], at));
          const bool fits = lacking <= geo::real(proofTolerance);
          at += fits ? pitch : lacking;
          count += static_cast<int>(fits);
          if (fits && gates != nullptr) gates->insert(i);
        }
        at -= length;
      }
    }
    return count;
  }

  /// What a segment starts or ends on.
  const Item* itemAt(std::size_t segment, int end) const {
    const auto away = [&](const Item* item) { return geo::distance(item->shape, line_[segment][end]); };
    return near_[segment].empty() ? nullptr : std::ranges::min(near_[segment], {}, away);
  }

 private:
  /// No centre line may lie within this distance of `place`; 0 if one may lie there.
  double clearanceDeficit(const Traffic& traffic, std::size_t segment, LayerId layer, Point place) const {
    double most = 0;
    for (const Item* item : near_[segment])
      if (hasLayer(item->layers, layer))
        most = std::max(most, geo::real(traffic.keepAway(*item, layer)) - geo::distance(item->shape, place));
    if (!wired_.obstacles.onBoard(place))
      most = std::max(most, geo::real(std::max(traffic.width / 2, 2 * proofTolerance)));
    return most;
  }

  const WiredBoard& wired_;
  const std::vector<LineSegment>& line_;
  std::vector<std::vector<const Item*>> near_;
};

/// The least change, up to `most`, for which `fits` holds.
template <class Fits>
std::optional<Coord> minChange(Coord most, Fits fits) {
  if (most <= 0 || !fits(most)) return std::nullopt;
  for (Coord tooLittle = 0; most - tooLittle > remedyPrecision;) {
    const Coord middle = (tooLittle + most) / 2;
    (fits(middle) ? most : tooLittle) = middle;
  }
  return most;
}

std::vector<std::string> neckRemedies(const Board& board, const Neck& neck, const Traffic& traffic,
                                      int demand) {
  const auto fits = [&](Coord narrower, Coord closer, LayerMask more) {
    Traffic changed = traffic;
    changed.width -= narrower;
    changed.relief = closer;
    changed.layers |= more;
    return neck.capacity(changed, demand) >= demand;
  };
  std::vector<std::string> found;
  if (const auto less = minChange(traffic.width - finestTrack, [&](Coord by) { return fits(by, 0, 0); }))
    found.push_back("tracks of " + describeAtMost(traffic.width - *less));
  if (const auto less = minChange(traffic.clearance - finestTrack, [&](Coord by) { return fits(0, by, 0); }))
    found.push_back("a clearance of " + describeAtMost(traffic.clearance - *less));
  for (const LayerId layer : board.layerIds()) {
    if (hasLayer(traffic.layers, layer) || !fits(0, 0, layerBit(layer))) continue;
    found.push_back("tracks on " + board.layers[layer].name + " too");
    break;
  }
  return found;
}

std::string nameOfSide(const Board& board, const Item* item) {
  if (item == nullptr) return "open space";
  const Pad* pad = padOf(board, *item);
  return pad == nullptr || pad->part == none ? describe(board, *item) : board.parts[pad->part].reference;
}

/// "between U3 and the board's edge at (1, 2) mm", for the longest of the gates.
std::string placeOfNeck(const Board& board, const Neck& neck, const std::vector<LineSegment>& line,
                        const std::set<std::size_t>& gates) {
  const std::size_t main =
      std::ranges::max(gates, {}, [&](std::size_t i) { return geo::distance(line[i][0], line[i][1]); });
  const std::string first = nameOfSide(board, neck.itemAt(main, 0));
  const std::string second = nameOfSide(board, neck.itemAt(main, 1));
  const std::string others = gates.size() == 1   ? ""
                             : gates.size() == 2 ? " or one other gap"
                                                 : fmt::format(" or {} other gaps", gates.size() - 1);
  return fmt::format("{} at {}{}",
                     first == second ? "a neck in " + first : "between " + first + " and " + second,
                     describe(geo::midpoint(line[main][0], line[main][1])), others);
}

std::vector<BoardNetId> netsThatCross(std::span<const LineSegment> line, std::span<const BoardNetId> nets,
                                      std::span<const std::vector<Point>> terminals,
                                      const std::set<BoardNetId>& exempt) {
  Box box;
  for (const LineSegment& segment : line) box.include(Box::around(segment[0], segment[1]));
  std::vector<BoardNetId> crossing;
  for (std::size_t i = 0; i < nets.size(); ++i) {
    const auto apart = [&](Point place) {
      return (box.contains(place) || box.contains(terminals[i][0])) &&
             separates(line, terminals[i][0], place);
    };
    if (!exempt.contains(nets[i]) && std::ranges::any_of(terminals[i], apart)) crossing.push_back(nets[i]);
  }
  return crossing;
}

/// Leaving out the nets with fewest pads loses least.
std::vector<BoardNetId> smallestNets(const Board& board, std::vector<BoardNetId> nets, int count) {
  const std::vector<std::vector<PadId>> pads = padsByNet(board);
  std::ranges::stable_sort(nets, {}, [&](BoardNetId net) { return pads[net].size(); });
  nets.resize(count);
  return nets;
}

}  // namespace

bool separates(std::span<const LineSegment> line, Point a, Point b) {
  const auto crossesRayFrom = [](const LineSegment& segment, Point place) {
    const auto [low, high] = std::ranges::minmax(segment, {}, &Point::y);
    return low.y <= place.y && place.y < high.y && geo::cross(high - low, place - low) > 0;
  };
  bool odd = false;
  for (const LineSegment& segment : line)
    odd = odd != (crossesRayFrom(segment, a) != crossesRayFrom(segment, b));
  return odd;
}

std::optional<Obstruction> examineNeck(const WiredBoard& wired, std::vector<LineSegment> line,
                                       const FabLimits& fab, std::span<const BoardNetId> nets,
                                       std::span<const std::vector<Point>> terminals) {
  const Board& board = wired.board;
  const Rules& rules = wired.obstacles.rules();
  line = chained(line);
  const Coord width = std::ranges::max(board.classes, {}, &NetClass::width).width;
  Neck neck(wired, line, width);
  Obstruction found{.nets = netsThatCross(line, nets, terminals, neck.netsOnTheLine(width))};
  const int demand = static_cast<int>(found.nets.size());
  if (demand == 0) return std::nullopt;
  neck.admit(found.nets);
  const Traffic traffic = trafficOf(rules, found.nets, fab, classProbe);
  std::set<std::size_t> gates;
  const int capacity = neck.capacity(traffic, demand, &gates);
  if (capacity >= demand) return std::nullopt;

  const Rules stated(board);
  found.proved = neck.capacity(trafficOf(stated, found.nets, fab, smallestLegalProbe), demand) < demand;
  if (neck.capacity(trafficOf(rules, found.nets, fab, narrowestProbe), demand) < demand)
    found.surplus = smallestNets(board, found.nets, demand - capacity + capacity / spareShare);
  if (capacity > 0) {
    std::vector<std::string> names;
    for (const BoardNetId net : found.nets) names.push_back(board.nets[net].name);
    found.reason =
        fmt::format("these {} nets must pass {}, where {} {} at {} wide and {} apart: {}", demand,
                    placeOfNeck(board, neck, line, gates), capacity, capacity == 1 ? "fits" : "fit",
                    describeAbout(traffic.width), describeAbout(traffic.clearance), listOf(names, 12));
    std::vector<std::string> remedies = neckRemedies(board, neck, traffic, demand);
    const int perLayer = (demand - capacity - 1) / std::popcount(traffic.layers) + 1;
    remedies.push_back("up to " + describeAbout(perLayer * (traffic.width + traffic.clearance)) +
                       " more room");
    found.remedy = "there would be room for all with " + alternatives(remedies);
    for (const std::size_t gate : gates) found.evidence.push_back(markAlong(line[gate]));
  }
  found.line = std::move(line);
  return found;
}

}  // namespace tollway::pcb
