// Grid inequalities. Take an h x 2 grid of links that hold one net each, with two nets' pins at opposite
// corners. The two cannot cross within it, so one of them uses another link at one of its nodes.

#include <algorithm>
#include <optional>

#include "engine/exact/separators/separator.hpp"

namespace tollway::exact {
namespace {

/// Rungs tried from one start. In a grid a ladder goes straight on, but other graphs let it fork.
constexpr int maxRungs = 500;

class LadderWalk {
 public:
  LadderWalk(const Problem& problem, const LinkValues& point, int leftNet, int rightNet)
      : problem_(problem), point_(point), leftNet_(leftNet), rightNet_(rightNet) {}

  /// `rung` joins a pin of the left net to one of the right.
  std::optional<Inequality> from(int left, int rung) {
    nodes_ = {left, problem_.links[rung].other(left)};
    links_ = {rung};
    return climb();
  }

 private:
  bool leadsOn(int link, int from) const {
    return problem_.links[link].room <= 1 &&
           std::ranges::count(nodes_, problem_.links[link].other(from)) == 0;
  }

  std::optional<Inequality> climb() {
    const int left = nodes_[nodes_.size() - 2], right = nodes_.back();
    if (links_.size() > 1 && problem_.isPin(rightNet_, left) && problem_.isPin(leftNet_, right)) {
      if (Inequality grid = inequality(); grid.violatedBy(point_)) return grid;
    }
    for (const int up : problem_.linksAt[left]) {
      if (!leadsOn(up, left)) continue;
      const int nextLeft = problem_.links[up].other(left);
      for (const int rung : problem_.linksAt[nextLeft]) {
        const int nextRight = problem_.links[rung].other(nextLeft);
        const auto beside = std::ranges::find_if(problem_.linksAt[right], [&](int l) {
          return problem_.links[l].other(right) == nextRight && leadsOn(l, right);
        });
        if (beside == problem_.linksAt[right].end() || !leadsOn(rung, nextLeft) || ++tried_ > maxRungs)
          continue;
        nodes_.insert(nodes_.end(), {nextLeft, nextRight});
        links_.insert(links_.end(), {up, rung, *beside});
        if (std::optional<Inequality> grid = climb()) return grid;
        nodes_.resize(nodes_.size() - 2);
        links_.resize(links_.size() - 3);
      }
    }
    return std::nullopt;
  }

  Inequality inequality() const {
    std::vector<int> others;
    for (const int node : nodes_) {
      std::ranges::copy_if(
          problem_.linksAt[node], std::back_inserter(others),
          [&](int l) { return std::ranges::count(links_, l) == 0 && std::ranges::count(others, l) == 0; });
    }
    Inequality grid{.least = 1};
    for (const int l : others) grid.terms.insert(grid.terms.end(), {{leftNet_, l}, {rightNet_, l}});
    return grid;
  }

  const Problem& problem_;
  const LinkValues& point_;
  int leftNet_, rightNet_;
  std::vector<int> nodes_, links_;
  int tried_ = 0;
};

}  // namespace

std::vector<Inequality> separateGrids(const Problem& problem, const LinkValues& point) {
  std::vector<std::vector<int>> netsAt(problem.nodeCount());
  for (int net = 0; net < problem.netCount(); ++net)
    for (const int pin : problem.nets[net].pins) netsAt[pin].push_back(net);
  std::vector<Inequality> found;
  for (int rung = 0; rung < problem.linkCount(); ++rung) {
    const Problem::CostedLink& link = problem.links[rung];
    if (link.room > 1) continue;
    for (const int left : netsAt[link.a]) {
      for (const int right : netsAt[link.b]) {
        if (left == right) continue;
        if (auto grid = LadderWalk(problem, point, left, right).from(link.a, rung))
          found.push_back(std::move(*grid));
      }
    }
  }
  return found;
}

}  // namespace tollway::exact
