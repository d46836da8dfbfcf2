#pragma once

#include <set>
#include <vector>

#include "engine/exact/lagrangian.hpp"
#include "engine/exact/separators/separator.hpp"
#include "engine/lp/safe_lp.hpp"

namespace tollway::exact {

/// A node of the branch and cut tree. Each net has one domain.
struct BranchNode {
  Subproblem sub;
  std::vector<std::pair<int, int>> forced;  ///< nets and the links that they must use, in the model "cuts"

  Domain& domain(int net) { return sub.options[net][0]; }
  const Domain& domain(int net) const { return sub.options[net][0]; }
};

/// By net and arc.
using ArcValues = std::vector<std::vector<double>>;

/// The LP of a node, which serves its descendants too as long as their domains are not compacted.
///
/// With flows, a column says whether a tree has an arc, and a unit flows from the root to each sink on the
/// arcs that the tree has. Without, a column says whether a tree has a link, and the rest is left to the
/// separators.
class Relaxation {
 public:
  /// Costs are scaled for routings near `limit`, and no arc of the node may cost more.
  Relaxation(const Problem& problem, const BranchNode& node, bool flows, double limit,
             lp::SolverMaker makeSolver);

  /// The columns that the node's LP needs.
  static std::int64_t sizeOf(const BranchNode& node, bool flows);

  /// Makes the bounds those of this node. False if it forces a link that it has ruled out.
  bool moveTo(const BranchNode& node);
  void add(std::span<const Inequality> inequalities);
  /// Removes added rows that the solution leaves slack, if there are many.
  void purge(const lp::LpSolution& solution);
  lp::SafeLp& program() { return program_; }
  double limit() const { return limit_; }

  /// The most that any one sink's flow puts on each arc.
  ArcValues usage(std::span<const double> values) const;
  LinkValues point(std::span<const double> values) const;
  std::vector<double> prices(const lp::LpSolution& solution) const;

 private:
  struct Meaning {
    int net = 0, arc = 0, link = 0;
    int twin = -1;       // without flows, the link's other arc
    Sinks sinks = 0;     // the column is open while the arc has one of these
    bool paid = false;   // it carries the arc's cost and load
    bool flows = false;  // it is a sink's flow, or stands for all of them
    bool open = true, forced = false;
  };

  lp::LinearProgram modelOf(const BranchNode& node);
  void addCapacityRows(const BranchNode& node, lp::LinearProgram& model);
  int addPaidColumn(const Domain& domain, int arc, lp::LinearProgram& model);
  void addFlows(const Domain& domain, lp::LinearProgram& model);
  void addLinks(const Domain& domain, lp::LinearProgram& model);

  const Problem& problem_;
  bool flows_;
  double limit_;
  std::vector<Meaning> meanings_;                  // by column
  std::vector<int> capacityRows_;                  // by resource, or -1
  std::vector<int> arcCounts_;                     // by net
  std::set<std::tuple<int, int, int>> paidLinks_;  // net, link and column
  int ownRows_ = 0;
  std::vector<double> leasts_;  // of the rows added since
  lp::SafeLp program_;          // last, since making its model fills in the members above
};

}  // namespace tollway::exact
