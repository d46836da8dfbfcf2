#include "engine/exact/driver.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "engine/base/error.hpp"
#include "engine/exact/search.hpp"
#include "engine/negotiate/users.hpp"

namespace tollway {
namespace {

/// The search finds its own routings, so before it the phase `pack` gets no more than this.
constexpr int sweepsBeforeExact = 40;
constexpr int cyclesBeforeExact = 1;
constexpr double workBeforeExact = 6e7;

std::vector<double> trueLengths(const Network& network, const FabricFacts& facts,
                                const RunSettings& settings) {
  if (!network.lengths.empty()) return network.lengths;
  std::vector<double> lengths;
  lengths.reserve(network.links.size());
  for (const Network::Link& link : network.links)
    lengths.push_back(link.via && settings.viaCost ? *settings.viaCost
                                                   : static_cast<double>(link.cost) / facts.costPerLength);
  return lengths;
}

std::string reasonFor(exact::Halt halt, const ExactSettings& settings) {
  switch (halt) {
    case exact::Halt::NodeLimit:
      return fmt::format("it reached exact.most_nodes, which is {}", settings.mostNodes);
    case exact::Halt::TooLarge:
      return fmt::format("its LP has more columns than exact.most_columns, which is {}",
                         settings.mostColumns);
    case exact::Halt::NoSolver:
      return "the LP solver is not installed";
    default:
      return "the LP solver failed, or gave a result that could not be confirmed";
  }
}

/// A proof that holds only with some routes locked says nothing of the whole problem.
bool hasLockedWire(const Routing& routing, const Network& network) {
  return std::ranges::any_of(
      allNets(routing),
      [&](NetId net) {
        const Route& route = routing.route(net);
        return routing.locked(net) && !network.nets[idx(net)].pins.empty() &&
               (!route.steps.empty() || route.open > 0);
      });
}

void recordVerdict(const exact::ExactResult& verdict, const Routing& routing, Outcome& outcome) {
  const bool legal = routing.ledger().totalOverflow() == 0 && routing.open() == 0;
  if (verdict.halt == exact::Halt::None && !legal) {
    outcome.status = Status::Unroutable;
    outcome.findings.push_back({.kind = "exact_proof",
                                .message = "No routing exists: branch and cut has ruled out every one.",
                                .figures = {{"nodes", verdict.counters.at("nodes")}}});
    return;
  }
  if (verdict.halt == exact::Halt::None) outcome.status = Status::Optimal;
  outcome.lowerBound = verdict.bound;
}

}  // namespace

void runExact(Routing& routing, const Plan& plan, const ExactRun& run, Monitor& monitor, Outcome& outcome) {
  if (run.exact.search == "mip" && run.exact.model != "flows")
    throw Error("exact.search 'mip' needs exact.model 'flows': the LP solver cannot separate cuts");
  const std::shared_ptr<const Network> network = routing.fabric().network();
  if (!network) throw Error("the method 'exact' does not route this kind of design");
  const std::int64_t size = std::ssize(network->nets) * std::ssize(network->links);
  if (size > exact::maxNetLinks) {
    outcome.warnings.push_back(fmt::format(
        "no exact search was made: nets x edges is {}, past the limit of {}; --certificate gives a bound",
        size, exact::maxNetLinks));
    return run.negotiate(plan);
  }
  Plan first = plan;
  first.pack.sweeps = std::min(first.pack.sweeps, sweepsBeforeExact);
  first.pack.cycles = std::min(first.pack.cycles, cyclesBeforeExact);
  first.pack.work = std::min(first.pack.work, workBeforeExact);
  run.negotiate(first);

  monitor.beginPhase("exact");
  const exact::ExactResult verdict =
      exact::searchExactly(routing, trueLengths(*network, routing.facts(), run.settings), run.exact,
                           run.lpSolver, plan.seed, monitor);
  for (const auto& [name, count] : verdict.counters) outcome.counters["exact_" + name] += count;
  if (verdict.halt != exact::Halt::None && verdict.halt != exact::Halt::Stopped) {
    outcome.warnings.push_back("the exact search ended early: " + reasonFor(verdict.halt, run.exact));
    // Only `pack` was cut short.
    Plan rest = plan;
    std::erase_if(rest.phases, [](const std::string& phase) { return phase != "pack"; });
    if (routing.ledger().totalOverflow() > 0) run.negotiate(rest);
  }
  if (hasLockedWire(routing, *network))
    outcome.warnings.emplace_back("no bound is given: the exact search could not move the locked nets");
  else
    recordVerdict(verdict, routing, outcome);
}

}  // namespace tollway
