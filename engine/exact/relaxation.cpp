#include "engine/exact/relaxation.hpp"

#include <algorithm>
#include <bit>

namespace tollway::exact {
namespace {

/// Added rows above which the slack ones go: the LP's size against finding them again.
constexpr int maxIdleRows = 600;
constexpr double idleSlack = 0.1;

void addTerm(std::vector<lp::Coefficient>& terms, int index, double value) {
  const auto known = std::ranges::find(terms, index, &lp::Coefficient::index);
  if (known == terms.end())
    terms.push_back({index, value});
  else
    known->value += value;
}

int sinksOn(const Domain& domain, const Domain::Arc& arc) {
  return std::popcount(arc.sinks) + (arc.sinks >> 31 != 0 ? domain.sinkCount() - 32 : 0);
}

/// Whole costs need no more precision than a grain, so they are never scaled up.
int costExponentFor(const Problem& problem, double limit) {
  const int exponent = lp::SafeLp::exponentFor(limit);
  return problem.whole ? std::min(exponent, 0) : exponent;
}

}  // namespace

Relaxation::Relaxation(const Problem& problem, const BranchNode& node, bool flows, double limit,
                       lp::SolverMaker makeSolver)
    : problem_(problem),
      flows_(flows),
      limit_(limit),
      program_(modelOf(node), costExponentFor(problem, limit), std::move(makeSolver)) {}

lp::LinearProgram Relaxation::modelOf(const BranchNode& node) {
  lp::LinearProgram model;
  addCapacityRows(node, model);
  for (int net = 0; net < problem_.netCount(); ++net) {
    arcCounts_.push_back(node.domain(net).arcCount());
    flows_ ? addFlows(node.domain(net), model) : addLinks(node.domain(net), model);
  }
  ownRows_ = static_cast<int>(model.rows.size());
  return model;
}

std::int64_t Relaxation::sizeOf(const BranchNode& node, bool flows) {
  std::int64_t columns = 0;
  for (const std::vector<Domain>& options : node.sub.options) {
    for (const Domain::Arc& arc : options[0].arcs) {
      const int sinks = sinksOn(options[0], arc);
      columns += flows && sinks > 1 ? sinks + 1 : std::min(sinks, 1);
    }
  }
  return columns;
}

/// Only for resources that the nets could overfill. A tree takes a link or a node once, but a limit many
/// times.
void Relaxation::addCapacityRows(const BranchNode& node, lp::LinearProgram& model) {
  std::vector<std::int64_t> demands(problem_.resources.size());
  std::vector<int> lastNet(demands.size(), -1);
  for (int net = 0; net < problem_.netCount(); ++net) {
    const Domain& domain = node.domain(net);
    for (const Domain::Arc& arc : domain.arcs) {
      forEachTake(
          problem_, domain, arc,
          [&](int r, Amount amount) {
            const bool isNode = r == domain.vertices[arc.head].resource;
            if (isNode && !flows_) return;
            const bool again = std::exchange(lastNet[r], net) == net;
            if (!again || (!isNode && r != problem_.links[arc.link].resource)) demands[r] += amount;
          });
    }
  }
  capacityRows_.assign(demands.size(), -1);
  for (int r = 1; r < problem_.resourceCount(); ++r) {
    if (demands[r] <= problem_.resources[r].capacity) continue;
    capacityRows_[r] = static_cast<int>(model.rows.size());
    model.rows.push_back({.upper = static_cast<double>(problem_.resources[r].capacity)});
  }
}

int Relaxation::addPaidColumn(const Domain& domain, int a, lp::LinearProgram& model) {
  const Domain::Arc& arc = domain.arcs[a];
  lp::Column column{.cost = problem_.links[arc.link].cost, .upper = 1, .integer = true};
  forEachTake(problem_, domain, arc, [&](int r, Amount amount) {
    if (capacityRows_[r] >= 0) addTerm(column.terms, capacityRows_[r], amount);
  });
  const int index = static_cast<int>(model.columns.size());
  model.columns.push_back(std::move(column));
  meanings_.push_back({.net = domain.net, .arc = a, .link = arc.link, .sinks = arc.sinks, .paid = true});
  paidLinks_.emplace(domain.net, arc.link, index);
  return index;
}

void Relaxation::addFlows(const Domain& domain, lp::LinearProgram& model) {
  std::vector<int> paid(domain.arcs.size());
  for (int a = 0; a < domain.arcCount(); ++a) paid[a] = addPaidColumn(domain, a, model);
  for (int sink = 0; sink < domain.sinkCount(); ++sink) {
    // The root's row follows from the others.
    std::vector<int> rows(domain.vertices.size(), -1);
    const auto rowAt = [&](int v) {
      const double arriving = v == domain.sinks[sink] ? 1 : 0;
      if (rows[v] < 0) {
        rows[v] = static_cast<int>(model.rows.size());
        model.rows.push_back({.lower = arriving, .upper = arriving});
      }
      return rows[v];
    };
    rowAt(domain.sinks[sink]);
    for (int a = 0; a < domain.arcCount(); ++a) {
      const Domain::Arc& arc = domain.arcs[a];
      if ((arc.sinks & sinkBit(sink)) == 0) continue;
      int column = paid[a];
      if (sinksOn(domain, arc) > 1) {
        const int within = static_cast<int>(model.rows.size());
        model.rows.push_back({.upper = 0});
        model.columns[paid[a]].terms.push_back({within, -1});
        column = static_cast<int>(model.columns.size());
        model.columns.push_back({.upper = 1, .terms = {{within, 1}}});
        meanings_.push_back({.net = domain.net, .arc = a, .link = arc.link, .sinks = sinkBit(sink)});
      }
      meanings_[column].flows = true;
      model.columns[column].terms.push_back({rowAt(arc.head), 1});
      if (arc.tail != domain.root) model.columns[column].terms.push_back({rowAt(arc.tail), -1});
    }
  }
}

void Relaxation::addLinks(const Domain& domain, lp::LinearProgram& model) {
  std::vector<int> columns(problem_.links.size(), -1);
  for (int a = 0; a < domain.arcCount(); ++a) {
    int& column = columns[domain.arcs[a].link];
    if (column >= 0) {
      meanings_[column].twin = a;
      meanings_[column].sinks |= domain.arcs[a].sinks;
    } else {
      column = addPaidColumn(domain, a, model);
      meanings_[column].flows = true;
    }
  }
}

bool Relaxation::moveTo(const BranchNode& node) {
  for (int column = 0; column < std::ssize(meanings_); ++column) {
    Meaning& meaning = meanings_[column];
    const std::vector<Domain::Arc>& arcs = node.domain(meaning.net).arcs;
    const Sinks left = arcs[meaning.arc].sinks | (meaning.twin >= 0 ? arcs[meaning.twin].sinks : 0);
    const bool open = (left & meaning.sinks) != 0;
    const bool forced = std::ranges::count(node.forced, std::pair(meaning.net, meaning.link)) > 0;
    if (forced && !open) return false;
    if (open == meaning.open && forced == meaning.forced) continue;
    meaning.open = open;
    meaning.forced = forced;
    program_.setColumnBounds(column, forced ? 1 : 0, open ? 1 : 0);
  }
  return true;
}

void Relaxation::add(std::span<const Inequality> inequalities) {
  std::vector<lp::Row> rows;
  for (const Inequality& inequality : inequalities) {
    lp::Row& row = rows.emplace_back(lp::Row{.lower = inequality.least});
    for (const auto& [net, link, factor] : inequality.terms) {
      const auto end = paidLinks_.lower_bound({net, link + 1, 0});
      for (auto at = paidLinks_.lower_bound({net, link, 0}); at != end; ++at)
        row.terms.push_back({std::get<2>(*at), factor});
    }
  }
  if (!rows.empty()) program_.addRows(rows);
  for (const Inequality& inequality : inequalities) leasts_.push_back(inequality.least);
}

void Relaxation::purge(const lp::LpSolution& solution) {
  std::vector<int> idle;
  std::vector<double> leasts;
  for (int i = 0; i < std::ssize(leasts_); ++i)
    if (solution.activities[ownRows_ + i] > leasts_[i] + idleSlack)
      idle.push_back(ownRows_ + i);
    else
      leasts.push_back(leasts_[i]);
  if (std::ssize(idle) < maxIdleRows) return;
  program_.removeRows(idle);
  leasts_ = std::move(leasts);
}

ArcValues Relaxation::usage(std::span<const double> values) const {
  ArcValues usage;
  for (const int count : arcCounts_) usage.emplace_back(count);
  for (std::size_t column = 0; column < meanings_.size(); ++column) {
    const Meaning& meaning = meanings_[column];
    if (!meaning.flows) continue;
    double& most = usage[meaning.net][meaning.arc];
    most = std::max(most, values[column]);
    if (meaning.twin >= 0) usage[meaning.net][meaning.twin] = most;
  }
  return usage;
}

LinkValues Relaxation::point(std::span<const double> values) const {
  LinkValues point(problem_.nets.size(), std::vector<double>(problem_.links.size()));
  for (const auto& [net, link, column] : paidLinks_) point[net][link] += std::max(0.0, values[column]);
  return point;
}

std::vector<double> Relaxation::prices(const lp::LpSolution& solution) const {
  std::vector<double> prices(capacityRows_.size());
  for (std::size_t r = 0; r < prices.size(); ++r)
    prices[r] = capacityRows_[r] < 0 ? 0 : std::max(0.0, -solution.duals[capacityRows_[r]]);
  return prices;
}

}  // namespace tollway::exact
