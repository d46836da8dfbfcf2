#include "engine/board/route/job.hpp"

#include <boost/algorithm/string/replace.hpp>
#include <functional>
#include <set>
#include <sstream>
#include <tuple>

#include "engine/base/error.hpp"
#include "engine/base/words.hpp"
#include "engine/board/check/check.hpp"
#include "engine/board/grid/pad_layout.hpp"
#include "engine/board/intent/currents.hpp"
#include "engine/board/route/mending.hpp"
#include "engine/board/rules/spacing.hpp"
#include "engine/methods/selection.hpp"

namespace tollway::pcb {
namespace {

/// What a via is worth in track spacings, where the ranks put vias before length, or after it.
constexpr double firstRankViaSpacings = 1000;
constexpr double lastRankViaSpacings = 0.5;

Coord viaCostFor(const Board& board, const RunSettings& settings) {
  const std::vector<std::string>& ranks = settings.ranks;
  const auto vias = std::ranges::find(ranks, "vias");
  const auto length = std::ranges::find(ranks, "length");
  const auto cost = std::ranges::find(ranks, "cost");
  if (vias < std::min(length, cost))
    return geo::nearest(firstRankViaSpacings * geo::real(typicalSpacing(board)));
  if (length < cost) return geo::nearest(lastRankViaSpacings * geo::real(typicalSpacing(board)));
  return worthOfVia(board, settings.viaCost);
}

LayerId boardLayerNamed(const Board& board, const std::string& name) {
  const LayerId layer = findLayer(board, name);
  if (layer != noLayer) return layer;
  std::vector<std::string> known;
  for (const Layer& each : board.layers) known.push_back(each.name);
  throw Error(unknownName("copper layer", name, known));
}

Direction directionNamed(const std::string& word) {
  const std::vector<std::string> words{"any", "horizontal", "vertical"};
  const auto found = std::ranges::find(words, lowercase(word));
  if (found == words.end()) throw Error(unknownName("direction", word, words));
  return static_cast<Direction>(found - words.begin());
}

bool classMatches(const std::vector<std::string>& patterns, const NetClass& netClass) {
  const auto matches = [&](const std::string& name) { return matchesAny(patterns, name); };
  return matches(netClass.name) || std::ranges::any_of(netClass.memberNames, matches);
}

/// A stated width is taken as it is. A current only raises the class's, for the thinnest copper in use.
void applyWidths(BoardJob& job) {
  const BoardSettings& settings = job.settings.board;
  const LayerMask layers = chosenLayers(job.board, job.settings);
  Coord thickness = geo::maxCoord;
  for (const LayerId layer : job.board.layerIds())
    if (hasLayer(layers, layer)) thickness = std::min(thickness, job.board.layers[layer].thickness);
  for (const BoardNetId id : job.board.netIds()) {
    Net& net = job.board.nets[id];
    const std::optional<double> stated = longestMatch(settings.widths, net.name);
    const Coord carrying = widthForCurrent(job.intent.amperes[id], settings.temperatureRise, thickness);
    job.statedWidth.push_back(stated.has_value());
    if (stated) net.width = geo::fromMillimetres(*stated);
    if (!stated && carrying > job.board.classOf(id).width) net.width = carrying;
  }
}

/// A pair of supplies is still routed as one if a rule may ask that of it.
void applyIntent(BoardJob& job) {
  append(job.board.keepOuts, job.intent.quietAreas);
  const auto isSupplies = [&](const Pair& pair) {
    return job.intent.isRail(pair.positive) || job.intent.isRail(pair.negative);
  };
  if (std::ranges::none_of(job.board.pairs, isSupplies)) return;
  const Rules rules(job.board);
  for (Pair& pair : job.board.pairs) {
    const auto isRuled = [&](ConstraintKind kind) {
      return rules.netConstraint(kind, pair.positive).constraint != nullptr;
    };
    pair.coupled = !isSupplies(pair) || isRuled(ConstraintKind::pairGap) || isRuled(ConstraintKind::skew) ||
                   isRuled(ConstraintKind::pairUncoupled);
  }
}

Box regionIn(const std::string& text) {
  std::array<double, 4> sides{};
  std::istringstream words(boost::replace_all_copy(text, ",", " "));
  for (double& side : sides) words >> side;
  const auto isNear = [](double side) { return std::abs(side) <= geo::millimetres(geo::maxCoord); };
  if (std::string rest; !words || words >> rest || !std::ranges::all_of(sides, isNear))
    throw Error("board.region must be LEFT,TOP,RIGHT,BOTTOM in millimetres, and is " + inQuotes(text));
  return Box::around({geo::fromMillimetres(sides[0]), geo::fromMillimetres(sides[1])},
                     {geo::fromMillimetres(sides[2]), geo::fromMillimetres(sides[3])});
}

/// By net: whether it has a pad on a part that `board.parts` names, and one in the region.
std::vector<bool> netsInReach(const BoardJob& job) {
  const Board& board = job.board;
  const std::vector<std::string>& parts = job.settings.board.parts;
  std::vector<bool> onParts(board.nets.size(), parts.empty());
  std::vector<bool> nets(board.nets.size(), !board.region);
  for (const Pad& pad : board.pads) {
    if (pad.net == noNet) continue;
    if (pad.part != none && matchesAny(parts, board.parts[pad.part].reference)) onParts[pad.net] = true;
    if (board.region && board.region->meets(pad.bounds())) nets[pad.net] = true;
  }
  for (const BoardNetId net : board.netIds()) nets[net] = nets[net] && onParts[net];
  return nets;
}

void checkPatterns(BoardJob& job) {
  const BoardSettings& settings = job.settings.board;
  MethodSettings named = job.settings;
  for (const auto& [pattern, width] : settings.widths) named.nets.push_back(pattern);
  for (const auto& [pattern, role] : settings.roles) named.nets.push_back(pattern);
  for (const auto& [pattern, amperes] : settings.currents) named.nets.push_back(pattern);
  Outcome outcome;
  warnOfIdlePatterns(named, job.board.nets, outcome);
  job.warnings = std::move(outcome.warnings);
  for (const auto* patterns : {&settings.classes, &settings.excludeClasses}) {
    for (const std::string& pattern : *patterns)
      if (std::ranges::none_of(job.board.classes,
                               [&](const NetClass& c) { return classMatches({pattern}, c); }))
        job.warnings.push_back("no net class matches " + inQuotes(pattern));
  }
  for (const auto* patterns : {&settings.parts, &settings.fanOut}) {
    for (const std::string& pattern : *patterns)
      if (std::ranges::none_of(job.board.parts,
                               [&](const Part& part) { return matchesPattern(pattern, part.reference); }))
        throw Error("no part matches " + inQuotes(pattern));
  }
  const auto isInRegion = [&](const Pad& pad) { return job.board.region->meets(pad.bounds()); };
  if (job.board.region && std::ranges::none_of(job.board.pads, isInRegion)) {
    const Box bounds = boundsOf(job.board);
    throw Error("board.region holds no pad: the board lies between " + describe(bounds.low) + " and " +
                describe(bounds.high));
  }
}

/// Adds what an earlier result has beyond the wiring that stays, for each net whose additions are all legal.
void addEarlier(BoardJob& job, const Wiring& earlier) {
  const auto trackKey = [](const Track& t) {
    return std::tuple(std::min(t.a, t.b), std::max(t.a, t.b), t.layer);
  };
  std::set<std::tuple<Point, Point, LayerId>> held;
  for (const Track& track : job.start.tracks) held.insert(trackKey(track));
  for (const Via& via : job.start.vias) held.emplace(via.at, via.at, noLayer);
  std::vector<bool> locked;
  for (const BoardNetId net : job.board.netIds()) {
    locked.push_back(matchesAny(job.settings.locked, job.board.nets[net].name));
    if (locked[net]) job.movable[net] = false;
  }
  const auto keeps = [&](BoardNetId net) {
    return net != noNet && (locked[net] || !job.settings.keepOnlyLocked);
  };
  const auto add = [&](auto item, auto& list) {
    item.source = none;
    list.push_back(item);
    job.kept[item.net] = true;
    job.movable[item.net] = job.selected[item.net] && !locked[item.net];
  };
  for (const Track& track : earlier.tracks)
    if (keeps(track.net) && !held.contains(trackKey(track))) add(track, job.start.tracks);
  for (const Via& via : earlier.vias)
    if (keeps(via.net) && !held.contains({via.at, via.at, noLayer})) add(via, job.start.vias);
  std::vector<bool> broken(job.board.nets.size());
  for (const Violation& violation : findViolations(job.board, job.start)) {
    BoardNetId offender = noNet;
    const auto blame = [&](const auto& item) { offender = item.source == none ? item.net : offender; };
    for (const int track : violation.tracks) blame(job.start.tracks[track]);
    for (const int via : violation.vias) blame(job.start.vias[via]);
    if (offender != noNet) broken[offender] = true;
  }
  const auto stale = [&](const auto& item) {
    return item.source == none && item.net != noNet && broken[item.net];
  };
  job.guide = job.start.filtered(stale);
  job.start = job.start.filtered(std::not_fn(stale));
}

}  // namespace

LayerMask chosenLayers(const Board& board, const RunSettings& settings) {
  LayerMask layers = 0;
  for (const std::string& name : settings.layers) layers |= layerBit(boardLayerNamed(board, name));
  for (const LayerId layer : board.layerIds())
    if (settings.layers.empty() && board.layers[layer].routable) layers |= layerBit(layer);
  return layers;
}

BoardJob::BoardJob(const Board& given, const BoardRunSettings& chosen, const Wiring* earlier)
    : design(given),
      board(given),
      settings(chosen),
      intent(intentOf(board, settings.board)),
      viaCost(viaCostFor(design, settings)),
      start{board.wiring.tracks, board.wiring.vias, {}} {
  const BoardSettings& own = settings.board;
  if (settings.method == "exact")
    throw Error(
        "the method 'exact' does not route boards; `tollway export` writes a channel graph that it takes");
  if (!own.region.empty()) board.region = regionIn(own.region);
  applyWidths(*this);
  applyIntent(*this);
  checkPatterns(*this);
  const std::vector<bool> inReach = netsInReach(*this);
  for (const BoardNetId net : board.netIds()) {
    selected.push_back(inReach[net] && settings.selects(board.nets[net].name) &&
                       !classMatches(own.excludeClasses, board.classOf(net)) &&
                       (own.classes.empty() || classMatches(own.classes, board.classOf(net))));
    kept.push_back(false);
    movable.push_back(selected.back() && own.existing == "move");
  }
  fab = {chosenLayers(board, settings), geo::fromMillimetres(own.minWidth),
         geo::fromMillimetres(own.minDrill), geo::fromMillimetres(own.minRing)};
  for (const Layer& layer : board.layers) directions.push_back(layer.direction);
  for (const auto& [name, word] : own.directions)
    directions[boardLayerNamed(board, name)] = directionNamed(word);
  if (own.existing == "remove") {
    start = start.filtered([&](const auto& item) {
      return item.locked || item.net == noNet || !selected[item.net] ||
             (board.region && !board.region->contains(geo::boundsOf(itemsOf(item).front().shape)));
    });
  }
  if (own.thermalVias) exposedPads = findExposedPads(board);
  for (const PadId pad : exposedPads) board.pads[pad].viaAllowed = true;
  if (earlier != nullptr) addEarlier(*this, *earlier);
  mended.resize(board.nets.size());
  if (own.existing == "move") ripUpViolations(*this);
}

Rules BoardJob::rules(bool extraMargins) const {
  const ExtraMargins margins{
      .edgeClearance = extraMargins ? geo::fromMillimetres(settings.board.edgeClearance) : 0,
      .holeClearance = extraMargins ? geo::fromMillimetres(settings.board.holeClearance) : 0,
      .avoidMask = extraMargins || board.mask.bridgesAreErrors,
      .avoidViasInPads = !settings.board.viaInPad,
      .creepage = true,
      .workmanship = extraMargins && intent.guessed};
  return Rules(board, margins, fillMemo.get());
}

}  // namespace tollway::pcb
