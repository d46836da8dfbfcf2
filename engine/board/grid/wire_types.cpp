#include "engine/board/grid/wire_types.hpp"

#include <map>

#include "engine/base/error.hpp"

namespace tollway::pcb {
namespace {

/// A trunk is so many track spacings wider than its net's track.
constexpr double trunkSpacings = 1.5;
constexpr std::size_t mostTypesWithTrunks = 12;

constexpr std::size_t samplesPerType = 4;
/// Smaller sizes are multiples of this, so that they read well and nets share them.
constexpr Coord sizeGrain = 5 * geo::micrometre;
/// How far from a pad's edge a track may stay narrow, in full widths and clearances.
constexpr Coord neckDownReach = 3;
/// The outer track of a pair stands this share of the pair's pitch further out at a 45 degree corner.
constexpr double mitreShare = 0.09;

/// The largest multiple of `sizeGrain` in (least, most) that fits, or `least`. Smaller sizes fit more easily.
template <typename Fits>
Coord largestFitting(Coord least, Coord most, Fits fits) {
  Coord low = least / sizeGrain;
  Coord high = (most - 1) / sizeGrain;
  while (low < high) {
    const Coord middle = (low + high + 1) / 2;
    if (fits(middle * sizeGrain))
      low = middle;
    else
      high = middle - 1;
  }
  return std::max(least, low * sizeGrain);
}

ViaType shrunkTo(Coord diameter, const ViaType& full, const ViaType& least) {
  ViaType type = full;
  type.diameter = diameter;
  const Coord inProportion = full.drill * diameter / full.diameter / sizeGrain * sizeGrain;
  type.drill = std::max(least.drill, std::min(inProportion, diameter - (least.diameter - least.drill)));
  return type;
}

}  // namespace

Coord reachBetween(const Rules& rules, const WireType& a, BoardNetId netOfA, const WireType& b,
                   BoardNetId netOfB, LayerId layer) {
  if (a.isVia() && b.isVia()) return rules.viaPitch(netOfA, a.via, netOfB, b.via, a.areas, b.areas);
  if (b.isVia()) return reachBetween(rules, b, netOfB, a, netOfA, layer);
  const Coord half = (b.widths[layer] + 1) / 2;
  if (!a.isVia())
    return (a.widths[layer] + 1) / 2 + half + rules.trackClearance(netOfA, netOfB, layer, a.areas, b.areas);
  Item track = trackAnywhere(netOfB, layerBit(layer));
  track.areas = b.areas;
  return half + rules.viaKeepAway(netOfA, a.via, track, a.areas);
}

WireTypes::WireTypes(const RoutingProblem& problem, const std::vector<Bga>& bgas)
    : problem_(problem),
      rules_(problem.rules()),
      board_(problem.board()),
      ofNet_(board_.nets.size()),
      ofPair_(board_.pairs.size()) {
  for (const BoardNetId net : problem.nets)
    if (!areaRules_.contains(clearanceClassOf(net)))
      areaRules_[clearanceClassOf(net)] = areaRulesOf(*problem.obstacles, net);
  const std::vector<std::vector<PadId>> padsOfNet = padsByNet(board_);
  std::map<std::pair<int, Coord>, std::size_t> padsOfKind;
  const auto kindOf = [&](BoardNetId net) {
    return std::pair(clearanceClassOf(net), rules_.trackWidth(net, 0, usualMask(net)).preferred);
  };
  for (const BoardNetId net : problem.nets)
    padsOfKind[kindOf(net)] += std::min<std::size_t>(padsOfNet[net].size(), 4);
  const BoardNetId commonest =
      std::ranges::max(problem.nets, {}, [&](BoardNetId net) { return padsOfKind[kindOf(net)]; });
  internTrack(commonest, geo::maxCoord, usualMask(commonest));
  for (const BoardNetId net : problem.nets) {
    ofNet_[net].track = internTrack(net, geo::maxCoord, usualMask(net));
    addAreaTracks(net);
  }
  addNeckDowns(padsOfNet);
  addTrunks();
  addPairTracks();
  trackTypes_ = static_cast<int>(types_.size());
  addVias(bgas);
  tight_.insert(tight_.end(), problem.congestedRegions.begin(), problem.congestedRegions.end());
}

int WireTypes::clearanceClassOf(BoardNetId net) const {
  if (!board_.customRules.empty() || !board_.classClearances.empty()) return rules_.ruleClass(net);
  const NetClass& own = board_.classOf(net);

  const auto alike = [&](const NetClass& other) {
    return other.clearance == own.clearance && other.typedClearances == own.typedClearances;
  };
  return static_cast<int>(std::ranges::find_if(board_.classes, alike) - board_.classes.begin());
}

WireTypeId WireTypes::intern(WireType wire, BoardNetId net) {
  wire.clearanceClass = clearanceClassOf(net);
  auto found = std::ranges::find_if(types_, [&](const WireType& held) {
    return held.clearanceClass == wire.clearanceClass && held.widths == wire.widths && held.via == wire.via &&
           held.forPair == wire.forPair && held.areas == wire.areas;
  });
  if (found == types_.end()) {
    if (types_.size() == maxWireTypes) {
      throw Error("the nets to route need more than " + std::to_string(maxWireTypes) +
                  " different tracks and vias; route some of the classes at a time");
    }
    found = types_.insert(found, std::move(wire));
  }
  if (found->sampleNets.size() < samplesPerType && std::ranges::count(found->sampleNets, net) == 0)
    found->sampleNets.push_back(net);
  return static_cast<WireTypeId>(found - types_.begin());
}

WireTypeId WireTypes::internTrack(BoardNetId net, Coord most, AreaMask areas) {
  WireType wire{.areas = areas};
  for (const LayerId layer : board_.layerIds()) {
    const SizeRange range = rules_.trackWidth(net, layer, areas);
    wire.widths.push_back(std::max(std::min(range.preferred, most), range.min));
  }
  return intern(std::move(wire), net);
}

void WireTypes::addAreaTracks(BoardNetId net) {
  const Coord usualMin = rules_.trackWidth(net, 0, usualMask(net)).min;
  for (const AreaMask& mask : std::span(areaRulesFor(net).masks).subspan(1)) {
    if (rules_.trackLayers(net, mask) == 0) continue;
    std::vector<WireTypeId>& tracks = ofNet_[net].areaTracks;
    tracks.push_back(internTrack(net, geo::maxCoord, mask));
    // A rule that lowers the minimum in an area asks for neck-downs there.
    const SizeRange range = rules_.trackWidth(net, 0, mask);
    const Coord least = std::max(range.min, problem_.fab.minWidth);
    if (range.min < usualMin && least < range.preferred) tracks.push_back(internTrack(net, least, mask));
  }
}

LayerMask WireTypes::trackLayers(BoardNetId net) const {
  LayerMask layers = 0;
  for (const AreaMask& mask : areaRulesFor(net).masks) layers |= rules_.trackLayers(net, mask);
  return layers;
}

/// The widest track that suits the pad: one that can leave it, and is no broader than a surface pad that has
/// close neighbours, whose own tracks it would otherwise shut in.
Coord WireTypes::neckDownWidth(PadId index, Coord full, Coord least) const {
  const Pad& pad = board_.pads[index];
  const LayerId layer = firstLayer(pad.layers());
  const PadFrame frame = frameOf(pad, layer);
  const Coord clearance = board_.classOf(pad.net).clearance;
  const auto leaves = [&](Coord width, Point way) {
    const Point end =
        frame.centre + geo::withLength(way, geo::length(way) + geo::real(width / 2 + clearance));
    return problem_.obstacles->fits(Track{frame.centre, end, width, layer, pad.net});
  };
  const auto leavesSomehow = [&](Coord width) {
    const Point corner = geo::withLength(frame.along + frame.across, frame.length() / 2);
    return std::ranges::any_of(std::array{frame.along, frame.across, corner, geo::perpendicular(corner)},
                               [&](Point way) { return leaves(width, way) || leaves(width, -way); });
  };
  const auto breadth = static_cast<Coord>(frame.breadth());
  if (breadth < full && !leaves(2 * full - breadth, frame.along) && !leaves(2 * full - breadth, -frame.along))
    full = std::max(least, breadth);
  return leavesSomehow(full) ? full : largestFitting(least, full, leavesSomehow);
}

void WireTypes::addNeckDowns(const std::vector<std::vector<PadId>>& padsOfNet) {
  std::map<int, Coord> neckDownOfClass;
  std::vector<BoardNetId> neckedDown;
  for (const BoardNetId net : problem_.nets) {
    const SizeRange range = rules_.trackWidth(net, 0, usualMask(net));
    const Coord least = std::max(range.min, problem_.fab.minWidth);
    if (least >= range.preferred) continue;
    const bool forced = problem_.neckDownScope != NeckDownScope::AtPads ||
                        std::ranges::count(problem_.unreachedNets, net) > 0;
    Coord neckDown = forced ? least : range.preferred;
    for (const PadId pad : padsOfNet[net]) {
      if (!problem_.reaches(board_.pads[pad].bounds())) continue;
      const Coord width = neckDownWidth(pad, range.preferred, least);
      if (width == range.preferred) continue;
      neckDown = std::min(neckDown, width);
      const Box box = geo::boundsOf(board_.pads[pad].copper.front().shape);
      tight_.push_back(box.grown(neckDownReach * (range.preferred + board_.classOf(net).clearance)));
    }
    if (neckDown == range.preferred) continue;
    neckedDown.push_back(net);
    Coord& shared = neckDownOfClass.try_emplace(clearanceClassOf(net), neckDown).first->second;
    shared = std::min(shared, neckDown);
  }
  // Each wire type costs a map, so a clearance class shares one neck-down width, which is a net class's width
  // if one is narrow enough. Tracks are widened again afterwards as far as they fit.
  const std::vector<WireType> classTypes = types_;
  for (const BoardNetId net : neckedDown) {
    const Coord needed = neckDownOfClass[clearanceClassOf(net)];
    Coord neckDown = 0;
    for (const WireType& wire : classTypes)
      if (wire.clearanceClass == clearanceClassOf(net) && wire.widths[0] <= needed)
        neckDown = std::max(neckDown, wire.widths[0]);
    ofNet_[net].neckDown = internTrack(net, neckDown > 0 ? neckDown : needed, usualMask(net));
  }
}

/// Each wire type costs a map, so a clearance class shares one width, which follows from its narrowest net's.
void WireTypes::addTrunks() {
  const auto widthOf = [&](BoardNetId net) { return std::ranges::max(types_[ofNet_[net].track].widths); };
  std::map<int, Coord> trunkOfClass;
  for (const BoardNetId net : problem_.trunks) {
    const Coord wide =
        widthOf(net) + geo::nearest(trunkSpacings * geo::real(widthOf(net) + board_.classOf(net).clearance));
    Coord& shared = trunkOfClass.try_emplace(clearanceClassOf(net), wide).first->second;
    shared = std::min(shared, wide);
  }
  for (const BoardNetId net : problem_.trunks) {
    const Coord width = trunkOfClass[clearanceClassOf(net)];
    bool legal = areaRulesFor(net).relevant == 0;
    for (const LayerId layer : board_.layerIds()) {
      legal = legal && width <= rules_.trackWidth(net, layer).max &&
              !rules_.disallows(trackAnywhere(net, layerBit(layer), 0, width));
    }
    if (2 * width < 3 * widthOf(net) || types_.size() >= mostTypesWithTrunks || !legal) continue;
    ofNet_[net].trunk =
        intern({.widths = std::vector(board_.layers.size(), width), .areas = usualMask(net)}, net);
  }
}

void WireTypes::addPairTracks() {
  for (const int index : problem_.pairs) {
    const Pair& pair = board_.pairs[index];
    WireType wire{.forPair = true, .areas = usualMask(pair.positive)};
    for (const LayerId layer : board_.layerIds()) {
      const Coord width = rules_.pairWidth(pair, layer);
      const Coord pitch = width + rules_.pairGap(pair, layer).preferred;
      wire.widths.push_back(width + pitch + geo::nearest(mitreShare * geo::real(pitch)));
    }
    intern(wire, pair.negative);
    ofPair_[index].track = intern(std::move(wire), pair.positive);
  }
}

/// The largest via that fits between four balls, unless the full one does.
std::optional<ViaType> WireTypes::viaBetweenBalls(BoardNetId net, const Bga& bga, const ViaType& full) const {
  const auto fits = [&](const ViaType& type) {
    const auto beside = [&](PadId pad) {
      const Point site = board_.pads[pad].at + (bga.at(0.5, 0.5) - bga.origin);
      return problem_.obstacles->fits(Via{site, type, net});
    };
    const std::size_t stride = bga.innerPads.size() / 16 + 1;
    std::size_t tried = 0;
    std::size_t fitted = 0;
    for (std::size_t i = 0; i < bga.innerPads.size(); i += stride, ++tried)
      fitted += beside(bga.innerPads[i]) ? 1 : 0;
    return 3 * fitted > tried;
  };
  const ViaType least = rules_.smallestVia(net, full, problem_.fab);
  if (least == full || fits(full)) return {};
  const auto fitsAt = [&](Coord diameter) { return fits(shrunkTo(diameter, full, least)); };
  return shrunkTo(largestFitting(least.diameter, full.diameter, fitsAt), full, least);
}

void WireTypes::addVias(const std::vector<Bga>& bgas) {
  const auto viasOf = [&](BoardNetId net) { return rules_.viaTypes(net, usualMask(net)); };
  std::vector<std::optional<ViaType>> smallOfNet(board_.nets.size());
  for (const Bga& bga : bgas) {
    if (!problem_.reaches(bga.centres)) continue;
    std::map<int, std::optional<ViaType>> smallOfClass;
    for (const PadId pad : bga.pads) {
      const BoardNetId net = board_.pads[pad].net;
      if (!std::ranges::binary_search(problem_.nets, net) || viasOf(net).empty()) continue;
      const auto [entry, fresh] = smallOfClass.try_emplace(rules_.ruleClass(net));
      if (fresh) entry->second = viaBetweenBalls(net, bga, viasOf(net).front());
      const std::optional<ViaType>& small = entry->second;
      if (small && (!smallOfNet[net] || small->diameter < smallOfNet[net]->diameter)) smallOfNet[net] = small;
    }
    tight_.push_back(bga.centres.grown(bga.pitch()));
  }
  for (const BoardNetId net : problem_.nets) {
    for (const AreaMask& mask : areaRulesFor(net).masks)
      for (const ViaType& type : rules_.viaTypes(net, mask))
        ofNet_[net].vias.push_back(intern({.via = type, .areas = mask}, net));
    const std::vector<ViaType> viaTypes = viasOf(net);
    if (viaTypes.empty()) continue;
    if (problem_.neckDownScope == NeckDownScope::AllInCongestion)
      smallOfNet[net] = rules_.smallestVia(net, viaTypes.front(), problem_.fab);
    const ViaType small = smallOfNet[net].value_or(viaTypes.front());
    if (small != viaTypes.front())
      ofNet_[net].smallVia = intern({.via = small, .areas = usualMask(net)}, net);
  }
  for (const int index : problem_.pairs) {
    const Pair& pair = board_.pairs[index];
    if (ofNet_[pair.positive].vias.empty()) continue;
    const WireType& single = types_[ofNet_[pair.positive].vias.front()];
    WireType wire{.via = single.via, .forPair = true, .areas = single.areas};
    const Coord apart = rules_.viaPitch(pair.positive, wire.via, pair.negative, wire.via);
    wire.via.diameter += apart;
    wire.via.drill += wire.via.drill > 0 ? apart : 0;
    intern(wire, pair.negative);
    ofPair_[index].via = intern(std::move(wire), pair.positive);
  }
}

BoardNetId WireTypes::foreignNet(const WireType& wire, BoardNetId net,
                                 std::span<const BoardNetId> tied) const {
  BoardNetId partner = noNet;
  for (const BoardNetId sample : wire.sampleNets) {
    if (sample == net || std::ranges::count(tied, sample) > 0) continue;
    if (rules_.pairOf(net) == none || rules_.pairOf(net) != rules_.pairOf(sample)) return sample;
    partner = sample;
  }
  return partner;
}

Coord WireTypes::reach(const WireType& a, const WireType& b, LayerId layer) const {
  Coord most = 0;
  for (const BoardNetId net : a.sampleNets)
    most = std::max(most, reachBetween(rules_, a, net, b, foreignNet(b, net), layer));
  return most;
}

}  // namespace tollway::pcb
