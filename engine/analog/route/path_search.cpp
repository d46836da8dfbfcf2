#include "engine/analog/route/path_search.hpp"

namespace tollway::layout {
namespace {

/// The search is steered towards this many of the nearest pieces, though it stops at any. More finds the very
/// nearest more often, and makes each node dearer.
constexpr std::size_t maxPiecesAimedAt = 3;

}  // namespace

void PathSearch::begin(const NetGraph& graph, const CellTolls& tolls) {
  graph_ = &graph;
  lattice_ = &graph.lattice();
  tolls_ = &tolls;
  wireWeight_ = tolls.weights().wire;
  viaWeight_ = tolls.weights().via;
  fares_.resize(lattice_->layers() * lattice_->layers());
  for (std::vector<Fare>& fares : fares_) fares.clear();
}

void PathSearch::confine(const Box& window) {
  const Span columns = linesWithin(lattice_->xs(), window.low.x, window.high.x);
  const Span rows = linesWithin(lattice_->ys(), window.low.y, window.high.y);
  low_ = {columns.begin, rows.begin, 0};
  columns_ = columns.end - columns.begin;
  rows_ = rows.end - rows.begin;
  labels_.resize(std::max<std::size_t>(labels_.size(), columns_ * rows_ * lattice_->layers()));
}

inline Site PathSearch::moved(Site site, Move move) {
  (move < 2 ? site.x : move < 4 ? site.y : site.z) += move % 2 == 0 ? 1 : -1;
  return site;
}

inline Step PathSearch::stepBetween(Site site, Move move) {
  return {move % 2 == 0 ? site : moved(site, move), static_cast<Way>(move / 2)};
}

inline Site PathSearch::siteOf(std::uint32_t place) const {
  const int row = static_cast<int>(place) / columns_;
  return {low_.x + static_cast<int>(place) % columns_, low_.y + row % rows_, row / rows_};
}

inline bool PathSearch::inWindow(Site site) const {
  return site.x >= low_.x && site.x < low_.x + columns_ && site.y >= low_.y && site.y < low_.y + rows_ &&
         site.z >= 0 && site.z < lattice_->layers();
}

[[gnu::always_inline]] inline PathSearch::Label& PathSearch::labelAt(Site site) {
  Label& label = labels_[placeOf(site)];
  if (label.search != search_) {
    label = {
        {infiniteCost, infiniteCost, infiniteCost, infiniteCost}, -1, 0, search_, {}, Mark::none, 0, false};
  }
  return label;
}

/// A path reaches some lowest and some highest layer, and pays twice for the vias beyond its own two ends.
void PathSearch::findFares(int targetLayer) {
  const int layers = lattice_->layers();
  for (int layer = 0; layer < layers; ++layer) {
    std::vector<Fare>& fares = fares_[targetLayer * layers + layer];
    const int bottom = std::min(layer, targetLayer);
    const int top = std::max(layer, targetLayer);
    for (int lowest = bottom; lowest >= 0; --lowest) {
      Fare fare{0, infiniteCost, infiniteCost};
      for (int z = lowest; z < layers; ++z) {
        const CostModel::Range& range = graph_->range(z);
        fare.horizontal = std::min(fare.horizontal, range.horizontal * wireWeight_);
        fare.vertical = std::min(fare.vertical, range.vertical * wireWeight_);
        const auto beats = [&](const Fare& other) {
          return other.vias <= fare.vias && other.horizontal <= fare.horizontal &&
                 other.vertical <= fare.vertical;
        };
        if (z >= top && std::ranges::none_of(fares, beats)) fares.push_back(fare);
        fare.vias += range.via * viaWeight_ * (z >= bottom && z < top ? 1 : 2);
      }
    }
  }
}

void PathSearch::aimAt(const Piece& source, const std::vector<const Piece*>& targets) {
  for (const Piece* target : targets) {
    for (const Anchor& anchor : target->anchors) {
      Label& label = labelAt(anchor.site);
      label = {label.cost,   0,           anchor.fee * wireWeight_, search_, {},
               Mark::target, anchor.axes, anchor.terminal};
    }
  }
  goals_.clear();
  for (const Piece* target : std::span(targets).first(std::min(targets.size(), maxPiecesAimedAt))) {
    for (const Rect& extent : target->extents) {
      const int row = extent.layer * lattice_->layers();
      if (fares_[row].empty()) findFares(extent.layer);
      const Point gap = gapBetween(source.bounds, extent.box);
      const auto withinReach = [&](const Fare& fare) {
        return gap.x * fare.horizontal + gap.y * fare.vertical < ceiling_;
      };
      if (std::ranges::any_of(fares_[row + extent.layer], withinReach)) goals_.push_back(extent);
    }
  }
}

inline Cost PathSearch::estimateAt(Site site) const {
  const Point at = lattice_->pointOf(site);
  Cost least = infiniteCost;
  for (const Rect& goal : goals_) {
    const Point gap = gapBetween({at, at}, goal.box);
    for (const Fare& fare : fares_[goal.layer * lattice_->layers() + site.z]) {
      least = std::min(least, fare.vias + gap.x * fare.horizontal + gap.y * fare.vertical);
    }
  }
  return least;
}

[[gnu::always_inline]] inline bool PathSearch::promising(Site site, Label& label, Entry entry,
                                                         Cost cost) const {
  if (cost >= label.cost[entry]) return false;
  // The way of entry saves one corner at most.
  const Cost corner = graph_->range(site.z).corner * wireWeight_;
  if (label.mark == Mark::none && cost >= std::min(label.cost[level], label.cost[upright]) + corner)
    return false;
  if (label.estimate < 0) label.estimate = estimateAt(site);
  return cost + label.estimate < ceiling_;
}

inline void PathSearch::offer(Site site, Label& label, Entry entry, Cost cost, std::uint8_t trail) {
  if (!promising(site, label, entry, cost)) return;
  if (label.mark == Mark::target) ceiling_ = cost;
  label.cost[entry] = cost;
  label.trail[entry] = trail;
  queue_.push({cost + label.estimate, placeOf(site), entry});
}

template <PathSearch::Move move>
inline void PathSearch::tryMove(Site site, const Label& here, Entry entry) {
  constexpr bool via = move >= 4;
  constexpr auto nextEntry = static_cast<Entry>(via ? move - 2 : move / 2);
  const Site next = moved(site, move);
  if (here.trail[entry] >> 2 == (move ^ 1) || !inWindow(next)) return;
  const Step step = stepBetween(site, move);
  if (!via && !graph_->wireFits(step)) return;
  Label& there = labelAt(next);
  if (there.mark == Mark::source || (via && !there.terminal && !graph_->padFits(next))) return;

  Cost cost = here.cost[entry] + there.fee;
  if (!via && entry == (nextEntry ^ 1)) cost += graph_->cornerCost(site) * wireWeight_;
  if (!via && there.axes == (nextEntry == level ? uprightAxis : levelAxis))
    cost += graph_->cornerCost(next) * wireWeight_;
  const Cost weight = via ? viaWeight_ : wireWeight_;
  // Most steps lead nowhere, and that shows before the dear part is worked out.
  if (!promising(next, there, nextEntry, cost + graph_->leastCost(step) * weight)) return;
  cost += graph_->stepCost(step) * weight;
  const auto pay = [&](ResourceId cell) { cost += (*tolls_)(cell); };
  if (via && !there.terminal) graph_->forEachCell(next, next, pay);
  if (!via && here.terminal) graph_->forEachCell(site, site, pay);
  if (!via) graph_->forEachNewCell(site, next, pay);
  offer(next, there, nextEntry, cost, move << 2 | entry);
}

void PathSearch::expand(Site site, Entry entry) {
  const Label& here = labels_[placeOf(site)];
  tryMove<0>(site, here, entry);
  tryMove<1>(site, here, entry);
  tryMove<2>(site, here, entry);
  tryMove<3>(site, here, entry);
  tryMove<4>(site, here, entry);
  tryMove<5>(site, here, entry);
}

Steps PathSearch::trace(Site site, Entry entry) const {
  Steps steps;
  for (;;) {
    const std::uint8_t trail = labels_[placeOf(site)].trail[entry];
    const Move move = trail >> 2;
    if (move == noMove) break;
    site = moved(site, move ^ 1);
    entry = static_cast<Entry>(trail & 3);
    steps.push_back(lattice_->idOf(stepBetween(site, move)));
  }
  std::ranges::sort(steps);
  steps.erase(std::unique(steps.begin(), steps.end()), steps.end());
  return steps;
}

std::optional<PathSearch::Path> PathSearch::connect(const Piece& source,
                                                    const std::vector<const Piece*>& targets, Cost ceiling) {
  if (++search_ == 0) {
    labels_.assign(labels_.size(), {});
    search_ = 1;
  }
  ceiling_ = ceiling;
  queue_.clear();
  aimAt(source, targets);
  for (const Anchor& anchor : source.anchors) {
    Label& label = labelAt(anchor.site);
    label.mark = Mark::source;
    label.terminal = anchor.terminal;
    // As after a via, no turn is a new corner unless the node has wire along just one axis.
    const Entry entry = anchor.axes == levelAxis ? level : anchor.axes == uprightAxis ? upright : fromBelow;
    offer(anchor.site, label, entry, anchor.fee * wireWeight_, noMove << 2);
  }
  while (!queue_.empty()) {
    const SearchQueue::Entry next = queue_.pop();
    const Label& label = labels_[next.node];
    const auto entry = static_cast<Entry>(next.tag);
    if (next.key != label.cost[entry] + label.estimate) continue;
    const Site site = siteOf(next.node);
    if (label.mark == Mark::target) return Path{trace(site, entry), label.cost[entry]};
    ++work_;
    expand(site, entry);
  }
  return std::nullopt;
}

}  // namespace tollway::layout
