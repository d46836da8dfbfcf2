#include "engine/analog/route/tree_search.hpp"

#include <map>
#include <set>

#include "engine/analog/route/local_growth.hpp"
#include "engine/base/random.hpp"

namespace tollway::layout {
namespace {

/// Pitches around a net that a search sees beyond the margin asked for: room to go round a block.
constexpr Coord minMargin = 12;

/// Each attempt to improve a tree takes time in proportion to the whole of it. This many steps and terminals,
/// summed over the attempts, is all that one search spends: the cost of the very largest nets against time.
constexpr std::size_t improvementBudget = 400'000;
constexpr int maxTerminalsRegrown = 32;
/// A search from the whole tree finds the very nearest terminal, but in time that grows with the tree.
constexpr int maxTerminalsGrownWhole = 256;

/// How far each piece is from one that grows, found without measuring from the same metal twice.
class Nearness {
 public:
  void sort(const Piece& grown, std::vector<const Piece*>& others) {
    if (others.size() < 2) return;
    for (const Rect& extent : grown.extents) {
      if (!measured_.emplace(extent.box.low, extent.box.high).second) continue;
      for (const Piece* other : others) {
        const std::size_t key = other->terminals.front();
        distances_.resize(std::max(distances_.size(), key + 1), 4 * geo::maxCoord);
        for (const Rect& far : other->extents) {
          const Point gap = gapBetween(extent.box, far.box);
          distances_[key] = std::min(distances_[key], gap.x + gap.y);
        }
      }
    }
    std::ranges::stable_sort(others, {},
                             [&](const Piece* piece) { return distances_[piece->terminals.front()]; });
  }

 private:
  std::set<std::pair<Point, Point>> measured_;
  std::vector<Coord> distances_;  // by a piece's first terminal
};

Steps united(const Steps& a, const Steps& b) {
  Steps both;
  std::ranges::set_union(a, b, std::back_inserter(both));
  return both;
}

std::uint64_t fingerprint(const Steps& steps) {
  std::uint64_t hash = 0;
  for (const StepId step : steps) hash = mix(hash, idx(step));
  return hash;
}

}  // namespace

Box LayoutSearcher::windowFor(const Steps& steps, int margin) const {
  Box window = graph_->bounds();
  for (const Rect& run : runsOf(graph_->lattice(), steps)) window.include(run.box);
  return window.grown((minMargin + margin) * pitch_ + narrowSide(window) / 4);
}

void LayoutSearcher::confine(const Box& window) {
  window_ = window;
  paths_.confine(window);
}

Cost LayoutSearcher::valueOf(const Steps& steps) {
  const TreeCost cost = graph_->costOf(steps);
  return cost.wire * tolls_.weights().wire + cost.via * tolls_.weights().via + tolls_.pay(steps);
}

/// Joins the pieces, nearest first, starting from that of terminal `root`. Gives up on reaching `ceiling`, or
/// once more than `maxOpen` pieces have found no way to the others.
std::optional<LayoutSearcher::ScoredTree> LayoutSearcher::complete(Steps steps, int root, Cost ceiling,
                                                                   int maxOpen) {
  ScoredTree tree{std::move(steps)};
  std::vector<bool> stranded(graph_->terminals().size());
  Nearness nearness;
  for (;;) {
    tree.value = valueOf(tree.steps);
    if (tree.value >= ceiling) return std::nullopt;
    const std::vector<Piece> pieces = piecesOf(*graph_, tree.steps);
    std::vector<const Piece*> others;
    for (const Piece& piece : pieces)
      if (!stranded[piece.terminals.front()]) others.push_back(&piece);
    if (others.size() < 2) {
      tree.open = static_cast<int>(pieces.size()) - 1;
      return tree;
    }
    auto start = std::ranges::find_if(
        others, [&](const Piece* piece) { return std::ranges::count(piece->terminals, root) > 0; });
    if (start == others.end()) start = others.begin();
    const Piece& source = **start;
    others.erase(start);
    nearness.sort(source, others);
    if (const auto path = paths_.connect(source, others, std::min(ceiling - tree.value, forbidden_))) {
      tree.steps = united(tree.steps, path->steps);
    } else if (++tree.open > maxOpen) {
      return std::nullopt;
    } else {
      for (const int terminal : source.terminals) stranded[terminal] = true;
      nearness = {};
    }
  }
}

Steps LayoutSearcher::trunk() {
  const std::vector<Piece> pins = piecesOf(*graph_, {});
  const Piece* first = &pins.front();
  const Piece* last = &pins.back();
  const auto apart = [](const Piece& a, const Piece& b) {
    const Point between = a.bounds.centre() - b.bounds.centre();
    return geo::dot(between, between);
  };
  for (const Piece& a : pins) {
    for (const Piece& b : pins)
      if (apart(a, b) > apart(*first, *last)) std::tie(first, last) = std::pair(&a, &b);
  }
  tolls_.pay({});
  const auto path = paths_.connect(*first, {last}, forbidden_);
  return path ? path->steps : Steps();
}

LayoutSearcher::ScoredTree LayoutSearcher::grow(int root) {
  Steps start = params_.style == TreeStyle::trunk ? trunk() : Steps();
  for (const Joint& joint : graph_->jointsOf(start)) root = joint.terminal >= 0 ? joint.terminal : root;
  const int terminals = static_cast<int>(graph_->terminals().size());
  if (params_.style == TreeStyle::shortest && terminals > maxTerminalsGrownWhole &&
      !graph_->isAxis(terminals - 1)) {
    tolls_.pay({});
    start = growLocally(*graph_, paths_, root, minMargin * pitch_, forbidden_);
    Box window = windowFor(start, 0);
    window.include(window_);
    confine(window);
  }
  return complete(std::move(start), root, infiniteCost, terminals).value_or(ScoredTree{{}, terminals - 1});
}

bool LayoutSearcher::inScope(const KeyPath& path, Scope scope) const {
  if (scope != Scope::Blamed && scope != Scope::Tolled) return true;
  bool found = false;
  graph_->forEachCell(path.steps, [&](ResourceId cell) {
    found = found || (scope == Scope::Blamed ? tolls_.blames(cell) : tolls_.unpaidToll(cell) > 0);
  });
  return found;
}

bool LayoutSearcher::replace(ScoredTree& tree, const Steps& removed, bool everyRoot) {
  Steps kept;
  std::ranges::set_difference(tree.steps, removed, std::back_inserter(kept));
  std::vector<Piece> pieces = piecesOf(*graph_, kept);
  std::ranges::stable_sort(pieces, {}, [](const Piece& piece) { return piece.anchors.size(); });
  pieces.resize(std::min<std::size_t>(pieces.size(), everyRoot ? params_.roots : 1));
  bool improved = false;
  for (const Piece& piece : pieces) {
    std::optional<ScoredTree> other = complete(kept, piece.terminals.front(), tree.value, tree.open);
    if (other && other->betterThan(tree)) {
      tree = std::move(*other);
      improved = true;
    }
  }
  return improved;
}

/// Takes out each key path in scope, and at some depth all those around each of their ends, and joins the
/// pieces again. Nothing is tried twice.
void LayoutSearcher::improve(ScoredTree& tree, Scope scope, int depth) {
  std::set<std::uint64_t> tried;
  const auto attempt = [&](const Steps& removed, bool everyRoot) {
    const bool affordable =
        tried.size() * (tree.steps.size() + graph_->terminals().size()) < improvementBudget;
    return affordable && tried.insert(fingerprint(removed)).second && replace(tree, removed, everyRoot);
  };
  for (bool changed = true; changed;) {
    changed = false;
    std::map<std::uint32_t, Steps> around;
    std::set<std::uint32_t> ends;
    for (const KeyPath& path : keyPathsOf(*graph_, tree.steps)) {
      for (const std::uint32_t end : path.ends) around[end] = united(around[end], path.steps);
      if (!inScope(path, scope)) continue;
      ends.insert(path.ends.begin(), path.ends.end());
      changed = attempt(path.steps, false);
      if (changed) break;
    }
    for (auto end = ends.begin(); end != ends.end() && depth > 0 && !changed; ++end)
      changed = attempt(around[*end], depth > 1);
    changed = changed && graph_->terminals().size() > 2;
  }
}

bool LayoutSearcher::reroute(NetId net, const Route& current, const Request& request, Route& found) {
  graph_ = &graphs_[idx(net)];
  const int terminals = static_cast<int>(graph_->terminals().size());
  const bool fresh = request.scope == Scope::Fresh;
  const int unreachable = graph_->unreachableTerminals();
  if (terminals < 2) {
    found = {.open = terminals + unreachable - 1};
    return fresh;
  }
  forbidden_ = request.tolls.weights().overflow == forbiddenToll ? forbiddenToll : infiniteCost;
  tolls_.reset(request.tolls, *graph_, current.steps);
  paths_.begin(*graph_, tolls_);
  confine(windowFor(current.steps, request.margin));
  const int firstRoot = static_cast<int>(request.salt % terminals);
  const bool shortest = params_.style == TreeStyle::shortest;

  ScoredTree best =
      fresh ? grow(firstRoot) : ScoredTree{current.steps, current.open - unreachable, valueOf(current.steps)};
  if (fresh && best.open > 0 && !paths_.seesEverything()) {
    confine(graph_->bounds().grown(2 * geo::maxCoord));
    best = grow(firstRoot);
  }
  if (shortest && (!fresh || (terminals > 2 && request.depth > 0)))
    improve(best, request.scope, request.depth);
  const bool thorough = request.depth > 1 && terminals > 3 && terminals <= maxTerminalsRegrown;
  int regrowths = thorough ? std::min(params_.roots, terminals) : 0;
  if (!shortest) regrowths = fresh ? 0 : 1;
  for (int i = 1; i <= regrowths; ++i) {
    ScoredTree other = grow((firstRoot + i * terminals / regrowths) % terminals);
    if (shortest && other.steps != best.steps) improve(other, Scope::Whole, 1);
    if (other.betterThan(best)) best = std::move(other);
  }
  if (!fresh && best.steps == current.steps) return false;
  const TreeCost cost = graph_->costOf(best.steps);
  found = {std::move(best.steps), cost.wire + cost.via, best.open + unreachable};
  return true;
}

}  // namespace tollway::layout
