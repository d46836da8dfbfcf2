#include "engine/analog/route/path_search.hpp"

#include "engine/base/vectors.hpp"

namespace tollway::layout {
namespace {

/// The search is steered towards this many of the nearest pieces, though it stops at any. More finds the very
/// nearest more often, and makes each node slower to expand.
constexpr std::size_t maxPiecesAimedAt = 3;

}  // namespace

void CornerSearch::begin(const NetGraph& graph, const CellTolls& tolls) {
  graph_ = &graph;
  lattice_ = &graph.lattice();
  tolls_ = &tolls;
  wireWeight_ = tolls.weights().wire;
  viaWeight_ = tolls.weights().via;
  floors_.resize(lattice_->layers() * lattice_->layers());
  for (std::vector<CostFloor>& floors : floors_) floors.clear();
}

void CornerSearch::confine(const Box& window) {
  const LineRange columns = linesWithin(lattice_->xs(), window.low.x, window.high.x);
  const LineRange rows = linesWithin(lattice_->ys(), window.low.y, window.high.y);
  low_ = {columns.begin, rows.begin, 0};
  columns_ = columns.end - columns.begin;
  rows_ = rows.end - rows.begin;
  labels_.resize(std::max<std::size_t>(labels_.size(), columns_ * rows_ * lattice_->layers()));
}

inline TrackNode CornerSearch::moved(TrackNode site, Move move) {
  (move < 2 ? site.x : move < 4 ? site.y : site.z) += move % 2 == 0 ? 1 : -1;
  return site;
}

inline TrackStep CornerSearch::stepBetween(TrackNode site, Move move) {
  return {move % 2 == 0 ? site : moved(site, move), static_cast<Way>(move / 2)};
}

inline TrackNode CornerSearch::siteOf(std::uint32_t place) const {
  const int row = static_cast<int>(place) / columns_;
  return {low_.x + static_cast<int>(place) % columns_, low_.y + row % rows_, row / rows_};
}

inline bool CornerSearch::inWindow(TrackNode site) const {
  return site.x >= low_.x && site.x < low_.x + columns_ && site.y >= low_.y && site.y < low_.y + rows_ &&
         site.z >= 0 && site.z < lattice_->layers();
}

[[gnu::always_inline]] inline CornerSearch::NodeLabels& CornerSearch::labelAt(TrackNode site) {
  NodeLabels& label = labels_[placeOf(site)];
  if (label.search != search_) {
    label = {
        {infiniteCost, infiniteCost, infiniteCost, infiniteCost}, -1, 0, search_, {}, Mark::none, 0, false};
  }
  return label;
}

/// A path reaches some lowest and some highest layer, and pays twice for the vias beyond its own two ends.
void CornerSearch::findFloors(int targetLayer) {
  const int layers = lattice_->layers();
  for (int layer = 0; layer < layers; ++layer) {
    std::vector<CostFloor>& floors = floors_[targetLayer * layers + layer];
    const int bottom = std::min(layer, targetLayer);
    const int top = std::max(layer, targetLayer);
    for (int lowest = bottom; lowest >= 0; --lowest) {
      CostFloor floor{0, infiniteCost, infiniteCost};
      for (int z = lowest; z < layers; ++z) {
        const CostModel::RateRange& range = graph_->range(z);
        floor.horizontal = std::min(floor.horizontal, range.horizontal * wireWeight_);
        floor.vertical = std::min(floor.vertical, range.vertical * wireWeight_);
        const auto beats = [&](const CostFloor& other) {
          return other.vias <= floor.vias && other.horizontal <= floor.horizontal &&
                 other.vertical <= floor.vertical;
        };
        if (z >= top && std::ranges::none_of(floors, beats)) floors.push_back(floor);
        floor.vias += range.via * viaWeight_ * (z >= bottom && z < top ? 1 : 2);
      }
    }
  }
}

void CornerSearch::aimAt(const Piece& source, const std::vector<const Piece*>& targets) {
  for (const Piece* target : targets) {
    for (const Anchor& anchor : target->anchors) {
      NodeLabels& label = labelAt(anchor.site);
      label = {label.cost,     0, anchor.stubCost * wireWeight_, search_, {}, Mark::target, anchor.axes,
               anchor.terminal};
    }
  }
  goals_.clear();
  for (const Piece* target : std::span(targets).first(std::min(targets.size(), maxPiecesAimedAt))) {
    for (const Rect& extent : target->extents) {
      const int row = extent.layer * lattice_->layers();
      if (floors_[row].empty()) findFloors(extent.layer);
      const Point gap = gapBetween(source.bounds, extent.box);
      const auto withinReach = [&](const CostFloor& floor) {
        return gap.x * floor.horizontal + gap.y * floor.vertical < ceiling_;
      };
      if (std::ranges::any_of(floors_[row + extent.layer], withinReach)) goals_.push_back(extent);
    }
  }
}

inline Cost CornerSearch::estimateAt(TrackNode site) const {
  const Point at = lattice_->pointOf(site);
  Cost least = infiniteCost;
  for (const Rect& goal : goals_) {
    const Point gap = gapBetween({at, at}, goal.box);
    for (const CostFloor& floor : floors_[goal.layer * lattice_->layers() + site.z])
      least = std::min(least, floor.vias + gap.x * floor.horizontal + gap.y * floor.vertical);
  }
  return least;
}

[[gnu::always_inline]] inline bool CornerSearch::promising(TrackNode site, NodeLabels& label, Arrival entry,
                                                           Cost cost) const {
  if (cost >= label.cost[entry]) return false;
  // The way of entry saves one corner at most.
  const Cost corner = graph_->range(site.z).corner * wireWeight_;
  if (label.mark == Mark::none && cost >= std::min(label.cost[horizontal], label.cost[vertical]) + corner)
    return false;
  if (label.estimate < 0) label.estimate = estimateAt(site);
  return cost + label.estimate < ceiling_;
}

inline void CornerSearch::offer(TrackNode site, NodeLabels& label, Arrival entry, Cost cost,
                                std::uint8_t trail) {
  if (!promising(site, label, entry, cost)) return;
  if (label.mark == Mark::target) ceiling_ = cost;
  label.cost[entry] = cost;
  label.trail[entry] = trail;
  queue_.push({cost + label.estimate, placeOf(site), entry});
}

template <CornerSearch::Move move>
inline void CornerSearch::tryMove(TrackNode site, const NodeLabels& here, Arrival entry) {
  constexpr bool via = move >= 4;
  constexpr auto nextEntry = static_cast<Arrival>(via ? move - 2 : move / 2);
  const TrackNode next = moved(site, move);
  if (here.trail[entry] >> 2 == (move ^ 1) || !inWindow(next)) return;
  const TrackStep step = stepBetween(site, move);
  if (!via && !graph_->wireFits(step)) return;
  NodeLabels& there = labelAt(next);
  if (there.mark == Mark::source || (via && !there.terminal && !graph_->padFits(next))) return;

  Cost cost = here.cost[entry] + there.stubCost;
  if (!via && entry == (nextEntry ^ 1)) cost += graph_->cornerCost(site) * wireWeight_;
  if (!via && there.axes == (nextEntry == horizontal ? yAxis : xAxis))
    cost += graph_->cornerCost(next) * wireWeight_;
  const Cost weight = via ? viaWeight_ : wireWeight_;
  // Most steps are pruned by their least cost, before the slow sum of tolls.
  if (!promising(next, there, nextEntry, cost + graph_->leastCost(step) * weight)) return;
  cost += graph_->stepCost(step) * weight;
  const auto pay = [&](ResourceId cell) { cost += (*tolls_)(cell); };
  if (via && graph_->viasHavePads()) {
    if (!graph_->viaFits(step.from)) return;
    graph_->forEachCellOfPad(site, move == 4, pay);
    graph_->forEachCellOfPad(next, move != 4, pay);
    // The wire that came here has paid for the middle of the pad.
    if (!here.terminal && !graph_->needsNarrowVia(site, move == 4))
      graph_->forEachCell(site, site, [&](ResourceId cell) { cost -= (*tolls_)(cell); });
  } else if (via && !there.terminal) {
    graph_->forEachCell(next, next, pay);
  }
  if (!via && here.terminal) graph_->forEachCell(site, site, pay);
  if (!via) graph_->forEachNewCell(site, next, pay);
  offer(next, there, nextEntry, cost, move << 2 | entry);
}

void CornerSearch::expand(TrackNode site, Arrival entry) {
  const NodeLabels& here = labels_[placeOf(site)];
  tryMove<0>(site, here, entry);
  tryMove<1>(site, here, entry);
  tryMove<2>(site, here, entry);
  tryMove<3>(site, here, entry);
  tryMove<4>(site, here, entry);
  tryMove<5>(site, here, entry);
}

Steps CornerSearch::trace(TrackNode site, Arrival entry) const {
  Steps steps;
  for (;;) {
    const std::uint8_t trail = labels_[placeOf(site)].trail[entry];
    const Move move = trail >> 2;
    if (move == noMove) break;
    site = moved(site, move ^ 1);
    entry = static_cast<Arrival>(trail & 3);
    steps.push_back(lattice_->idOf(stepBetween(site, move)));
  }
  return distinct(std::move(steps));
}

std::optional<CornerSearch::CostedPath> CornerSearch::connect(const Piece& source,
                                                              const std::vector<const Piece*>& targets,
                                                              Cost ceiling) {
  if (++search_ == 0) {
    labels_.assign(labels_.size(), {});
    search_ = 1;
  }
  ceiling_ = ceiling;
  queue_.clear();
  aimAt(source, targets);
  for (const Anchor& anchor : source.anchors) {
    NodeLabels& label = labelAt(anchor.site);
    label.mark = Mark::source;
    label.terminal = anchor.terminal;
    // As after a via, no turn is a new corner unless the node has wire along just one axis.
    const Arrival entry = anchor.axes == xAxis ? horizontal : anchor.axes == yAxis ? vertical : fromBelow;
    offer(anchor.site, label, entry, anchor.stubCost * wireWeight_, noMove << 2);
  }
  while (!queue_.empty()) {
    const KeyedNode next = queue_.pop();
    const NodeLabels& label = labels_[next.node];
    const auto entry = static_cast<Arrival>(next.tag);
    if (next.key != label.cost[entry] + label.estimate) continue;
    const TrackNode site = siteOf(next.node);
    if (label.mark == Mark::target) return CostedPath{trace(site, entry), label.cost[entry]};
    ++work_;
    expand(site, entry);
  }
  return std::nullopt;
}

}  // namespace tollway::layout
