#include "engine/board/search/path_search.hpp"

#include <bit>
#include <climits>
#include <utility>

namespace tollway::pcb {
namespace {

constexpr Cost maxPathCost = Cost{1} << 30;
/// Expansions that one side makes before the other has its turn.
constexpr int expansionsPerTurn = 32;
/// Once both sides have closed one node, the search goes on for this share of its work so far. That holds too
/// where their meeting was no cheaper than the path to beat.
constexpr int patiencePercent = 25;

/// A distance field takes about as long as one expansion for each so many of its nodes.
constexpr std::int64_t nodesPerExpansion = 64;
/// The straight line gets this share of a field's time, and these expansions more.
constexpr std::int64_t straightShare = 12;
constexpr std::int64_t straightExpansions = 48;
/// A search with a path to beat gives up once it has taken as long as so many fields.
constexpr std::int64_t fieldsAstray = 4;

/// Marks an item of the queue that stands for the vias from its site.
constexpr std::uint64_t viaItem = std::uint64_t{1} << 40;

unsigned flag(bool value) { return value ? 1 : 0; }

std::uint64_t packSite(GridSite site) {
  return static_cast<std::uint64_t>(site.x) | static_cast<std::uint64_t>(site.y) << 16 |
         std::uint64_t{site.layer} << 32;
}

GridSite unpackSite(std::uint64_t item) {
  return GridSite::at(static_cast<int>(item & 0xffff), static_cast<int>(item >> 16 & 0xffff),
                      static_cast<int>(item >> 32 & 0xff));
}

}  // namespace

bool BoardPathSearch::find(const BoardCostModel& costModel, const CongestionCost& congestion,
                           const SeedSet& from, const SeedSet& to, const SearchLimits& limits,
                           std::vector<GridStep>& path) {
  costModel_ = &costModel;
  congestion_ = &congestion;
  const Window& window = limits.window;
  const GridLayerMask layers = layersWorthSearching(limits);
  const std::int64_t fieldWork = std::int64_t{window.right - window.left + 1} *
                                 (window.bottom - window.top + 1) * std::popcount(layers) / nodesPerExpansion;
  // The field knows neither guides nor corners, which a rule on their shape makes dear.
  const std::int64_t budget = congestion.followsGuide() || costModel.branchesAtTerminals
                                  ? INT32_MAX
                                  : fieldWork / straightShare + straightExpansions;
  const int steps = std::max(std::abs(from.aim.x - to.aim.x), std::abs(from.aim.y - to.aim.y));
  const bool confined =
      limits.corridor != nullptr && !costModel.branchesAtTerminals;  // only the field heeds it
  if (confined || 2 * steps > budget || !searchFromBothEnds(from, to, limits, budget)) {
    expansions_ += fieldWork;
    if (!searchDownField(from, to, limits, layers) && limits.corridor != nullptr) {
      expansions_ += fieldWork;
      searchDownField(from, to, {.window = window, .bound = limits.bound}, layers);
    }
    // The field may have missed a way that is very narrow or very dear.
    if (!met_ && limits.bound == infiniteCost) searchFromBothEnds(from, to, limits, INT32_MAX);
  }
  if (met_) retrace(path);
  return met_;
}

/// Judges each layer by a few places in the window.
GridLayerMask BoardPathSearch::layersWorthSearching(const SearchLimits& limits) const {
  constexpr int samples = 4;
  const Window& window = limits.window;
  GridLayerMask layers = 0;
  for (const GridLayer layer : lattice_.layerIds()) {
    int planes = 0;
    bool worth = false;
    for (int i = 0; i < samples * samples && !worth; ++i) {
      const GridSite site = GridSite::at(
          window.left + (window.right - window.left) * (2 * (i % samples) + 1) / (2 * samples),
          window.top + (window.bottom - window.top) * (2 * (i / samples) + 1) / (2 * samples), layer);
      const bool plane =
          costModel_->pourWeights[blockages_.pours()[lattice_.node(site)]] >= costModel_->planeWeight;
      planes += plane ? 1 : 0;
      worth = !plane && blockages_.ownerAt(0, site) != nobody;
    }
    if (worth || planes == 0 || (limits.planeLayers >> layer & 1) != 0) layers |= 1U << layer;
  }
  return layers;
}

void BoardPathSearch::begin(const SearchLimits& limits) {
  window_ = limits.window;
  width_ = window_.right - window_.left + 1;
  area_ = width_ * (window_.bottom - window_.top + 1);
  if (const std::size_t needed = 2 * area_ * lattice_.layers(); labels_.size() < needed) {
    if (labels_.capacity() < needed) labels_ = std::vector<MazeLabel>();  // stale labels need no copying
    labels_.reserve(std::bit_ceil(needed));
    labels_.resize(needed);
  }
  if (--visit_ == 0) {
    std::ranges::fill(labels_, MazeLabel{});
    visit_ = MazeLabel::staleVisit - 1;
  }
  barring_ = congestion_->barsAny();
  for (int heading = 0; heading < headings; ++heading) {
    nodeStride_[heading] = headingY[heading] * lattice_.columns() + headingX[heading];
    slotStride_[heading] = 2 * (headingY[heading] * static_cast<std::ptrdiff_t>(width_) + headingX[heading]);
  }
  astarWeight_ = limits.astarWeight;
  cheapestVia_ = costModel_->vias.empty() ? 0 : std::ranges::min(costModel_->vias, {}, &ViaOption::cost).cost;
  best_ = static_cast<std::uint32_t>(std::clamp<Cost>(limits.bound, 0, maxPathCost));
  met_ = false;
}

/// Returns false if it has spent its budget without a verdict.
[[gnu::flatten]] bool BoardPathSearch::searchFromBothEnds(const SeedSet& from, const SeedSet& to,
                                                          const SearchLimits& limits, std::int64_t budget) {
  constexpr Estimate by = Estimate::StraightLine;
  begin(limits);
  for (int side = 0; side < 2; ++side) {
    const SeedSet& other = side == 0 ? to : from;
    fronts_[side].queue.clear();
    fronts_[side].aim = other.aim;
    fronts_[side].aimLayers = other.layers;
    for (const Seed& seed : (side == 0 ? from : to).seeds) {
      const MazeLabel label(visit_, seed.cost, seeded, maxWireTypes);
      if (window_.contains(seed.site) && label.beats(labels_[slot(seed.site) + side]))
        offer<by>(side, seed.site, slot(seed.site), label);
    }
  }
  const std::int64_t start = expansions_;
  const int headStart = 2 * octileCost(from.aim.x - to.aim.x, from.aim.y - to.aim.y) / straightCost;
  std::int64_t deadline = INT64_MAX;
  std::int64_t turnEnd = start + headStart + expansionsPerTurn;
  for (int side = 0; expansions_ < deadline;) {
    if (expansions_ - start > budget) return false;
    if (expansions_ >= turnEnd) {
      side ^= 1;
      turnEnd = expansions_ + expansionsPerTurn;
    }
    BucketQueue& queue = fronts_[side].queue;
    if (queue.empty()) return true;
    // Only the first side aims at all of the other set, so only its keys say that nothing is cheaper.
    if (queue.floor() >= best_ && side == 0 && met_) return true;
    const std::uint64_t item = queue.pop();
    const GridSite site = unpackSite(item);
    const std::size_t at = slot(site);
    if ((item & viaItem) != 0) {
      viaFrom<by>(side, site, at);
      continue;
    }
    if (!labels_[at + side].open()) continue;
    labels_[at + side].close();
    ++expansions_;
    const MazeLabel other = labels_[at + (side ^ 1)];
    if (known(other) && !other.open() && (met_ || best_ < maxPathCost) && deadline == INT64_MAX)
      deadline = expansions_ + (expansions_ - start) * patiencePercent / 100 + expansionsPerTurn;
    if (site.x > window_.left && site.x < window_.right && site.y > window_.top && site.y < window_.bottom)
      expand<by>(side, site, at);
  }
  return true;
}

/// Returns whether it found a path that is cheaper than the bound. It takes the first that it comes to.
[[gnu::flatten]] bool BoardPathSearch::searchDownField(const SeedSet& from, const SeedSet& to,
                                                       const SearchLimits& limits, GridLayerMask layers) {
  constexpr Estimate by = Estimate::Field;
  constexpr int side = 1;
  begin(limits);
  const Window inner = {window_.left + 1, window_.top + 1, window_.right - 1, window_.bottom - 1};
  if (!field_.measure(
          {*costModel_, *congestion_, inner, layers, to.seeds, from.seeds, limits.bound, limits.corridor}))
    return false;
  const std::uint32_t bound = std::exchange(best_, maxPathCost);
  BucketQueue& queue = fronts_[side].queue;
  queue.clear();
  for (const int end : {0, 1}) {
    for (const Seed& seed : (end == 0 ? from : to).seeds) {
      const MazeLabel label(visit_, seed.cost, seeded, maxWireTypes);
      if (!inner.contains(seed.site) || !label.beats(labels_[slot(seed.site) + end])) continue;
      if (end == side)
        offer<by>(side, seed.site, slot(seed.site), label);
      else
        labels_[slot(seed.site)] = label;
    }
  }
  // Where the field shows a way that the nodes do not have, the search must look for another.
  const std::int64_t last = limits.bound == infiniteCost
                                ? INT64_MAX
                                : expansions_ + fieldsAstray * (static_cast<std::int64_t>(area_) *
                                                                    lattice_.layers() / nodesPerExpansion +
                                                                2 * straightExpansions);
  while (!queue.empty() && queue.floor() < best_ && expansions_ < last) {
    const std::uint64_t item = queue.pop();
    const GridSite site = unpackSite(item);
    const std::size_t at = slot(site);
    if ((item & viaItem) != 0) {
      viaFrom<by>(side, site, at);
    } else if (labels_[at + side].open()) {
      labels_[at + side].close();
      ++expansions_;
      expand<by>(side, site, at);
    }
  }
  met_ = met_ && best_ < bound;
  return met_;
}

/// The label must beat the one that the node has. `toll` is what it has paid for this node.
template <BoardPathSearch::Estimate By>
inline void BoardPathSearch::offer(int side, GridSite site, std::size_t at, MazeLabel label, int toll) {
  if constexpr (By == Estimate::Field) {
    const int distance = field_.at(site);
    if (distance == DistanceField::unreached) return;
    labels_[at + side] = label;
    // The field counts the toll of the node by which a block is left.
    fronts_[side].queue.push(label.cost() + std::max(distance - toll, 0), packSite(site));
    if (known(labels_[at + (side ^ 1)])) meet(site, at);
    return;
  }
  Front& front = fronts_[side];
  const int distance = octileCost(site.x - front.aim.x, site.y - front.aim.y);
  const int via = (front.aimLayers >> site.layer & 1) != 0 ? 0 : cheapestVia_;
  const bool facing = known(labels_[at + (side ^ 1)]);
  if (label.cost() + (side == 0 && !facing ? distance + via : 0) >= best_) return;
  labels_[at + side] = label;
  front.queue.push(label.cost() + distance * astarWeight_ / plainWeight + via, packSite(site));
  if (facing) meet(site, at);
}

void BoardPathSearch::meet(GridSite site, std::size_t at) {
  const MazeLabel first = labels_[at];
  const MazeLabel second = labels_[at + 1];
  std::uint32_t cost = first.cost() + second.cost();
  if (first.from() < headings && second.from() < headings) {
    const int turn = turnBetween(first.from(), second.from() ^ 4);
    if (turn > 2) return;
    cost += costModel_->turnCosts[turn];
    if (first.wireType() == second.wireType())  // both sides have paid its toll
      cost -= congestion_->toll(blockages_.place(first.wireType(), site));
  } else if (first.from() != seeded && second.from() != seeded &&
             std::min(first.from(), second.from()) >= headings) {
    return;  // holes may not be stacked
  }
  if (cost < best_) {
    best_ = cost;
    meeting_ = site;
    met_ = true;
  }
}

/// Offers the steps that turn by these eighths. Returns whether all were open and free of tolls. It prices
/// them all before it branches on any, because which ones are worth offering cannot be predicted.
template <BoardPathSearch::Estimate By, int Count>
inline bool BoardPathSearch::stepFrom(int side, GridSite site, std::size_t at, const TrackOption& track,
                                      std::array<int, Count> turns) {
  const MazeLabel label = labels_[at + side];
  const CongestionCost& congestion = *congestion_;
  const Owner* owners = blockages_.owners();
  const std::uint8_t* pour = blockages_.pours() + lattice_.node(site);
  const std::uint32_t here = track.wireType * lattice_.nodes() + lattice_.node(site);
  int entry = 0;
  if (label.wireType() != track.wireType) {
    entry = congestion.toll(here);
    if (entry >= impassable || !isOpenTo(owners[here], track.owner) || congestion.barred(here)) return false;
  }
  const bool headed = label.from() < headings;
  const unsigned walls = blockages_.walls()[here];
  std::array<MazeLabel, Count> offers;
  std::array<int, Count> tolls{};
  unsigned better = 0;
  unsigned hindered = entry;
#pragma GCC unroll 8
  for (int i = 0; i < Count; ++i) {
    const int heading = (label.from() + turns[i]) & 7;
    const std::uint32_t there = here + nodeStride_[heading];
    const int step = costModel_->stepCost(track, site.layer, heading, pour[nodeStride_[heading]]);
    const int toll = tolls[i] = congestion.toll(there);
    const unsigned shut = (walls >> heading & 1) | flag(!isOpenTo(owners[there], track.owner)) |
                          flag(step == 0) | flag(toll >= impassable) |
                          flag(barring_ && congestion.barred(there));
    const int turn = headed ? costModel_->turnCosts[std::min(std::abs(turns[i]), 2)] : 0;
    offers[i] = MazeLabel(visit_, label.cost() + entry + step + turn + toll, heading, track.wireType);
    better |= (flag(offers[i].beats(labels_[at + slotStride_[heading] + side])) & ~shut) << i;
    hindered |= shut | toll;
  }
  for (; better != 0; better &= better - 1) {
    const MazeLabel best = offers[std::countr_zero(better)];
    offer<By>(side, site.moved(best.from()), at + slotStride_[best.from()], best,
              tolls[std::countr_zero(better)]);
  }
  return hindered == 0;
}

template <BoardPathSearch::Estimate By>
inline void BoardPathSearch::expand(int side, GridSite site, std::size_t at) {
  const MazeLabel label = labels_[at + side];
  for (const TrackOption& track : costModel_->tracks) {
    if (track.onlyWhereTight && !blockages_.tight(lattice_.cell(site), BlockageMap::ForTracks)) break;
    if (label.from() >= headings) {
      if (stepFrom<By, headings>(side, site, at, track, {0, 1, 2, 3, 4, 5, 6, 7})) break;
    } else {
      // In the open, a right angle or a narrower track never pays.
      if (stepFrom<By, 3>(side, site, at, track, {-1, 1, 0})) break;
      stepFrom<By, 2>(side, site, at, track, {-2, 2});
    }
  }
  if (!costModel_->vias.empty() && (label.from() < headings || label.from() == seeded))
    queueVias<By>(side, site, label);
}

/// Most vias are too expensive ever to be popped, so they wait in the queue as one item.
template <BoardPathSearch::Estimate By>
inline void BoardPathSearch::queueVias(int side, GridSite site, MazeLabel label) {
  Front& front = fronts_[side];
  int beyond = DistanceField::unreached;
  if constexpr (By == Estimate::Field) {
    for (const GridLayer layer : lattice_.layerIds())
      if (layer != site.layer) beyond = std::min(beyond, field_.at(GridSite::at(site.x, site.y, layer)));
    if (beyond == DistanceField::unreached) return;
  } else {
    const int distance = octileCost(site.x - front.aim.x, site.y - front.aim.y);
    const int back = front.aimLayers == 1U << site.layer ? cheapestVia_ : 0;
    if (label.cost() + cheapestVia_ + (side == 0 ? distance + back : 0) >= best_) return;
    beyond = back + distance * astarWeight_ / plainWeight;
  }
  const GridNode cell = lattice_.cell(site);
  int cost = INT_MAX;
  for (const ViaOption& via : costModel_->vias) {
    const std::uint32_t place = blockages_.base(via.wireType) + cell;
    if (isOpenTo(blockages_.owners()[place], via.owner))
      cost = std::min(cost, via.cost + congestion_->toll(place));
  }
  if (cost < impassable && label.cost() + cost < best_)
    front.queue.push(label.cost() + cost + beyond, packSite(site) | viaItem);
}

template <BoardPathSearch::Estimate By>
void BoardPathSearch::viaFrom(int side, GridSite site, std::size_t at) {
  const GridNode cell = lattice_.cell(site);
  for (const ViaOption& via : costModel_->vias) {
    if (site.layer < via.top || site.layer > via.bottom ||
        (via.onlyWhereTight && !blockages_.tight(cell, BlockageMap::ForVias)))
      continue;
    const std::uint32_t place = blockages_.base(via.wireType) + cell;
    if (!isOpenTo(blockages_.owners()[place], via.owner) || congestion_->barred(place)) continue;
    const int toll = congestion_->toll(place);
    if (toll >= impassable) continue;
    const MazeLabel label(visit_, labels_[at + side].cost() + via.cost + toll, headings + site.layer,
                          via.wireType);
    for (GridLayer layer = via.top; layer <= via.bottom; ++layer) {
      const GridSite next = GridSite::at(site.x, site.y, layer);
      if (label.beats(labels_[slot(next) + side])) offer<By>(side, next, slot(next), label);
    }
  }
}

void BoardPathSearch::retrace(std::vector<GridStep>& path) const {
  const auto before = [](GridSite site, MazeLabel label) {
    return label.from() < headings ? site.moved(label.from() ^ 4)
                                   : GridSite::at(site.x, site.y, label.from() - headings);
  };
  path.clear();
  for (GridSite site = meeting_;;) {
    const MazeLabel label = labels_[slot(site)];
    path.push_back({site, label.from() == seeded ? WireTypeId{0} : label.wireType()});
    if (label.from() == seeded) break;
    site = before(site, label);
  }
  std::ranges::reverse(path);
  for (GridSite site = meeting_; labels_[slot(site) + 1].from() != seeded;) {
    const MazeLabel label = labels_[slot(site) + 1];
    site = before(site, label);
    path.push_back({site, label.wireType()});
  }
}

}  // namespace tollway::pcb
