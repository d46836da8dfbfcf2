#include "engine/fabric/lattice/path_search.hpp"

#include <bit>

namespace tollway::lattice {
namespace {

constexpr Cost dearestPath = Cost{1} << 30;
/// Expansions that one side makes before the other has its turn.
constexpr int expansionsPerTurn = 32;
/// Once both sides have closed one node, the search goes on for this share of its work so far.
constexpr int patiencePercent = 25;

std::uint64_t packSite(Site site) {
  return static_cast<std::uint64_t>(site.x) | static_cast<std::uint64_t>(site.y) << 16 |
         std::uint64_t{site.layer} << 32;
}

Site unpackSite(std::uint64_t item) {
  return Site::at(static_cast<int>(item & 0xffff), static_cast<int>(item >> 16 & 0xffff),
                  static_cast<int>(item >> 32));
}

}  // namespace

bool PathSearch::find(const Traveller& traveller, const Tariff& tariff, const Shore& from, const Shore& to,
                      const SearchLimits& limits, std::vector<Step>& path) {
  traveller_ = &traveller;
  tariff_ = &tariff;
  begin(limits);
  for (int side = 0; side < 2; ++side) {
    const Shore& other = side == 0 ? to : from;
    fronts_[side].queue.clear();
    fronts_[side].aim = other.aim;
    fronts_[side].aimLayers = other.layers;
    for (const Seed& seed : (side == 0 ? from : to).seeds) {
      if (window_.contains(seed.site))
        offer(side, seed.site, slot(seed.site), seed.cost, seeded, mostProfiles);
    }
  }
  run(2 * octileCost(from.aim.x - to.aim.x, from.aim.y - to.aim.y) / straightCost);
  if (met_) retrace(path);
  return met_;
}

void PathSearch::begin(const SearchLimits& limits) {
  window_ = limits.window;
  width_ = window_.right - window_.left + 1;
  area_ = width_ * (window_.bottom - window_.top + 1);
  if (labels_.size() < 2 * area_ * lattice_.layers()) labels_.resize(2 * area_ * lattice_.layers());
  visit_ += 2;
  if (visit_ == 0) {
    std::ranges::fill(labels_, Label{});
    visit_ = 2;
  }
  for (int heading = 0; heading < headings; ++heading) {
    nodeStride_[heading] = headingY[heading] * lattice_.columns() + headingX[heading];
    slotStride_[heading] = 2 * (headingY[heading] * static_cast<std::ptrdiff_t>(width_) + headingX[heading]);
  }
  greed_ = limits.greed;
  cheapestVia_ = traveller_->vias.empty() ? 0 : std::ranges::min(traveller_->vias, {}, &ViaOption::cost).cost;
  best_ = static_cast<std::uint32_t>(std::clamp<Cost>(limits.bound, 0, dearestPath));
  met_ = false;
}

void PathSearch::run(std::int64_t headStart) {
  const std::int64_t start = expansions_;
  std::int64_t deadline = INT64_MAX;
  std::int64_t turnEnd = start + headStart + expansionsPerTurn;
  for (int side = 0; expansions_ < deadline;) {
    if (expansions_ >= turnEnd) {
      side ^= 1;
      turnEnd = expansions_ + expansionsPerTurn;
    }
    BucketQueue& queue = fronts_[side].queue;
    if (queue.empty()) return;
    // Only the first side aims at all of the other shore, so only its keys say that nothing is cheaper.
    if (queue.floor() >= best_ && side == 0 && met_) return;
    const Site site = unpackSite(queue.pop());
    const std::size_t at = slot(site);
    Label& label = labels_[at + side];
    if (label.visit != visit_) continue;
    ++label.visit;
    ++expansions_;
    if (met_ && deadline == INT64_MAX && labels_[at + (side ^ 1)].visit == visit_ + 1) {
      deadline = expansions_ + (expansions_ - start) * patiencePercent / 100 + expansionsPerTurn;
    }
    if (site.x == window_.left || site.x == window_.right || site.y == window_.top ||
        site.y == window_.bottom) {
      continue;
    }
    stepFrom(side, site, at);
    viaFrom(side, site, at);
  }
}

inline void PathSearch::offer(int side, Site site, std::size_t at, std::uint32_t cost, std::uint8_t from,
                              Profile profile) {
  Label& label = labels_[at + side];
  if (known(label) && (label.visit != visit_ || label.cost <= cost)) return;
  Front& front = fronts_[side];
  const int distance = octileCost(site.x - front.aim.x, site.y - front.aim.y);
  const int via = (front.aimLayers >> site.layer & 1) != 0 ? 0 : cheapestVia_;
  const bool facing = known(labels_[at + (side ^ 1)]);
  if (cost + (side == 0 && !facing ? distance + via : 0) >= best_) return;
  label = {cost, visit_, from, profile};
  front.queue.push(cost + distance * greed_ / plainWeight + via, packSite(site));
  if (facing) meet(site, at);
}

void PathSearch::meet(Site site, std::size_t at) {
  const Label& first = labels_[at];
  const Label& second = labels_[at + 1];
  std::uint32_t cost = first.cost + second.cost;
  if (first.from < headings && second.from < headings) {
    const int turn = turnBetween(first.from, second.from ^ 4);
    if (turn > 2) return;
    cost += traveller_->turnCosts[turn];
  }
  if (first.from != seeded && second.from != seeded && std::min(first.from, second.from) >= headings) return;
  if (first.from != seeded && first.profile == second.profile) {
    cost -= tariff_->toll(terrain_.place(first.profile, site));  // both sides have paid it
  }
  if (cost < best_) {
    best_ = cost;
    meeting_ = site;
    met_ = true;
  }
}

inline void PathSearch::stepFrom(int side, Site site, std::size_t at) {
  const Label label = labels_[at + side];
  const Traveller& traveller = *traveller_;
  const Ground* ground = terrain_.ground();
  const bool barring = tariff_->barsAny();
  const bool headed = label.from < headings;
  const int first = headed ? label.from + headings - 2 : 0;
  const int last = headed ? first + 4 : headings - 1;
  unsigned settled = 0;  // headings on which the preferred track paid no toll
  for (const TrackOption& track : traveller.tracks) {
    if (track.onlyWhereTight && !terrain_.tight(lattice_.cell(site))) continue;
    const std::uint32_t here = track.profile * lattice_.nodes() + lattice_.node(site);
    if (!ground[here].admits(track.owner) || (barring && tariff_->barred(here))) continue;
    const int entry = label.profile == track.profile ? 0 : tariff_->toll(here);
    if (entry >= impassable) continue;
    const unsigned shut = ground[here].walls | settled;
    for (int turned = first; turned <= last; ++turned) {
      const int heading = turned & 7;
      const std::size_t next = at + slotStride_[heading];
      if ((shut >> heading & 1) != 0 || labels_[next + side].visit == visit_ + 1) continue;
      const std::uint32_t there = here + nodeStride_[heading];
      if (!ground[there].admits(track.owner) || (barring && tariff_->barred(there))) continue;
      const int step = traveller.stepCost(track, site.layer, heading, ground[there].pour);
      const int toll = tariff_->toll(there);
      if (step == 0 || toll >= impassable) continue;
      if (toll + entry == 0) settled |= 1U << heading;
      const int turn = headed ? traveller.turnCosts[std::abs(turned - first - 2)] : 0;
      offer(side, site.moved(heading), next, label.cost + entry + step + turn + toll, heading, track.profile);
    }
  }
}

inline void PathSearch::viaFrom(int side, Site site, std::size_t at) {
  const Label label = labels_[at + side];
  if (label.from >= headings && label.from != seeded) return;  // holes may not be stacked
  const Node cell = lattice_.cell(site);
  for (const ViaOption& via : traveller_->vias) {
    if (site.layer < via.top || site.layer > via.bottom || (via.onlyWhereTight && !terrain_.tight(cell)))
      continue;
    const std::uint32_t place = terrain_.base(via.profile) + cell;
    if (!terrain_.ground()[place].admits(via.owner) || tariff_->barred(place)) continue;
    const int toll = tariff_->toll(place);
    if (toll >= impassable) continue;
    const std::uint32_t cost = label.cost + via.cost + toll * traveller_->viaTollWeight;
    for (int layer = via.top; layer <= via.bottom; ++layer) {
      if (layer == site.layer) continue;
      const Site next = Site::at(site.x, site.y, layer);
      offer(side, next, slot(next), cost, headings + site.layer, via.profile);
    }
  }
}

void PathSearch::retrace(std::vector<Step>& path) const {
  const auto before = [](Site site, const Label& label) {
    return label.from < headings ? site.moved(label.from ^ 4)
                                 : Site::at(site.x, site.y, label.from - headings);
  };
  path.clear();
  for (Site site = meeting_;;) {
    const Label& label = labels_[slot(site)];
    path.push_back({site, label.from == seeded ? Profile{0} : label.profile});
    if (label.from == seeded) break;
    site = before(site, label);
  }
  std::ranges::reverse(path);
  for (Site site = meeting_; labels_[slot(site) + 1].from != seeded;) {
    const Label& label = labels_[slot(site) + 1];
    site = before(site, label);
    path.push_back({site, label.profile});
  }
}

}  // namespace tollway::lattice
