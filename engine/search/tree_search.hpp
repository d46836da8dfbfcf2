#pragma once

#include <array>
#include <span>
#include <utility>
#include <vector>

#include "engine/model/fabric.hpp"
#include "engine/search/astar.hpp"
#include "engine/search/tree.hpp"

namespace tollway {

/// Builds and improves one net's Steiner tree on any view, by three moves: growing it pin by pin, exchanging
/// a key path, and joining three parts again at their best meeting point.
template <SearchView View>
class SteinerSearch {
 public:
  /// Starts on a net. Both arguments must stay as they are while it is worked on.
  void begin(const View& view, std::span<const std::uint32_t> pins) {
    view_ = &view;
    pins_ = pins;
    if (marks_.size() < view.nodeCount()) marks_.resize(view.nodeCount());
  }

  /// Makes the tree from any steps; see `PreorderTree::build`.
  void load(std::span<const std::uint32_t> steps) {
    links_.clear();
    for (const std::uint32_t step : steps) addLink(step);
    tree_.build(links_, pins_, view_->nodeCount());
    charges_.resize(tree_.size());
    std::ranges::fill(charges_, Charge{.cost = -1});
  }

  /// A new tree: from one pin, the nearest other pin is joined until none is left.
  void grow(std::size_t firstPin) {
    const std::uint64_t waiting = ++mark_, joined = ++mark_;
    SearchBox goal;
    for (const std::uint32_t pin : pins_) {
      marks_[pin] = waiting;
      if (pin != pins_[firstPin]) goal.add(view_->placeOf(pin));
    }
    steps_.clear();
    AStar<View>& search = searches_[0];
    search.start(*view_, goal, infiniteCost);
    const auto join = [&](std::uint32_t node) {
      if (std::exchange(marks_[node], joined) != joined) search.reseed(node);
    };
    const auto entry = [&](std::uint32_t node) { return marks_[node] >= waiting ? 0 : nodeToll(node); };
    if (pins_.size() > 1) join(pins_[firstPin]);
    for (std::size_t left = pins_.size() - 1; left > 0; --left) {
      const std::uint32_t pin =
          search.run(entry, [&](std::uint32_t node) { return marks_[node] == waiting; });
      if (pin == noNode) break;
      const std::size_t first = steps_.size();
      search.trace(pin, steps_);
      for (std::size_t i = first; i < steps_.size(); ++i) {
        const auto [a, b] = view_->ends(steps_[i]);
        join(a);
        join(b);
      }
    }
    load(steps_);
  }

  /// Tries each key path that the scope allows once, and with `rejoin` each junction. Returns whether the
  /// tree became cheaper.
  bool improve(Scope scope, bool rejoin) {
    scope_ = scope;
    const bool exchanged =
        visitKeyVertices([&](std::uint32_t first, std::uint32_t last) { return exchange(first, last); });
    return (rejoin && visitKeyVertices(
                          [&](std::uint32_t first, std::uint32_t last) { return rejoinAt(first, last); })) ||
           exchanged;
  }

  /// Grows `count` other trees from pins that `salt` picks, and keeps the cheapest of all.
  bool tryOtherTrees(int count, std::uint64_t salt) {
    bool better = false;
    std::pair<int, Cost> best{tree_.missingPins(), total()};
    copySteps(bestSteps_);
    for (int i = 0; i < count; ++i) {
      grow((salt + i) % pins_.size());
      improve(Scope::Whole, true);
      if (const std::pair score(tree_.missingPins(), total()); score < best) {
        best = score;
        better = true;
        copySteps(bestSteps_);
      }
    }
    load(bestSteps_);
    return better;
  }

  /// Improves the tree as far as the request asks. Returns whether it became cheaper.
  bool refine(Scope scope, const Request& request) {
    bool better = improve(scope, request.depth > 0);
    if (request.depth < 2 || pins_.size() < 3) return better;
    const Charge all = chargeOf(1, tree_.size() - 1, true);
    return (inScope(all) && tryOtherTrees(request.depth - 1, request.salt >> 8)) || better;
  }

  const PreorderTree& tree() const { return tree_; }
  /// Cost and tolls of the whole tree, leaving out the pins' own tolls, which no route avoids.
  Cost total() {
    const Charge all = chargeOf(1, tree_.size() - 1, true);
    return all.cost + all.toll;
  }
  Cost tolls() { return chargeOf(1, tree_.size() - 1, true).toll; }
  void copySteps(std::vector<std::uint32_t>& steps) const {
    steps.clear();
    for (std::uint32_t at = 1; at < tree_.size(); ++at) steps.push_back(tree_[at].step);
  }
  std::int64_t work() const { return searches_[0].work() + searches_[1].work() + searches_[2].work(); }

 private:
  /// The positions [begin, end) of the tree, or all but those.
  struct CutOffPart {
    std::uint32_t begin = 0, end = 0;
    bool outside = false;

    bool holds(std::uint32_t at) const { return at != noNode && (at >= begin && at < end) != outside; }
  };
  using Stretch = std::pair<std::uint32_t, std::uint32_t>;  // first and last position

  /// How far from a junction's old paths its parts may be joined again: better trees against time.
  static constexpr int rejoinReach = 2;
  /// Above this size, listing a whole side of each key path would make a pass quadratic in the pins. Searches
  /// then start only from the nearest nodes along the tree: so many for each step that the old paths are
  /// worth.
  static constexpr std::uint32_t largeTree = 1500;
  static constexpr Cost nodesPerStep = 24;

  void addLink(std::uint32_t step) {
    const auto [a, b] = view_->ends(step);
    links_.push_back({a, b, step});
  }
  Cost nodeToll(std::uint32_t node) const {
    if constexpr (View::chargesNodes) return view_->nodeCharge(node).toll;
    return 0;
  }

  /// The steps up from the positions first..last, and their nodes: all, or all but the last. Pins are free.
  Charge chargeOf(std::uint32_t first, std::uint32_t last, bool withLastNode) {
    Charge sum;

    for (std::uint32_t at = first; at <= last; ++at) {
      if (charges_[at].cost < 0) charges_[at] = view_->stepCharge(tree_[at].step);
      sum += charges_[at];
      if (View::chargesNodes && !tree_[at].pin && (at < last || withLastNode))
        sum += view_->nodeCharge(tree_[at].node);
    }
    return sum;
  }

  bool inScope(const Charge& charge) const {
    return scope_ == Scope::Blamed ? charge.blamed : scope_ != Scope::Tolled || charge.toll > 0;
  }

  /// Calls move(first, last) once for each key path. A move that succeeds renumbers the tree.
  template <class Move>
  bool visitKeyVertices(Move move) {
    const std::uint64_t visited = ++mark_;
    bool changed = false;
    for (std::uint32_t first = 1; first < tree_.size();) {
      const std::uint32_t last = tree_.pathEnd(first);
      const bool fresh = std::exchange(marks_[tree_[last].node], visited) != visited;
      const bool moved = fresh && move(first, last);
      changed = changed || moved;
      first = moved ? 1 : last + 1;
    }
    return changed;
  }

  template <class Visit>
  void forEachNode(const CutOffPart& part, Visit visit) const {
    const auto range = [&](std::uint32_t begin, std::uint32_t end) {
      for (std::uint32_t at = begin; at < end; ++at) visit(tree_[at].node);
    };
    if (!part.outside) return range(part.begin, part.end);
    range(0, part.begin);
    range(part.end, tree_.size());
  }

  /// In a large tree, visits only the part's nodes that are nearest along it to where it was cut off.
  template <class Visit>
  void forEachNearNode(const CutOffPart& part, const Charge& old, std::uint32_t steps, Visit visit) {
    if (tree_.size() <= largeTree) return forEachNode(part, visit);
    const Cost worth = std::min<Cost>(1 + old.toll / std::max<Cost>(old.cost, 1), tree_.size());
    const auto most = static_cast<std::size_t>(nodesPerStep * steps * worth);
    walk_.assign(1, {part.outside ? tree_[part.begin].parent : part.begin, noNode});
    for (std::size_t i = 0; i < walk_.size() && i < most; ++i) {
      const auto [at, from] = walk_[i];
      visit(tree_[at].node);
      const std::uint32_t parent = tree_[at].parent;
      if (at != 0 && parent != from && part.holds(parent)) walk_.emplace_back(parent, at);
      for (std::uint32_t child = at + 1; child < tree_[at].end; child = tree_[child].end)
        if (child != from && part.holds(child)) walk_.emplace_back(child, at);
    }
  }

  /// Rebuilds the tree from `steps_` and what is left of it without the steps of `removed`.
  void replace(std::span<const Stretch> removed) {
    for (std::uint32_t at = 1; at < tree_.size(); ++at) {
      const auto holds = [&](const Stretch& range) { return at >= range.first && at <= range.second; };
      if (std::ranges::none_of(removed, holds)) steps_.push_back(tree_[at].step);
    }
    load(steps_);
  }

  bool exchange(std::uint32_t first, std::uint32_t last) {
    const Charge old = chargeOf(first, last, false);
    if (!inScope(old) || (View::evenSteps && first == last && old.toll == 0)) return false;
    CutOffPart from{first, tree_[last].end, true}, to{last, tree_[last].end, false};
    // Aim at the smaller side: its box gives the better estimate.
    const bool large = tree_.size() > largeTree;
    if ((2 * (to.end - to.begin) > tree_.size() - (last - first)) != large) std::swap(from, to);
    SearchBox goal;
    if (large)
      goal = view_->everywhere();
    else
      forEachNode(to, [&](std::uint32_t node) { goal.add(view_->placeOf(node)); });

    AStar<View>& search = searches_[0];
    search.start(*view_, goal, old.cost + old.toll);
    forEachNearNode(
        from, old, last - first + 1, [&](std::uint32_t node) { search.seed(node); });
    const auto arrived = [&](std::uint32_t node) { return to.holds(tree_.positionOf(node)); };
    const auto entry = [&](std::uint32_t node) {
      return View::chargesNodes && !arrived(node) ? nodeToll(node) : 0;
    };
    const std::uint32_t end = search.run(entry, arrived);
    if (end == noNode) return false;
    steps_.clear();
    search.trace(end, steps_);
    replace(std::array{Stretch{first, last}});
    return true;
  }

  /// A junction is a branch point of three paths, or a pin with two.
  bool rejoinAt(std::uint32_t first, std::uint32_t last) {
    const PreorderTree::TreeVertex& junction = tree_[last];
    if (junction.children != (junction.pin ? 1 : 2)) return false;
    std::array<Stretch, 3> paths{Stretch{first, last}, Stretch{last + 1, tree_.pathEnd(last + 1)},
                                 Stretch{1, 0}};
    std::array<CutOffPart, 3> parts{CutOffPart{first, junction.end, true},
                                    CutOffPart{paths[1].second, tree_[last + 1].end},
                                    CutOffPart{last, last + 1}};
    if (!junction.pin) {
      paths[2] = {parts[1].end, tree_.pathEnd(parts[1].end)};
      parts[2] = {paths[2].second, junction.end};
    }
    Charge old;
    std::uint32_t steps = 0;
    SearchBox near = view_->placeOf(tree_[tree_[first].parent].node);
    for (const auto& [from, to] : paths) {
      old += chargeOf(from, to, from == first);
      steps += to + 1 - from;
      for (std::uint32_t at = from; at <= to; ++at) near.add(view_->placeOf(tree_[at].node));
    }
    if (!inScope(old) || !meet(parts, near, old, steps)) return false;
    replace(paths);
    return true;
  }

  /// Where a node's cheapest way to touch both boxes leads, and what it costs at least from there.
  std::pair<SearchBox, Cost> between(const SearchBox& a, const SearchBox& b) const {
    const int left = std::min(a.x1, b.x1), right = std::max(a.x0, b.x0);
    const int low = std::min(a.y1, b.y1), high = std::max(a.y0, b.y0);
    const SearchBox box{std::min(left, right), std::max(left, right), std::min(low, high),
                        std::max(low, high),   std::min(a.z0, b.z0),  std::max(a.z1, b.z1)};
    return {box, view_->planarCost(std::max(0, right - left) + std::max(0, high - low))};
  }

  /// Joins three parts for less than the old paths, and leaves the steps in `steps_`. The distances from two
  /// parts are added wherever both are known, and a third search goes on from there.
  bool meet(const std::array<CutOffPart, 3>& parts, const SearchBox& near, const Charge& old,
            std::uint32_t steps) {
    const Cost bound = old.cost + old.toll;
    std::array<SearchBox, 3> boxes;
    for (int i = 0; i < 3; ++i) {
      sources_[i].clear();
      forEachNearNode(parts[i], old, steps, [&](std::uint32_t node) {
        const SearchBox place = view_->placeOf(node);
        if (!place.within(near, rejoinReach)) return;
        sources_[i].push_back(node);
        boxes[i].add(place);
      });
    }
    const auto entry = [&](std::uint32_t node) -> Cost {
      if constexpr (!View::chargesNodes) return 0;
      const std::uint32_t at = tree_.positionOf(node);
      return std::ranges::any_of(parts, [&](const CutOffPart& part) { return part.holds(at); })
                 ? 0
                 : nodeToll(node);
    };

    AStar<View>& last = searches_[2];
    last.start(*view_, boxes[2], bound);
    for (int i = 0; i < 2; ++i) {
      const auto [goal, rest] = between(boxes[1 - i], boxes[2]);
      searches_[i].start(*view_, goal, bound - rest);
      for (const std::uint32_t node : sources_[i]) searches_[i].seed(node);
      searches_[i].run(entry, [&](std::uint32_t node) {
        if (i == 1 && searches_[0].reached(node))
          last.seed(node, searches_[0].distance(node) + searches_[1].distance(node) - entry(node));
        return false;
      });
    }
    const std::uint32_t end =
        last.run(entry, [&](std::uint32_t node) { return parts[2].holds(tree_.positionOf(node)); });
    if (end == noNode) return false;
    steps_.clear();
    const std::uint32_t meeting = last.trace(end, steps_);
    searches_[0].trace(meeting, steps_);
    searches_[1].trace(meeting, steps_);
    return true;
  }

  const View* view_ = nullptr;
  std::span<const std::uint32_t> pins_;
  Scope scope_ = Scope::Whole;
  PreorderTree tree_;
  std::array<AStar<View>, 3> searches_;
  std::array<std::vector<std::uint32_t>, 3> sources_;
  std::vector<Charge> charges_;  // of the step up from each position; a negative cost means not yet known
  std::vector<std::pair<std::uint32_t, std::uint32_t>> walk_;  // a position, and the one that led to it
  std::vector<PreorderTree::StepLink> links_;
  std::vector<std::uint32_t> steps_, bestSteps_;
  std::vector<std::uint64_t> marks_;
  std::uint64_t mark_ = 0;
};

}  // namespace tollway
