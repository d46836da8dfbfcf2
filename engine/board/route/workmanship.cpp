#include "engine/board/route/workmanship.hpp"

#include <fmt/core.h>

#include <set>

#include "engine/base/words.hpp"
#include "engine/board/intent/currents.hpp"
#include "engine/board/intent/netlist.hpp"
#include "engine/board/optimise/pad_links.hpp"
#include "engine/board/optimise/spreading.hpp"
#include "engine/board/optimise/stitching.hpp"
#include "engine/board/optimise/supply_vias.hpp"
#include "engine/board/optimise/track_widths.hpp"
#include "engine/board/route/pour_harm.hpp"
#include "engine/board/rules/length_goals.hpp"
#include "engine/board/rules/pour.hpp"
#include "engine/board/rules/track_shape.hpp"

namespace tollway::pcb {
namespace {

/// A supply is widened up to the larger of these.
constexpr Coord widestSupply = 1'200 * geo::micrometre;
constexpr Coord widestSupplyInWidths = 2;
/// A switching node's copper radiates, so it gets no more than it needs.
constexpr Coord widestSwitchingNode = 800 * geo::micrometre;
constexpr double longestCapacitorLink = 5 * geo::millimetre;
/// A pad gets one more drop for so many square millimetres.
constexpr double areaPerDrop = 2;
constexpr int mostDrops = 3;
/// Unless a stated current needs more.
constexpr int mostViasInPlaceOfOne = 2;
/// A ground via further than this from a pair's via, or from another signal's, does little for it.
constexpr Coord pairReturnReach = 2 * geo::millimetre;
constexpr Coord signalReturnReach = 4 * geo::millimetre;
constexpr int mostTries = 4;

int dropsFor(const Pad& pad) {
  const double area = geo::millimetres(pad.bounds().width()) * geo::millimetres(pad.bounds().height());
  return std::min(1 + static_cast<int>(area / areaPerDrop), mostDrops);
}

bool isSmallPadsDrop(const ViaPlacer& placer, const Via& via) {
  return placer.pouredLayersAt(via, true) != 0 &&
         placer.obstacles().any(
             geo::boundsOf(via.shape()).grown(via.type.diameter), everyLayer,
             [&](const Item& item) {
               return item.net == via.net && item.kind == ItemKind::surfacePad &&
                      dropsFor(placer.board().pads[item.index]) == 1;
             });
}

int viasNeeded(const BoardJob& job, const Via& via) {
  const Coord drill = via.type.drill > 0 ? via.type.drill : via.type.diameter / 2;
  return viasForCurrent(job.intent.amperes[via.net], job.settings.board.temperatureRise, drill);
}

class Workman {
 public:
  Workman(const BoardJob& job, const Rules& rules, const FinishScope& scope, const Wiring& routed)
      : job_(job),
        rules_(rules),
        board_(job.board),
        intent_(job.intent),
        settings_(job.settings.board),
        scope_(scope),
        routed_(routed) {}

  Wiring improved(const Caution& caution, std::vector<NeckDown>& narrowings) const {
    Wiring wiring = routed_;
    Obstacles obstacles(rules_, wiring);
    ViaPlacer placer(obstacles, wiring, caution, job_.fab.layers);
    if (intent_.guessed) {
      linkCapacitors(obstacles, wiring, caution);
      dropPads(placer);
    }
    addReturnVias(placer, true);
    if (intent_.guessed) spreadTracks(obstacles, wiring, berths(), caution);
    widen(obstacles, wiring, caution, narrowings);
    multiplyVias(placer);
    stitch(placer);
    wiring.fills.clear();
    return wiring;
  }

 private:
  bool isOurs(BoardNetId net) const { return net != noNet && scope_.mayChange[net] && scope_.routedNow[net]; }

  bool isOurs(const Obstacles& obstacles, const Pad& pad) const {
    const auto isDesigners = [&](const Item& item) {
      return item.isWiring() && item.net == pad.net && item.source != none;
    };
    return isOurs(pad.net) && (!board_.region || board_.region->contains(pad.at)) &&
           !obstacles.any(pad.bounds(), pad.layers(), isDesigners);
  }

  /// Its tracks' shapes and lengths are under no rule, and are no pair's.
  std::vector<bool> freelyDrawnNets() const {
    std::vector<bool> nets(board_.nets.size());
    for (const BoardNetId net : board_.netIds()) {
      const int pair = rules_.pairOf(net);
      nets[net] = scope_.mayChange[net] && (pair == none || !board_.pairs[pair].coupled);
      for (const LayerId layer : board_.layerIds())
        nets[net] = nets[net] && !trackShapeRulesOf(rules_, net, layer).any();
    }
    return nets;
  }

  void linkCapacitors(Obstacles& obstacles, Wiring& wiring, const Caution& caution) const {
    for (const Decoupling& capacitor : intent_.capacitors) {
      for (const int side : {0, 1}) {
        if (capacitor.pins[side] == noPad) continue;
        const Pad& pad = board_.pads[capacitor.pads[side]];
        const Pad& pin = board_.pads[capacitor.pins[side]];
        if (isOurs(obstacles, pad) && geo::distance(pad.at, pin.at) <= longestCapacitorLink &&
            !caution.isCareful(Box::around(pad.at, pin.at)) && !isPouredBetween(pad, pin))
          linkPads(obstacles, wiring, pad, pin, job_.fab.layers);
      }
    }
  }

  /// One piece of pour has spokes to both, or has its solid copper under both.
  bool isPouredBetween(const Pad& first, const Pad& second) const {
    return std::ranges::any_of(
        routed_.fills,
        [&](const Fill& fill) {
          const auto reaches = [&](const Pad& pad) {
            return hasLayer(pad.layers(), fill.layer) &&
                   (std::ranges::count(fill.spokePads, static_cast<int>(&pad - board_.pads.data())) > 0 ||
                    (fill.spokePads.empty() && geo::contains(fill.polygon, pad.at)));
          };
          return board_.zones[fill.zone].net == first.net && reaches(first) && reaches(second);
        });
  }

  /// Capacitors have the first choice of places.
  void dropPads(ViaPlacer& placer) const {
    const auto drop = [&](PadId id) {
      const Pad& pad = board_.pads[id];
      if (!pad.surface || pad.copper.empty() ||
          (pad.contact && std::ranges::count(intent_.edgeContacts, pad.part) > 0) ||
          !intent_.isRail(pad.net) || placer.poursOf(pad.net).empty() || !isOurs(placer.obstacles(), pad))
        return;
      dropToPlane(placer, id, dropsFor(pad));
    };
    for (const Decoupling& capacitor : intent_.capacitors) std::ranges::for_each(capacitor.pads, drop);
    const Netlist netlist(board_);
    for (const PadId id : board_.padIds())
      if (netlist.kindOf(id) != PartKind::light && netlist.kindOf(id) != PartKind::capacitor) drop(id);
  }

  /// A signal would like twice its clearance, and a supply the room to be widened.
  std::vector<Coord> berths() const {
    std::vector<bool> nets = freelyDrawnNets();
    for (const Zone& zone : board_.zones)
      if (zone.net != noNet) nets[zone.net] = false;  // its tracks may end in the pour
    for (const LengthGoal& goal : goalsOfRules(rules_))
      for (const BoardNetId net : goal.nets) nets[net] = false;
    std::vector<Coord> berth(board_.nets.size());
    for (const BoardNetId net : board_.netIds()) {
      if (!nets[net] || !isOurs(net) || longestMatch(settings_.match, board_.nets[net].name)) continue;
      berth[net] = intent_.carriesPower(net) ? widestSupply / 3 : board_.classOf(net).clearance;
    }
    return berth;
  }

  Coord widestFor(BoardNetId net) const {
    const Coord usual = rules_.trackWidth(net, 0, 0).preferred;
    if (job_.statedWidth[net] || !isOurs(net) || !intent_.carriesPower(net))
      return board_.nets[net].width > 0 ? usual : 0;
    return intent_.isRail(net) ? std::max(widestSupply, widestSupplyInWidths * usual)
                               : std::max(widestSwitchingNode, usual);
  }

  /// A width that the settings give holds for the board's own tracks too. They count as ours for the while.
  void widen(Obstacles& obstacles, Wiring& wiring, const Caution& caution,
             std::vector<NeckDown>& narrowings) const {
    const std::vector<bool> nets = freelyDrawnNets();
    std::vector<Coord> widest(board_.nets.size());
    for (const BoardNetId net : board_.netIds()) widest[net] = nets[net] ? widestFor(net) : 0;
    const auto placeOf = [](const Track& t) {
      return std::tuple(std::min(t.a, t.b), std::max(t.a, t.b), t.layer, t.width, t.net);
    };
    std::map<decltype(placeOf(Track{})), Track> borrowed;
    std::set<BoardNetId> borrowedNets;
    for (int i = 0; i < std::ssize(wiring.tracks); ++i) {
      Track& track = wiring.tracks[i];
      if (track.source == none || track.net == noNet || widest[track.net] == 0 ||
          track.width >= board_.nets[track.net].width)
        continue;
      borrowedNets.insert(track.net);
      if (track.locked || track.arcMid || track.maskMargin || !obstacles.fits(track) ||
          !borrowed.emplace(placeOf(track), track).second)
        continue;
      obstacles.remove(track, i);
      track.source = none;
      obstacles.add(track, i);
    }
    widenTracks(obstacles, wiring, widest, caution);
    for (Track& track : wiring.tracks) {
      if (!borrowedNets.contains(track.net)) continue;
      if (auto own = borrowed.extract(placeOf(track))) track = own.mapped();
      const Coord wanted = rules_.trackWidth(track.net, track.layer, 0).preferred;
      if (track.width < wanted)
        narrowings.push_back({track.net, noPad, geo::midpoint(track.a, track.b), false, wanted, track.width});
    }
  }

  /// As many as the stated current needs, and otherwise one for each via's width of track.
  void multiplyVias(ViaPlacer& placer) const {
    for (const Via& via : routed_.vias) {
      if (via.source != none || !isOurs(via.net) || !intent_.carriesPower(via.net)) continue;
      const int needed = viasNeeded(job_, via);
      const auto suited =
          static_cast<int>(widestTrackAt(placer.obstacles(), via) * 3 / (2 * via.type.diameter));
      if (needed > 1) multiplyVia(placer, via, needed);
      if (suited > std::max(needed, 1) && !isSmallPadsDrop(placer, via))
        multiplyVia(placer, via, std::min(suited, mostViasInPlaceOfOne));
    }
  }

  BoardNetId ground() const {
    std::vector<bool> grounds;
    for (const NetRole role : intent_.roles) grounds.push_back(role == NetRole::ground);
    const BoardNetId net = groundNet(board_, grounds);
    return net != noNet && scope_.mayChange[net] ? net : noNet;
  }

  void addReturnVias(ViaPlacer& placer, bool ofPairs) const {
    const BoardNetId net = settings_.returnVias ? ground() : noNet;
    for (const Via& via : routed_.vias) {
      if (net == noNet || via.source != none || intent_.isRail(via.net) || !scope_.mayChange[via.net])
        continue;
      if ((settings_.pairs && rules_.pairOf(via.net) != none) == ofPairs)
        addReturnVia(placer, net, via.at, ofPairs ? pairReturnReach : signalReturnReach);
    }
  }

  void stitch(ViaPlacer& placer) const {
    if (intent_.guessed) addReturnVias(placer, false);
    if (settings_.stitch > 0 && ground() != noNet)
      stitchOnGrid(placer, ground(), geo::fromMillimetres(settings_.stitch));
    // These vias go to the board's empty places, which is where its lettering is.
    if (!intent_.guessed || !settings_.stitchPours || board_.hidesArt) return;
    for (const BoardNetId net : board_.netIds())
      if (intent_.isRail(net) && isOurs(net)) stitchPieces(placer, net);
  }

  const BoardJob& job_;
  const Rules& rules_;
  const Board& board_;
  const Intent& intent_;
  const BoardSettings& settings_;
  const FinishScope& scope_;
  const Wiring& routed_;
};

}  // namespace

void applyWorkmanship(const BoardJob& job, const Rules& rules, const FinishScope& scope, BoardResult& result,
                      const Monitor& monitor) {
  Wiring& routed = result.wiring;
  if (!monitor.stopped() && std::ranges::count(scope.mayChange, true) > 0) {
    if (routed.fills.empty()) routed.fills = draftFills(rules, routed);
    const Workman workman(job, rules, scope, routed);
    PourHarm harm(rules, routed);
    Caution caution{.frozen = scope.frozen};
    for (int tries = 1; tries <= mostTries && !monitor.stopped(); ++tries) {
      std::vector<NeckDown> narrowings;
      Wiring improved = workman.improved(caution, narrowings);
      improved.fills = fillZones(rules, improved);
      PourHarm::Places harmed = harm.in(improved, scope.mayChange, job.fab.layers);
      const auto isAllFrozen = [&] {
        return std::ranges::all_of(harmed.boxes, [&](const Box& box) { return caution.isFrozen(box); });
      };
      if (harmed.cut && isAllFrozen()) {
        harm.compareWithFinalFills();
        harmed = harm.in(improved, scope.mayChange, job.fab.layers);
      }
      if (!harmed.cut && (tries == mostTries || isAllFrozen())) {
        routed = std::move(improved);
        append(result.narrowings, std::move(narrowings));
        return;
      }
      for (const Box& box : harmed.boxes) caution.raiseAt(box);
    }
    if (!monitor.stopped())
      result.warnings.emplace_back(
          "Wider supplies, drops and stitching were left out: they would cut a pour.");
  }
  routed.fills.clear();
  routed.fills = fillZones(rules, routed);
}

std::vector<Violation> overloadedVias(const BoardJob& job, const Rules& rules, const Wiring& routed,
                                      const Wiring& finished) {
  std::vector<Violation> violations;
  if (job.settings.board.currents.empty()) return violations;
  const Obstacles obstacles(rules, finished);
  for (const Via& via : routed.vias) {
    const int needed = via.source == none && job.selected[via.net] ? viasNeeded(job, via) : 0;
    if (needed <= 1 || std::ranges::count(finished.vias, via) == 0) continue;
    const int count = viasInCluster(obstacles, via, needed);
    if (count >= needed) continue;
    violations.push_back({.kind = "too_few_vias",
                          .message = fmt::format("{} needs {} vias at {} for {:g} A, and has {}.",
                                                 job.board.nets[via.net].name, needed, describe(via.at),
                                                 job.intent.amperes[via.net], count),
                          .at = via.at,
                          .nets = {via.net}});
  }
  return violations;
}

}  // namespace tollway::pcb
