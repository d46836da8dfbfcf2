#include "engine/flow/prove.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <unordered_set>

#include "engine/base/words.hpp"
#include "engine/check/certificate.hpp"
#include "engine/check/chip_check.hpp"
#include "engine/check/graph_check.hpp"
#include "engine/design/chip.hpp"
#include "engine/design/graph.hpp"
#include "engine/design/outcome.hpp"
#include "engine/flow/settings.hpp"
#include "engine/proof/price_proof.hpp"
#include "engine/solve/cuts.hpp"

namespace tollway {
namespace {

/// Without `--certificate`, the search for prices that refute a problem may spend this share of the nodes
/// that routing it searched, by effort, and `leastRefutingWork` more.
constexpr std::array unaskedRefutingShares{0.25, 0.5, 2.0};
constexpr double leastRefutingWork = 1e6;
/// A cost is a sum of doubles, so it may exceed an equal bound by this part.
constexpr double costRounding = 1e-12;

proof::ProofParams proofParamsOf(const Settings& settings) {
  constexpr std::array<proof::ProofParams, 3> byEffort{
      {{.rounds = 5, .passes = 1, .search = 20'000, .refuteRounds = 15},
       {.rounds = 15, .passes = 1, .search = 200'000, .refuteRounds = 30},
       {.rounds = 20, .passes = 2, .search = 1'000'000, .refuteRounds = 60}}};
  const proof::ProofParams& usual = byEffort[static_cast<std::size_t>(settings.effortLevel())];
  const LpSettings& own = settings.lp;
  return {.rounds = static_cast<int>(own.proofRounds.value_or(usual.rounds)),
          .passes = static_cast<int>(own.proofPasses.value_or(usual.passes)),
          .search = static_cast<std::int64_t>(own.proofSearch.value_or(usual.search)),
          .refuteRounds = static_cast<int>(own.refuteRounds.value_or(usual.refuteRounds))};
}

/// The other methods are there to be compared, and leave overflow on most problems that can be routed.
bool refutesUnasked(const Settings& settings) {
  return settings.method == "hybrid" || settings.method == "minimax" ||
         settings.method == "column-generation";
}

std::int64_t unaskedRefutingWork(const Settings& settings, const Outcome& outcome) {
  const auto searched = outcome.counters.find("nodes_searched");
  const double share = unaskedRefutingShares[static_cast<std::size_t>(settings.effortLevel())];
  return std::llround(leastRefutingWork +
                      (searched == outcome.counters.end() ? 0 : share * searched->second));
}

// What differs between the two kinds of design.
double viaCostOf(const Chip& /*chip*/, const Settings& settings) { return settings.viaCost.value_or(1); }
double viaCostOf(const Graph& /*graph*/, const Settings& settings) { return settings.viaCost.value_or(0); }
double wireLengthOf(const Chip& /*chip*/, const Network::Link& link) { return link.via ? 0 : 1; }
double wireLengthOf(const Graph& graph, const Network::Link& link) {
  return graph.edges[idx(link.step)].length;
}
bool hasVias(const Chip& chip) { return chip.layers.size() > 1; }
bool hasVias(const Graph& graph) { return std::ranges::any_of(graph.edges, &Graph::Edge::via); }
bool needsWire(const Chip& chip, std::size_t net) { return chip.needsRoute(chip.nets[net]); }
bool needsWire(const Graph& graph, std::size_t net) { return !graph.nets[net].pins.empty(); }
bool joinsAll(const Chip& chip, const ChipWiring& wiring, const std::vector<bool>& nets) {
  return wiring.netCount() == nets.size() && checkChip(chip, wiring, {.wanted = nets}).unrouted == 0;
}
bool joinsAll(const Graph& graph, const GraphWiring& wiring, const std::vector<bool>& nets) {
  return wiring.routes.size() == nets.size() && checkGraph(graph, wiring, {.wanted = nets}).unrouted == 0;
}
std::string nameOfPriced(const Chip& chip, std::uint32_t resource) { return chip.edgeName(resource); }
std::string nameOfPriced(const Graph& graph, std::uint32_t resource) { return graph.resourceName(resource); }

std::vector<ResourceId> resourcesOfCut(const Chip& chip, const Cut& cut) {
  std::vector<ResourceId> resources;
  for (std::uint32_t layer = 0; layer < chip.layers.size(); ++layer) {
    for (const std::uint32_t edge : cut.ids)
      resources.push_back(ResourceId{edge + layer * chip.columns * chip.rows});
  }
  return resources;
}

std::vector<ResourceId> resourcesOfCut(const Graph& /*graph*/, const Cut& cut) {
  std::vector<ResourceId> resources(cut.ids.size());
  std::ranges::transform(cut.ids, resources.begin(), [](std::uint32_t id) { return ResourceId{id}; });
  return resources;
}

template <class Design>
std::optional<Certificate> searchForProof(const Design& design, const Routing& routing,
                                          const Settings& settings, Monitor& monitor,
                                          const Outcome& outcome) {
  const bool refute =
      !outcome.legal() && (settings.certificate || (!outcome.cut && refutesUnasked(settings)));
  const bool bound = !outcome.cut && settings.lp.proofPasses != 0 &&
                     (settings.certificate || settings.method == "column-generation");
  if ((!refute && !bound) || monitor.stopped()) return std::nullopt;
  monitor.beginPhase("prove");
  proof::ProofParams params = proofParamsOf(settings);
  if (!settings.certificate) params.refuteWork = unaskedRefutingWork(settings, outcome);
  if (refute) {
    const std::vector<ResourceId> cut =
        outcome.cut ? resourcesOfCut(design, *outcome.cut) : std::vector<ResourceId>();
    if (auto certificate = proof::proveUnroutable(routing, cut, params, monitor)) return certificate;
  }
  const auto lengthOf = [&](const Network::Link& link) {
    return wireLengthOf(design, link) + (link.via ? viaCostOf(design, settings) : 0);
  };
  return bound ? proof::proveLowerBound(routing, lengthOf, params, monitor) : std::nullopt;
}

template <class Design>
Finding refutation(const Certificate& certificate, const Design& design) {
  if (certificate.prices.empty())
    return {"price_proof", "No routing exists: a net has no tree that fits, even alone."};
  std::vector<Certificate::Price> prices = certificate.prices;
  std::ranges::stable_sort(prices, std::greater<>(), &Certificate::Price::units);
  std::vector<std::string> names;
  names.reserve(prices.size());
  for (const Certificate::Price& price : prices) names.push_back(nameOfPriced(design, price.resource));
  return {.kind = "price_proof",
          .message =
              "No routing exists: there are prices at which the nets' cheapest trees cost more than all the "
              "capacity is worth. The dearest are " +
              listOf(names) + ".",
          .figures = {{"priced_resources", static_cast<double>(prices.size())}}};
}

template <class Design>
void believe(const Certificate& certificate, const Design& design, Outcome& outcome) {
  if (certificate.claim == Certificate::Claim::Unroutable) {
    outcome.status = Status::Unroutable;
    if (!outcome.cut) outcome.findings.push_back(refutation(certificate, design));
    return;
  }
  outcome.lowerBound = std::max(certificate.lowerBound, outcome.lowerBound.value_or(0));
  if (outcome.legal() && outcome.cost <= *outcome.lowerBound * (1 + costRounding)) {
    outcome.status = Status::Optimal;
    outcome.lowerBound = outcome.cost;
  }
}

void nameSeveredNet(const Routing& routing, Finding& refutation) {
  const std::optional<NetId> net = severedNet(routing);
  if (!net) return;
  refutation.nets = {routing.fabric().netName(*net)};
  refutation.message =
      "No routing exists: the net " + inQuotes(refutation.nets[0]) + " has no tree that fits, even alone.";
}

/// The router's own proofs go through the checker too, so that a mistake in one is never shown as a fact.
template <class Design>
void proveAbout(const Design& design, const Routing& routing, const Settings& settings, Monitor& monitor,
                Outcome& outcome) {
  // A proof counts every net that holds room as whole, so it says nothing of a routing with a broken one.
  for (std::uint32_t net = 0; net < routing.netCount(); ++net) {
    if (routing.locked(NetId{net}) && routing.route(NetId{net}).open > 0) return;
  }
  std::optional<Certificate> certificate = searchForProof(design, routing, settings, monitor, outcome);
  if (!certificate) return;
  certificate->viaCost = viaCostOf(design, settings);
  if (std::is_same_v<Design, Chip> && settings.viaLimit)
    certificate->viaLimit = static_cast<Amount>(*settings.viaLimit);
  for (const std::string& layer : settings.layers) certificate->layers.push_back(std::stoi(layer));
  std::erase_if(certificate->skipped, [&](std::uint32_t net) { return !needsWire(design, net); });
  if (const std::optional<std::string> fault = faultIn(*certificate, design)) {
    outcome.warnings.push_back("a proof was found and dropped, because the checker rejects it: " + *fault);
    return;
  }
  believe(*certificate, design, outcome);
  if (certificate->claim == Certificate::Claim::Unroutable && certificate->prices.empty() && !outcome.cut)
    nameSeveredNet(routing, outcome.findings.back());
  outcome.certificate = std::make_shared<const Certificate>(std::move(*certificate));
}

/// A proof carries over to dearer and fewer vias, to fewer layers and to more nets, and not the other way.
/// A net that the settings leave out is still part of the problem if the wiring joins it, as after `--keep`.
template <class Design, class Wiring>
std::optional<std::string> strongerAssumption(const Certificate& certificate, const Design& design,
                                              const Wiring& wiring, const Settings& settings) {
  const bool isBound = certificate.claim == Certificate::Claim::LowerBound;
  if (hasVias(design) && isBound && certificate.viaCost > viaCostOf(design, settings)) {
    return fmt::format("it holds only with --via-cost {} or more", certificate.viaCost);
  }
  if (hasVias(design) && certificate.viaLimit &&
      *certificate.viaLimit < settings.viaLimit.value_or(unlimited)) {
    return fmt::format("it holds only with --set via_limit={} or less", *certificate.viaLimit);
  }
  std::vector<std::string> layers(certificate.layers.size());
  std::ranges::transform(certificate.layers, layers.begin(), [](int layer) { return std::to_string(layer); });
  const auto covered = [&](const std::string& layer) { return std::ranges::count(layers, layer) > 0; };
  if (!layers.empty() && (settings.layers.empty() || !std::ranges::all_of(settings.layers, covered))) {
    return fmt::format("it holds only with --set layers={}", fmt::join(layers, ","));
  }
  const std::unordered_set<std::uint32_t> skipped(certificate.skipped.begin(), certificate.skipped.end());
  std::vector<bool> extra(design.nets.size());
  for (std::uint32_t net = 0; net < extra.size(); ++net)
    extra[net] = needsWire(design, net) && !skipped.contains(net) && !settings.selects(design.nets[net].name);
  const auto first = std::find(extra.begin(), extra.end(), true);
  if (first == extra.end() || joinsAll(design, wiring, extra)) return std::nullopt;
  return fmt::format("it counts nets that are left out here, such as {}, and no solution joins them all",
                     inQuotes(design.nets[first - extra.begin()].name));
}

template <class Design, class Wiring>
void confirmAbout(const Certificate& certificate, const Design& design, const Wiring& wiring,
                  const Settings& settings, Outcome& outcome) {
  std::optional<std::string> fault = strongerAssumption(certificate, design, wiring, settings);
  if (!fault) fault = faultIn(certificate, design);
  const bool beaten = certificate.claim == Certificate::Claim::Unroutable ||
                      outcome.cost * (1 + costRounding) < certificate.lowerBound;
  if (!fault && outcome.legal() && beaten)
    fault = "the solution does better than it allows, so uses layers that it rules out";
  if (!fault) return believe(certificate, design, outcome);
  outcome.findings.push_back(
      {.kind = "certificate", .message = "The certificate is rejected: " + *fault + ".", .fault = true});
}

}  // namespace

void prove(const Chip& chip, const Routing& routing, const Settings& settings, Monitor& monitor,
           Outcome& outcome) {
  proveAbout(chip, routing, settings, monitor, outcome);
}

void prove(const Graph& graph, const Routing& routing, const Settings& settings, Monitor& monitor,
           Outcome& outcome) {
  proveAbout(graph, routing, settings, monitor, outcome);
}

void confirm(const Certificate& certificate, const Chip& chip, const ChipWiring& wiring,
             const Settings& settings, Outcome& outcome) {
  confirmAbout(certificate, chip, wiring, settings, outcome);
}

void confirm(const Certificate& certificate, const Graph& graph, const GraphWiring& wiring,
             const Settings& settings, Outcome& outcome) {
  confirmAbout(certificate, graph, wiring, settings, outcome);
}

}  // namespace tollway
