#include "engine/chip/placed/route_placed.hpp"

#include <fmt/core.h>

#include <utility>

#include "engine/base/parallel.hpp"
#include "engine/base/tally.hpp"
#include "engine/chip/check/check.hpp"
#include "engine/chip/check/contacts.hpp"
#include "engine/chip/check/guide_tracing.hpp"
#include "engine/chip/placed/guides.hpp"
#include "engine/chip/placed/layer_use.hpp"
#include "engine/chip/placed/track_cut.hpp"
#include "engine/chip/route/proof_subject.hpp"
#include "engine/chip/route/route_chip.hpp"

namespace tollway {
namespace {

void notePlacedSettings(const LoweredChip& lowered, Outcome& outcome) {
  outcome.settingsUsed.add({"nets", "exclude", "layers", "via_limit", "memory_limit", "lef", "placed.*"});
  outcome.settingsUsed.numbers["via_cost"] = lowered.settings.viaCost.value_or(0);
  outcome.warnings.insert(outcome.warnings.begin(), lowered.warnings.begin(), lowered.warnings.end());
}

/// The gcell problem is our model of the placement, so what is proved of it is not proved of the chip.
void limitClaimsToGcells(Outcome& outcome) {
  if (outcome.lowerBound) outcome.latticeBound = std::exchange(outcome.lowerBound, std::nullopt);
  const std::string claim = "No routing exists";
  for (Finding& finding : outcome.findings)
    if (finding.message.starts_with(claim)) finding.message.insert(claim.size(), " on these gcells");
  if (outcome.status == Status::Optimal) outcome.status = Status::Routed;
  if (outcome.status == Status::Unroutable) outcome.status = Status::Incomplete;
}

void proveCutOnTracks(const PlacedChip& design, const LoweredChip& lowered, Outcome& outcome) {
  if (!outcome.cut) return;
  const Cut ofGcells = *outcome.cut;
  outcome.cut = cutOnTracks(design, lowered, ofGcells);
  if (outcome.cut) {
    outcome.status = Status::Unroutable;
    return;
  }
  outcome.findings.push_back(
      {.kind = "gcell_cut",
       .message = fmt::format(
           "No routing exists on these gcells: {} has capacity {}, and the nets that must cross it need {}. "
           "Counted on the tracks themselves, that cut proves nothing.",
           ofGcells.description, ofGcells.capacity, ofGcells.demand),
       .nets = ofGcells.nets});
}

/// The figures of the routes against all the free tracks, and whether the guides join the pins.
Outcome judgeGuides(const PlacedChip& design, const GcellRouting& gcells, const RouteGuides& guides,
                    const LoweredChip& lowered) {
  const MethodSettings& settings = lowered.settings;
  const Chip& chip = gcells.chip;
  ChipRules rules{.viaCost = settings.viaCost.value_or(1), .connections = false};
  if (settings.viaLimit) rules.viaLimit = static_cast<Amount>(*settings.viaLimit);
  Outcome outcome = checkChip(chip, gcells.routes, rules);
  std::vector<char> open(chip.nets.size());
  const auto follow = [&](std::size_t n) {
    const bool wanted = chip.nets[n].pinCount > 0 && settings.selects(chip.nets[n].name);
    open[n] = wanted && !guidesJoinPins(design, design.nets[n], guides.of(n)) ? 1 : 0;
  };
  parallelFor(open.size(), follow, 256);
  for (std::size_t n = 0; n < open.size(); ++n)
    if (open[n] != 0) reportOpenNet(chip.nets[n].name, outcome);
  settleStatus(outcome);
  for (std::size_t n = 0; n < open.size(); ++n) {
    const auto strays = [&](const ChipSegment& s) {
      return s.axis() != Axis::Z &&
             !(lowered.plan.carriesWire(s.from.layer) && chip.nets[n].mayUse(s.from.layer));
    };
    if (std::ranges::any_of(gcells.routes.of(n), strays)) reportWrongLayer(chip.nets[n].name, outcome);
  }
  return outcome;
}

/// One run of the router on a placed chip.
class PlacedRun {
 public:
  PlacedRun(const PlacedChip& design, const PlacedRunSettings& settings, Monitor& monitor,
            const RouteGuides* earlier)
      : design_(design),
        lowered_(design, settings),
        monitor_(monitor),
        earlier_(earlier),
        usualPins_(lowered_.chip.pins) {}

  PlacedResult run() && {
    if (earlier_ != nullptr) traceEarlierGuides();
    Result<ChipWiring> routed = routeWithinReserve();
    if (!routed.outcome.legal() && !monitor_.stopped() && overflowsFreeTracks(routed.wiring))
      giveUpReserve(routed);
    Outcome& found = routed.outcome;
    if (lowered_.settings.certificate && !monitor_.stopped()) certify(routed.wiring, found);
    limitClaimsToGcells(found);
    proveCutOnTracks(design_, lowered_, found);

    monitor_.beginPhase("guides");
    PlacedResult result{.gcells = {lowered_.grid, std::move(lowered_.chip), std::move(routed.wiring)}};
    result.wiring = guidesOf(result.gcells);
    monitor_.beginPhase("check");
    result.outcome =
        withFigures(std::move(found), judgeGuides(design_, result.gcells, result.wiring, lowered_));
    describeLayerUse(design_, result.gcells, result.wiring, lowered_.planned, result.outcome);
    notePlacedSettings(lowered_, result.outcome);
    return result;
  }

 private:
  void traceEarlierGuides() {
    earlier_->validate(design_);
    GcellRouting traced{lowered_.grid, std::move(lowered_.chip)};
    traceGuides(design_, *earlier_, traced);
    lowered_.chip = std::move(traced.chip);
    kept_ = std::move(traced.routes);
    // The reserve is no reason to move what is kept.
    const std::vector<Amount> loads = edgeLoads(lowered_.chip, kept_);
    for (std::size_t edge = 0; edge < loads.size(); ++edge)
      lowered_.planned[edge] =
          std::clamp(loads[edge], lowered_.planned[edge], lowered_.chip.edgeCapacities[edge]);
  }

  Result<ChipWiring> routeWithinReserve() {
    MethodSettings settings = lowered_.settings;
    settings.certificate = false;
    std::swap(lowered_.chip.edgeCapacities, lowered_.planned);
    Result<ChipWiring> routed = routeChip(lowered_.chip, settings, monitor_,
                                          earlier_ != nullptr ? &kept_ : nullptr, Proofs::NotOfOverflow);
    std::swap(lowered_.chip.edgeCapacities, lowered_.planned);
    if (!routed.outcome.legal()) {
      routed.outcome.lowerBound.reset();
      std::erase_if(routed.outcome.findings,
                    [](const Finding& finding) { return finding.kind == "exact_proof"; });
    }
    return routed;
  }

  bool overflowsFreeTracks(const ChipWiring& routes) const {
    const std::vector<Amount> loads = edgeLoads(lowered_.chip, routes);
    return lowered_.settings.viaLimit ||
           !std::ranges::equal(loads, lowered_.chip.edgeCapacities, std::less_equal<>());
  }

  /// Goes on from the routes so far, with all the free tracks.
  void giveUpReserve(Result<ChipWiring>& routed) {
    MethodSettings settings = lowered_.settings;
    settings.certificate = settings.keepOnlyLocked = false;
    settings.warmStart = earlier_ == nullptr;
    monitor_.beginStage("all tracks");
    Result<ChipWiring> again = routeChip(lowered_.chip, settings, monitor_, &routed.wiring);
    for (const auto& [name, value] : routed.outcome.counters) again.outcome.counters[name] += value;
    again.outcome.settingsUsed = std::move(routed.outcome.settingsUsed);
    routed = std::move(again);
  }

  /// A certificate is about the problem that a check makes from the design alone: all the free tracks, and
  /// the usual gcell for each pin.
  void certify(const ChipWiring& routes, Outcome& found) {
    MethodSettings settings = lowered_.settings;
    settings.method = "hybrid";
    settings.phases = {"initial"};
    settings.keepOnlyLocked = false;
    settings.locked.clear();
    settings.lp.mps.clear();
    ChipWiring asked;
    for (std::size_t n = 0; n < routes.netCount(); ++n)
      asked.addNet(settings.selects(lowered_.chip.nets[n].name) ? routes.of(n)
                                                                : std::span<const ChipSegment>());
    monitor_.beginStage("proof");
    std::swap(lowered_.chip.pins, usualPins_);
    Outcome proved = routeChip(lowered_.chip, settings, monitor_, &asked).outcome;
    std::swap(lowered_.chip.pins, usualPins_);
    found.certificate = proved.certificate;
    found.lowerBound = proved.lowerBound;
    for (const auto& [key, value] : proved.settingsUsed.numbers)
      if (key.starts_with("proof.")) found.settingsUsed.numbers[key] = value;
  }

  /// A net that has not moved keeps its earlier guides as they were.
  bool keepsGuides(const GcellRouting& gcells, std::size_t net) const {
    if (earlier_ == nullptr || earlier_->of(net).empty()) return false;
    const std::string& name = gcells.chip.nets[net].name;
    if (!lowered_.settings.selects(name)) return true;
    std::vector<ChipSegment> route(gcells.routes.of(net).begin(), gcells.routes.of(net).end());
    std::ranges::sort(route);
    return (std::ranges::equal(route, kept_.of(net)) || matchesAny(lowered_.settings.locked, name)) &&
           guidesJoinPins(design_, design_.nets[net], earlier_->of(net));
  }

  RouteGuides guidesOf(const GcellRouting& gcells) const {
    constexpr std::size_t netsInPiece = 1024;
    const std::vector<Chip::Net>& nets = gcells.chip.nets;
    std::vector<RouteGuides> pieces((nets.size() + netsInPiece - 1) / netsInPiece);
    parallelFor(pieces.size(), [&](std::size_t p) {
      for (std::size_t n = p * netsInPiece; n < std::min(nets.size(), (p + 1) * netsInPiece); ++n) {
        const bool kept = nets[n].pinCount > 0 && keepsGuides(gcells, n);
        if (!kept && nets[n].pinCount > 0 && lowered_.settings.selects(nets[n].name))
          addGuides(gcells, lowered_.plan, n, pieces[p].rects);
        pieces[p].addNet(kept ? earlier_->of(n) : std::span<const LayerRect>());
      }
    });
    RouteGuides guides;
    std::size_t total = 0;
    for (const RouteGuides& piece : pieces) total += piece.rects.size();
    guides.rects.reserve(total);
    for (const RouteGuides& piece : pieces)
      for (std::size_t n = 0; n < piece.netCount(); ++n) guides.addNet(piece.of(n));
    return guides;
  }

  /// What the router found, with the figures of the check.
  static Outcome withFigures(Outcome found, Outcome checked) {
    if (found.status != Status::Unroutable) found.status = checked.status;
    found.unrouted = checked.unrouted;
    found.totalOverflow = checked.totalOverflow;
    found.maxOverflow = checked.maxOverflow;
    found.overflowedResources = checked.overflowedResources;
    found.hotSpots = std::move(checked.hotSpots);
    std::erase_if(found.findings, [](const Finding& finding) { return finding.fault; });
    found.findings.insert(found.findings.begin(), checked.findings.begin(), checked.findings.end());
    return found;
  }

  const PlacedChip& design_;
  LoweredChip lowered_;
  Monitor& monitor_;
  const RouteGuides* earlier_;
  std::vector<Tile> usualPins_;  // before the earlier guides moved any
  ChipWiring kept_;
};

}  // namespace

PlacedResult routePlaced(const PlacedChip& design, const PlacedRunSettings& settings, Monitor& monitor,
                         const RouteGuides* earlier) {
  monitor.beginPhase("capacity");
  return PlacedRun(design, settings, monitor, earlier).run();
}

PlacedResult checkGuides(const PlacedChip& design, const RouteGuides& guides,
                         const PlacedRunSettings& settings) {
  LoweredChip lowered(design, settings);
  guides.validate(design);
  PlacedResult result{.gcells = {lowered.grid, std::move(lowered.chip)}};
  traceGuides(design, guides, result.gcells);
  result.outcome = judgeGuides(design, result.gcells, guides, lowered);
  describeLayerUse(design, result.gcells, guides, lowered.planned, result.outcome);
  notePlacedSettings(lowered, result.outcome);
  return result;
}

void confirmOnGcells(const Certificate& certificate, const PlacedChip& design,
                     const PlacedRunSettings& settings, Outcome& outcome) {
  const LoweredChip lowered(design, settings);
  const ChipWiring none;
  Outcome proved;
  confirm(certificate, ChipProofSubject(lowered.chip, none), lowered.settings, proved);
  limitClaimsToGcells(proved);
  outcome.latticeBound = proved.latticeBound;
  outcome.findings.insert(outcome.findings.end(), proved.findings.begin(), proved.findings.end());
}

}  // namespace tollway
