#include "engine/board/check/supplies.hpp"

#include <numbers>
#include <set>

#include "engine/base/parallel.hpp"
#include "engine/board/check/resistor_network.hpp"
#include "engine/board/intent/currents.hpp"
#include "engine/board/intent/netlist.hpp"
#include "engine/board/rules/obstacles.hpp"

namespace tollway::pcb {
namespace {

/// Milliohm nanometres.
constexpr double resistivity = 17'200;
constexpr double contactMilliohms = 1e-6;
constexpr double usualViaLength = 1'600 * geo::micrometre;
/// Of the current into one load: a track with less leads nowhere that matters.
constexpr double leastCurrent = 0.01;

/// One net's copper as resistors.
class SupplyCircuit {
 public:
  SupplyCircuit(const Obstacles& obstacles, const Netlist& netlist, const Wiring& wiring, BoardNetId net)
      : obstacles_(obstacles), netlist_(netlist), board_(netlist.board), wiring_(wiring), net_(net) {
    for (const Fill& fill : wiring.fills)
      if (board_.zones[fill.zone].net == net) addPour(fill);
    for (int index = 0; index < std::ssize(wiring.tracks); ++index)
      if (wiring.tracks[index].net == net) tapTrack(index);
    for (const Via& via : wiring.vias)
      if (via.net == net) joinViaToPads(via, static_cast<int>(&via - wiring.vias.data()));
    for (auto& [track, taps] : taps_) chain(track, taps);
  }

  std::optional<SupplyFigures> measure() {
    const std::vector<PadId> ends = sourceAndLoads();
    if (ends.size() < 2) return {};
    for (const PadId pad : ends) nodeOfPad(pad);
    network_.ground(nodeOfPad(ends[0]));
    std::vector<double> currents(network_.size());
    for (const PadId pad : ends) currents[nodeOfPad(pad)] = network_.isGrounded(nodeOfPad(pad)) ? 1 : 0;
    const std::vector<double> loaded = network_.potentials(currents);
    const PadId farthest = std::ranges::max(ends, {}, [&](PadId pad) { return loaded[nodeOfPad(pad)]; });
    if (farthest == ends[0]) return {};
    currents.assign(currents.size(), 0);
    currents[nodeOfPad(farthest)] = 1;
    SupplyFigures figures{net_, ends[0], farthest, network_.potentials(currents)[nodeOfPad(farthest)]};
    for (const Resistor& piece : pieces_) {
      const Track& track = wiring_.tracks[piece.track];
      if (std::abs(loaded[piece.from] - loaded[piece.to]) < leastCurrent * piece.milliohms ||
          (figures.neck > 0 && figures.neck <= track.width))
        continue;
      figures.neck = track.width;
      figures.neckAt = geo::midpoint(track.a, track.b);
    }
    return figures;
  }

 private:
  struct Resistor {
    int track;
    int from;
    int to;
    double milliohms;
  };
  /// Shares of a track's length, with the nodes that join it there.
  using Taps = std::vector<std::pair<double, int>>;

  int nodeFor(auto& nodes, const auto& key) {
    const auto [entry, fresh] = nodes.try_emplace(key);
    if (fresh) entry->second = network_.addNode();
    return entry->second;
  }
  /// A part's pads are joined inside it.
  int nodeOfPad(PadId pad) {
    const int part = board_.pads[pad].part;
    return nodeFor(partNodes_, part == none ? -1 - pad : part);
  }
  /// Half a barrel lies between each ring and the via's middle.
  int nodeOfRing(int index, LayerId layer) {
    const bool fresh = !ringNodes_.contains({index, layer});
    const int ring = nodeFor(ringNodes_, std::pair(index, layer));
    if (!fresh) return ring;
    const ViaType& type = wiring_.vias[index].type;
    const double depth = geo::real(board_.layers[type.bottom].depth - board_.layers[type.top].depth);
    const double barrel =
        std::numbers::pi * geo::real(type.drill > 0 ? type.drill : type.diameter / 2) * geo::real(viaPlating);
    network_.connect(ring, nodeFor(ringNodes_, std::pair(index, noLayer)),
                     resistivity * (depth > 0 ? depth : usualViaLength) / 2 / barrel);
    return ring;
  }

  void tap(int index, Point near, int node) {
    const Track& track = wiring_.tracks[index];
    const double whole = std::max(1.0, geo::distance(track.a, track.b));
    taps_[index].emplace_back(geo::distance(track.a, geo::nearestOnSegment(track.a, track.b, near)) / whole,
                              node);
  }

  void addPour(const Fill& fill) {
    const geo::PolygonIndex area(std::span(&fill.polygon, 1));
    const int node = network_.addNode();
    obstacles_.forEach(area.bounds(), layerBit(fill.layer), [&](const Item& item) {
      if (item.net != net_ || !item.isCopper() || !area.touches(item.shape)) return;
      if (item.isPad()) network_.connect(node, nodeOfPad(item.index), contactMilliohms);
      if (item.kind == ItemKind::via)
        network_.connect(node, nodeOfRing(item.index, fill.layer), contactMilliohms);
      if (item.kind != ItemKind::track) return;
      const Track& track = wiring_.tracks[item.index];
      const auto touches = [&](Point at) { return area.touches(geo::disc(at, track.width)); };
      for (const Point end : {track.a, track.b})
        if (touches(end)) tap(item.index, end, node);
      if (!touches(track.a) && !touches(track.b)) tap(item.index, geo::midpoint(track.a, track.b), node);
    });
    for (const auto& [other, its] : pours_)
      if (other->layer == fill.layer && other->zone != fill.zone &&
          area.touches(geo::PolygonIndex(std::span(&other->polygon, 1)), geo::micrometre))
        network_.connect(node, its, contactMilliohms);
    pours_.emplace_back(&fill, node);
  }

  void tapTrack(int index) {
    const Track& track = wiring_.tracks[index];
    const Shape copper = geo::stroke(track.a, track.b, track.width);
    for (const Point end : {track.a, track.b})
      tap(index, end, nodeFor(endNodes_, std::pair(end, track.layer)));
    obstacles_.forEach(geo::boundsOf(copper), layerBit(track.layer), [&](const Item& item) {
      if (item.net != net_ || !item.isCopper() || !geo::touches(item.shape, copper)) return;
      if (item.isPad()) tap(index, board_.pads[item.index].at, nodeOfPad(item.index));
      if (item.kind == ItemKind::via)
        tap(index, wiring_.vias[item.index].at, nodeOfRing(item.index, track.layer));
      if (item.kind != ItemKind::track || item.index == index) return;
      for (const Point end : {wiring_.tracks[item.index].a, wiring_.tracks[item.index].b})
        if (geo::contains(copper, end)) tap(index, end, nodeFor(endNodes_, std::pair(end, track.layer)));
    });
  }

  void joinViaToPads(const Via& via, int index) {
    obstacles_.forEach(
        geo::boundsOf(via.shape()), via.type.layers(),
        [&](const Item& item) {
          if (item.net == net_ && item.isPad() && geo::touches(item.shape, via.shape()))
            network_.connect(nodeOfPad(item.index),
                             nodeOfRing(index, firstLayer(item.layers & via.type.layers())),
                             contactMilliohms);
        });
  }

  void chain(int index, Taps& taps) {
    const Track& track = wiring_.tracks[index];
    const double whole = resistivity * lengthOf(track) / geo::real(std::max<Coord>(track.width, 1)) /
                         geo::real(board_.layers[track.layer].thickness);
    std::ranges::sort(taps);
    for (std::size_t i = 1; i < taps.size(); ++i) {
      const double milliohms = whole * (taps[i].first - taps[i - 1].first);
      network_.connect(taps[i - 1].second, taps[i].second, std::max(milliohms, contactMilliohms));
      if (milliohms > contactMilliohms)
        pieces_.push_back({index, taps[i - 1].second, taps[i].second, milliohms});
    }
  }

  /// A pad of each part that draws or feeds current, with the likeliest source first.
  std::vector<PadId> sourceAndLoads() const {
    const auto rank = [&](PadId pad) {
      if (board_.pads[pad].power == PowerPin::out) return 0;
      switch (netlist_.kindOf(pad)) {
        case PartKind::connector:
          return 1;
        case PartKind::fuseOrFerrite:
        case PartKind::inductor:
          return 2;
        case PartKind::capacitor:
        case PartKind::fiducial:
        case PartKind::light:
          return 4;
        default:
          return 3;
      }
    };
    std::vector<PadId> pads = netlist_.padsOfNet[net_];
    std::ranges::stable_sort(pads, {}, rank);
    std::set<int> parts;
    std::erase_if(pads, [&](PadId pad) {
      const int part = board_.pads[pad].part;
      return (rank(pad) == 4 && parts.size() > 1) || !parts.insert(part == none ? -1 - pad : part).second;
    });
    return pads;
  }

  const Obstacles& obstacles_;
  const Netlist& netlist_;
  const Board& board_;
  const Wiring& wiring_;
  BoardNetId net_;
  ResistorNetwork network_;
  std::map<int, int> partNodes_;
  std::map<std::pair<int, LayerId>, int> ringNodes_;
  std::map<std::pair<Point, LayerId>, int> endNodes_;
  std::vector<std::pair<const Fill*, int>> pours_;
  std::map<int, Taps> taps_;
  std::vector<Resistor> pieces_;
};

}  // namespace

std::vector<SupplyFigures> measureSupplies(const Rules& rules, const Intent& intent, const Wiring& wiring) {
  std::vector<BoardNetId> nets;
  for (const BoardNetId net : rules.board().netIds())
    if (intent.isRail(net)) nets.push_back(net);
  if (nets.empty()) return {};
  const Obstacles obstacles(rules, wiring);
  const Netlist netlist(rules.board());
  std::vector<std::optional<SupplyFigures>> measured(nets.size());
  parallelFor(nets.size(), [&](std::size_t i) {
    measured[i] = SupplyCircuit(obstacles, netlist, wiring, nets[i]).measure();
  });
  std::vector<SupplyFigures> supplies;
  for (const std::optional<SupplyFigures>& figures : measured)
    if (figures) supplies.push_back(*figures);
  std::ranges::stable_sort(supplies, std::greater(), &SupplyFigures::milliohms);
  return supplies;
}

}  // namespace tollway::pcb
