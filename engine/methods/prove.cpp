#include "engine/methods/prove.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <unordered_set>

#include "engine/base/words.hpp"
#include "engine/proof/cuts.hpp"
#include "engine/proof/price_proof.hpp"

namespace tollway {
namespace {

/// Without `--certificate`, the search for prices that refute a problem may spend this share of the nodes
/// that routing it searched, by effort, and `minRefutingWork` more.
constexpr std::array unaskedRefutingShares{0.25, 0.5, 2.0};
constexpr double minRefutingWork = 1e6;
/// A cost is a sum of doubles, so it may exceed an equal bound by this part.
constexpr double costRounding = 1e-12;

proof::ProofParams proofParamsOf(const MethodSettings& settings) {
  constexpr std::array<proof::ProofParams, 3> byEffort{
      {{.rounds = 5, .passes = 1, .search = 20'000, .refuteRounds = 15},
       {.rounds = 15, .passes = 1, .search = 200'000, .refuteRounds = 30},
       {.rounds = 20, .passes = 2, .search = 1'000'000, .refuteRounds = 60}}};
  const proof::ProofParams& usual = byEffort[static_cast<std::size_t>(settings.effort)];
  const LpSettings& own = settings.lp;
  return {.rounds = static_cast<int>(own.proofRounds.value_or(usual.rounds)),
          .passes = static_cast<int>(own.proofPasses.value_or(usual.passes)),
          .search = static_cast<std::int64_t>(own.proofSearch.value_or(usual.search)),
          .refuteRounds = static_cast<int>(own.refuteRounds.value_or(usual.refuteRounds))};
}

/// The other methods are baselines, which leave overflow on most problems that can be routed.
bool refutesUnasked(const MethodSettings& settings) {
  return settings.method == "hybrid" || settings.method == "minimax" ||
         settings.method == "column-generation";
}

std::int64_t unaskedRefutingWork(const MethodSettings& settings, const Outcome& outcome) {
  const auto searched = outcome.counters.find("nodes_searched");
  const double share = unaskedRefutingShares[static_cast<std::size_t>(settings.effort)];
  return std::llround(minRefutingWork + (searched == outcome.counters.end() ? 0 : share * searched->second));
}

std::optional<Certificate> searchForProof(const ProofSubject& design, const Routing& routing,
                                          const MethodSettings& settings, Monitor& monitor,
                                          Outcome& outcome) {
  const bool refute =
      !outcome.legal() && (settings.certificate || (!outcome.cut && refutesUnasked(settings)));
  const bool bound = !outcome.cut && settings.lp.proofPasses != 0 && asksForBound(settings);
  proof::ProofParams params = proofParamsOf(settings);
  std::map<std::string, double>& used = outcome.settingsUsed.numbers;
  if (asksForBound(settings)) used["proof.passes"] = params.passes;
  if (refute) used["proof.refute_rounds"] = params.refuteRounds;
  if (bound) used["proof.rounds"] = params.rounds;
  if (refute || bound) used["proof.search"] = static_cast<double>(params.search);
  if ((!refute && !bound) || monitor.stopped()) return std::nullopt;
  monitor.beginPhase("prove");
  if (!settings.certificate) params.refuteWork = unaskedRefutingWork(settings, outcome);
  if (refute) {
    const std::vector<ResourceId> cut =
        outcome.cut ? design.resourcesOf(*outcome.cut) : std::vector<ResourceId>();
    if (auto certificate = proof::proveUnroutable(routing, cut, params, monitor)) return certificate;
  }
  const auto lengthOf = [&](const Network::Link& link) {
    return design.lengthOf(link) + (link.via ? settings.viaCost.value_or(design.defaultViaCost()) : 0);
  };
  return bound ? proof::proveLowerBound(routing, lengthOf, params, monitor) : std::nullopt;
}

Finding refutation(const Certificate& certificate, const ProofSubject& design) {
  if (certificate.prices.empty())
    return {"price_proof", "No routing exists: a net has no tree that fits, even alone."};
  std::vector<Certificate::Price> prices = certificate.prices;
  std::ranges::stable_sort(prices, std::greater<>(), &Certificate::Price::units);
  std::vector<std::string> names;
  names.reserve(prices.size());
  for (const Certificate::Price& price : prices) names.push_back(design.resourceName(price.resource));
  return {.kind = "price_proof",
          .message =
              "No routing exists: there are prices at which the nets' cheapest trees cost more than all the "
              "capacity is worth. The most expensive are " +
              listOf(names) + ".",
          .figures = {{"priced_resources", static_cast<double>(prices.size())}}};
}

void recordProof(const Certificate& certificate, const ProofSubject& design, Outcome& outcome) {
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

/// A proof carries over to more expensive and fewer vias, to fewer layers and to more nets, and not the other
/// way. A net that the settings leave out is still part of the problem if the wiring joins it, as after
/// `--keep`.
std::optional<std::string> strongerAssumption(const Certificate& certificate, const ProofSubject& design,
                                              const RunSettings& settings) {
  const bool isBound = certificate.claim == Certificate::Claim::LowerBound;
  if (design.hasVias() && isBound && certificate.viaCost > settings.viaCost.value_or(design.defaultViaCost()))
    return fmt::format("it holds only with --via-cost {} or more", certificate.viaCost);
  if (design.hasVias() && certificate.viaLimit &&
      *certificate.viaLimit < settings.viaLimit.value_or(unlimited))
    return fmt::format("it holds only with --set via_limit={} or less", *certificate.viaLimit);
  std::vector<std::string> layers(certificate.layers.size());
  std::ranges::transform(
      certificate.layers, layers.begin(), [](int layer) { return std::to_string(layer); });
  const auto covered = [&](const std::string& layer) { return std::ranges::count(layers, layer) > 0; };
  if (!layers.empty() && (settings.layers.empty() || !std::ranges::all_of(settings.layers, covered)))
    return fmt::format("it holds only with --set layers={}", fmt::join(layers, ","));
  const std::unordered_set<std::uint32_t> skipped(certificate.skipped.begin(), certificate.skipped.end());
  std::vector<bool> extra(design.netCount());
  for (std::uint32_t net = 0; net < extra.size(); ++net)
    extra[net] = design.needsWire(net) && !skipped.contains(net) && !settings.selects(design.netName(net));
  const auto first = std::find(extra.begin(), extra.end(), true);
  if (first == extra.end() || design.joinsAll(extra)) return std::nullopt;
  return fmt::format("it counts nets that are left out here, such as {}, and no solution joins them all",
                     inQuotes(design.netName(first - extra.begin())));
}

}  // namespace

bool asksForBound(const RunSettings& settings) {
  return settings.certificate || settings.method == "column-generation";
}

/// The router's own proofs go through the checker too, so that a mistake in one is never shown as a fact.
void prove(const ProofSubject& design, const Routing& routing, const MethodSettings& settings,
           Monitor& monitor, Outcome& outcome) {
  // A proof counts every net that holds room as whole, so it says nothing of a routing with a broken one.
  for (std::uint32_t net = 0; net < routing.netCount(); ++net)
    if (routing.locked(NetId{net}) && routing.route(NetId{net}).open > 0) return;
  std::optional<Certificate> certificate = searchForProof(design, routing, settings, monitor, outcome);
  if (!certificate) return;
  certificate->viaCost = settings.viaCost.value_or(design.defaultViaCost());
  if (design.takesViaLimit() && settings.viaLimit)
    certificate->viaLimit = static_cast<Amount>(*settings.viaLimit);
  for (const std::string& layer : settings.layers) certificate->layers.push_back(std::stoi(layer));
  std::erase_if(certificate->skipped, [&](std::uint32_t net) { return !design.needsWire(net); });
  if (const std::optional<std::string> fault = design.faultIn(*certificate)) {
    outcome.warnings.push_back("a proof was found and dropped, because the checker rejects it: " + *fault);
    return;
  }
  recordProof(*certificate, design, outcome);
  if (certificate->claim == Certificate::Claim::Unroutable && certificate->prices.empty() && !outcome.cut)
    nameSeveredNet(routing, outcome.findings.back());
  outcome.certificate = std::make_shared<const Certificate>(std::move(*certificate));
}

void confirm(const Certificate& certificate, const ProofSubject& design, const RunSettings& settings,
             Outcome& outcome) {
  std::optional<std::string> fault = strongerAssumption(certificate, design, settings);
  if (!fault) fault = design.faultIn(certificate);
  const bool beaten = certificate.claim == Certificate::Claim::Unroutable ||
                      outcome.cost * (1 + costRounding) < certificate.lowerBound;
  if (!fault && outcome.legal() && beaten)
    fault = "the solution does better than it allows, so uses layers that it rules out";
  if (!fault) return recordProof(certificate, design, outcome);
  outcome.findings.push_back(
      {.kind = "certificate", .message = "The certificate is rejected: " + *fault + ".", .fault = true});
}

}  // namespace tollway
