#include "engine/board/grid/wire_types.hpp"

#include <bit>
#include <map>

#include "engine/base/error.hpp"

namespace tollway::lattice {
namespace {

constexpr std::size_t witnessesPerSize = 4;
/// Smaller sizes are multiples of this, so that they read well and nets share them.
constexpr Coord sizeGrain = 5 * geo::micrometre;
/// How far from a pad's edge a track may stay narrow, in full widths and clearances.
constexpr Coord neckReach = 3;
/// The outer track of a pair stands this share of the pair's pitch further out at a 45 degree corner.
constexpr double mitreShare = 0.09;

/// The largest multiple of `sizeGrain` in (least, most) that fits, or `least`. Smaller sizes fit more easily.
template <typename Fits>
Coord largestFitting(Coord least, Coord most, Fits fits) {
  Coord low = least / sizeGrain;
  Coord high = (most - 1) / sizeGrain;
  while (low < high) {
    const Coord middle = (low + high + 1) / 2;
    if (fits(middle * sizeGrain)) {
      low = middle;
    } else {
      high = middle - 1;
    }
  }
  return std::max(least, low * sizeGrain);
}

pcb::ViaType shrunkTo(Coord diameter, const pcb::ViaType& full, const pcb::ViaType& least) {
  pcb::ViaType type = full;
  type.diameter = diameter;
  const Coord inProportion = full.drill * diameter / full.diameter / sizeGrain * sizeGrain;
  type.drill = std::max(least.drill, std::min(inProportion, diameter - (least.diameter - least.drill)));
  return type;
}

}  // namespace

Coord reachBetween(const pcb::Rules& rules, const Size& a, int netOfA, const Size& b, int netOfB, int layer) {
  if (a.isVia() && b.isVia()) return rules.viaPitch(netOfA, a.via, netOfB, b.via);
  if (b.isVia()) return reachBetween(rules, b, netOfB, a, netOfA, layer);
  const Coord half = (b.widths[layer] + 1) / 2;
  if (!a.isVia()) return (a.widths[layer] + 1) / 2 + half + rules.trackClearance(netOfA, netOfB, layer);
  return half + rules.viaKeepAway(netOfA, a.via,
                                  {pcb::ItemKind::track, pcb::none, netOfB, pcb::layerBit(layer), {}});
}

Outfits::Outfits(const Brief& brief, const std::vector<BallGrid>& grids)
    : brief_(brief),
      rules_(brief.rules()),
      board_(brief.board()),
      ofNet_(board_.nets.size()),
      ofPair_(board_.pairs.size()) {
  const std::vector<std::vector<pcb::PadId>> padsOfNet = pcb::padsByNet(board_);
  std::map<std::pair<int, Coord>, std::size_t> padsOfKind;
  const auto kindOf = [&](int net) { return std::pair(kinOf(net), rules_.trackWidth(net, 0).preferred); };
  for (const int net : brief.nets) padsOfKind[kindOf(net)] += std::min<std::size_t>(padsOfNet[net].size(), 4);
  enlistTrack(std::ranges::max(brief.nets, {}, [&](int net) { return padsOfKind[kindOf(net)]; }),
              geo::maxCoord);
  for (const int net : brief.nets) ofNet_[net].track = enlistTrack(net, geo::maxCoord);
  addNecks(padsOfNet);
  addPairTracks();
  trackProfiles_ = static_cast<int>(sizes_.size());
  addVias(grids);
  tight_.insert(tight_.end(), brief.jams.begin(), brief.jams.end());
}

int Outfits::kinOf(int net) const {
  if (!board_.customRules.empty() || !board_.classClearances.empty()) return rules_.ruleClass(net);
  const pcb::NetClass& own = board_.classOf(net);
  const auto sameEntry = [](const pcb::TypedClearance& a, const pcb::TypedClearance& b) {
    return a.first == b.first && a.second == b.second && a.clearance == b.clearance && a.sameNet == b.sameNet;
  };
  const auto alike = [&](const pcb::NetClass& other) {
    return other.clearance == own.clearance &&
           std::ranges::equal(other.typedClearances, own.typedClearances, sameEntry);
  };
  return static_cast<int>(std::ranges::find_if(board_.classes, alike) - board_.classes.begin());
}

Profile Outfits::enlist(Size size, int net) {
  size.kin = kinOf(net);
  auto found = std::ranges::find_if(sizes_, [&](const Size& held) {
    return held.kin == size.kin && held.widths == size.widths && held.via == size.via &&
           held.forPair == size.forPair;
  });
  if (found == sizes_.end()) {
    if (sizes_.size() == mostProfiles) {
      throw Error("the nets to route need more than " + std::to_string(mostProfiles) +
                  " different tracks and vias; route some of the classes at a time");
    }
    found = sizes_.insert(found, std::move(size));
  }
  if (found->witnesses.size() < witnessesPerSize && std::ranges::count(found->witnesses, net) == 0) {
    found->witnesses.push_back(net);
  }
  return static_cast<Profile>(found - sizes_.begin());
}

Profile Outfits::enlistTrack(int net, Coord most) {
  Size size;
  for (int layer = 0; layer < board_.layerCount(); ++layer) {
    const pcb::SizeRange range = rules_.trackWidth(net, layer);
    size.widths.push_back(std::max(std::min(range.preferred, most), range.min));
  }
  return enlist(std::move(size), net);
}

/// The widest track that suits the pad: one that can leave it, and is no broader than a surface pad that has
/// close neighbours, whose own tracks it would otherwise shut in.
Coord Outfits::neckFor(int index, Coord full, Coord least) const {
  const pcb::Pad& pad = board_.pads[index];
  const int layer = std::countr_zero(pad.layers());
  const PadFrame frame = frameOf(pad, layer);
  const Coord clearance = board_.classOf(pad.net).clearance;
  const auto leaves = [&](Coord width, Point way) {
    const Point end =
        frame.centre + geo::withLength(way, geo::length(way) + geo::real(width / 2 + clearance));
    return brief_.obstacles->fits(pcb::Track{frame.centre, end, width, layer, pad.net});
  };
  const auto leavesSomehow = [&](Coord width) {
    const Point corner = geo::withLength(frame.along + frame.across, frame.length() / 2);
    return std::ranges::any_of(std::array{frame.along, frame.across, corner, geo::perpendicular(corner)},
                               [&](Point way) { return leaves(width, way) || leaves(width, -way); });
  };
  const auto breadth = static_cast<Coord>(frame.breadth());
  if (breadth < full && !leaves(2 * full - breadth, frame.along) &&
      !leaves(2 * full - breadth, -frame.along)) {
    full = std::max(least, breadth);
  }
  return leavesSomehow(full) ? full : largestFitting(least, full, leavesSomehow);
}

void Outfits::addNecks(const std::vector<std::vector<pcb::PadId>>& padsOfNet) {
  std::map<int, Coord> neckOfKin;
  std::vector<int> necked;
  for (const int net : brief_.nets) {
    const pcb::SizeRange range = rules_.trackWidth(net, 0);
    const Coord least = std::max(range.min, brief_.minWidth);
    if (least >= range.preferred) continue;
    const bool pressed =
        brief_.shrinking != Shrinking::AtPads || std::ranges::count(brief_.walledIn, net) > 0;
    Coord neck = pressed ? least : range.preferred;
    for (const int pad : padsOfNet[net]) {
      const Coord width = neckFor(pad, range.preferred, least);
      if (width == range.preferred) continue;
      neck = std::min(neck, width);
      const Box box = geo::boundsOf(board_.pads[pad].copper.front().shape);
      tight_.push_back(box.grown(neckReach * (range.preferred + board_.classOf(net).clearance)));
    }
    if (neck == range.preferred) continue;
    necked.push_back(net);
    Coord& shared = neckOfKin.try_emplace(kinOf(net), neck).first->second;
    shared = std::min(shared, neck);
  }
  // Each size costs a map, so kin share one neck, and a class's own width if that will do. Tracks are
  // widened again afterwards as far as they fit.
  const std::vector<Size> classSizes = sizes_;
  for (const int net : necked) {
    const Coord needed = neckOfKin[kinOf(net)];
    Coord neck = 0;
    for (const Size& size : classSizes) {
      if (size.kin == kinOf(net) && size.widths[0] <= needed) neck = std::max(neck, size.widths[0]);
    }
    ofNet_[net].neck = enlistTrack(net, neck > 0 ? neck : needed);
  }
}

void Outfits::addPairTracks() {
  for (const int index : brief_.pairs) {
    const pcb::Pair& pair = board_.pairs[index];
    Size size{.forPair = true};
    for (int layer = 0; layer < board_.layerCount(); ++layer) {
      const Coord width = rules_.pairWidth(pair, layer);
      const Coord pitch = width + rules_.pairGap(pair, layer).preferred;
      size.widths.push_back(width + pitch + geo::nearest(mitreShare * geo::real(pitch)));
    }
    enlist(size, pair.negative);
    ofPair_[index].track = enlist(std::move(size), pair.positive);
  }
}

/// The largest via that fits between four balls, unless the full one does.
std::optional<pcb::ViaType> Outfits::viaBetweenBalls(int net, const BallGrid& grid,
                                                     const pcb::ViaType& full) const {
  const auto fits = [&](const pcb::ViaType& type) {
    const auto beside = [&](int pad) {
      const Point site = board_.pads[pad].at + Point{grid.pitch.x / 2, grid.pitch.y / 2};
      return brief_.obstacles->fits(pcb::Via{site, type, net});
    };
    const std::size_t stride = grid.innerPads.size() / 16 + 1;
    std::size_t tried = 0;
    std::size_t fitted = 0;
    for (std::size_t i = 0; i < grid.innerPads.size(); i += stride, ++tried)
      fitted += beside(grid.innerPads[i]) ? 1 : 0;
    return 3 * fitted > tried;
  };
  const pcb::ViaType least = rules_.smallestVia(net, full, brief_.minDrill, brief_.minRing);
  if (least == full || fits(full)) return {};
  const auto fitsAt = [&](Coord diameter) { return fits(shrunkTo(diameter, full, least)); };
  return shrunkTo(largestFitting(least.diameter, full.diameter, fitsAt), full, least);
}

void Outfits::addVias(const std::vector<BallGrid>& grids) {
  std::vector<std::optional<pcb::ViaType>> smallOfNet(board_.nets.size());
  for (const BallGrid& grid : grids) {
    std::map<int, std::optional<pcb::ViaType>> smallOfClass;
    for (const int pad : grid.pads) {
      const int net = board_.pads[pad].net;
      if (net == pcb::none || rules_.viaTypes(net).empty()) continue;
      const auto [entry, fresh] = smallOfClass.try_emplace(rules_.ruleClass(net));
      if (fresh) entry->second = viaBetweenBalls(net, grid, rules_.viaTypes(net).front());
      const std::optional<pcb::ViaType>& small = entry->second;
      if (small && (!smallOfNet[net] || small->diameter < smallOfNet[net]->diameter)) smallOfNet[net] = small;
    }
    tight_.push_back(grid.centres.grown(std::max(grid.pitch.x, grid.pitch.y)));
  }
  for (const int net : brief_.nets) {
    const std::vector<pcb::ViaType> types = rules_.viaTypes(net);
    if (types.empty()) continue;
    for (const pcb::ViaType& type : types) ofNet_[net].vias.push_back(enlist({.via = type}, net));
    if (brief_.shrinking == Shrinking::AllAtJams) {
      smallOfNet[net] = rules_.smallestVia(net, types.front(), brief_.minDrill, brief_.minRing);
    }
    const pcb::ViaType small = smallOfNet[net].value_or(types.front());
    if (small != types.front()) ofNet_[net].smallVia = enlist({.via = small}, net);
  }
  for (const int index : brief_.pairs) {
    const pcb::Pair& pair = board_.pairs[index];
    if (ofNet_[pair.positive].vias.empty()) continue;
    Size size{.via = sizes_[ofNet_[pair.positive].vias.front()].via, .forPair = true};
    const Coord apart = rules_.viaPitch(pair.positive, size.via, pair.negative, size.via);
    size.via.diameter += apart;
    size.via.drill += size.via.drill > 0 ? apart : 0;
    enlist(size, pair.negative);
    ofPair_[index].via = enlist(std::move(size), pair.positive);
  }
}

int Outfits::strangerTo(const Size& size, int net) const {
  int partner = pcb::none;
  for (const int witness : size.witnesses) {
    if (witness == net) continue;
    if (rules_.pairOf(net) == pcb::none || rules_.pairOf(net) != rules_.pairOf(witness)) return witness;
    partner = witness;
  }
  return partner;
}

Coord Outfits::reach(const Size& a, const Size& b, int layer) const {
  Coord most = 0;
  for (const int net : a.witnesses) {
    most = std::max(most, reachBetween(rules_, a, net, b, strangerTo(b, net), layer));
  }
  return most;
}

}  // namespace tollway::lattice
