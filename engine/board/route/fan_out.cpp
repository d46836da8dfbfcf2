#include "engine/board/route/fan_out.hpp"

#include "engine/board/grid/pad_layout.hpp"
#include "engine/board/optimise/pad_links.hpp"
#include "engine/board/rules/connectivity.hpp"
#include "engine/board/rules/track_shape.hpp"

namespace tollway::pcb {
namespace {

/// What makers of such parts recommend.
constexpr Coord thermalViaPitch = 1'200 * geo::micrometre;

/// A longer link, or one that runs along a row of pins, would shut other pins in. It waits until they are
/// routed.
bool isShortLink(const Board& board, const Pad& capacitor, const Pad& pin) {
  constexpr double longest = 3 * geo::millimetre;
  constexpr double mostAside = 0.6 * geo::millimetre;
  if (!capacitor.surface || !pin.surface || geo::distance(capacitor.at, pin.at) > longest) return false;
  const auto isPouredAround = [&](const Zone& zone) {
    return zone.net == pin.net && (zone.layers & pin.layers()) != 0 && geo::contains(zone.outline, pin.at);
  };
  const Point axis = frameOf(pin, firstLayer(pin.layers())).along;
  return std::abs(static_cast<double>(geo::cross(axis, capacitor.at - pin.at))) <=
             mostAside * geo::length(axis) &&
         std::ranges::none_of(board.zones, isPouredAround);
}

class ThermalViaPlacer {
 public:
  ThermalViaPlacer(const BoardJob& job, Wiring& wiring)
      : job_(job), board_(job.board), rules_(job.rules(true)), obstacles_(rules_, wiring), wiring_(wiring) {}

  void place(const Pad& pad) {
    const LayerId layer = firstLayer(pad.layers());
    const std::vector<ViaType> types = rules_.viaTypes(pad.net);
    const auto type = std::ranges::find(types, ViaKind::through, &ViaType::kind);
    if (type == types.end() || hasHoles(pad) || maxViasOf(rules_, pad.net)) return;
    const PadFrame frame = frameOf(pad, layer);
    const Coord pitch =
        std::max(thermalViaPitch, rules_.viaPitch(pad.net, *type, pad.net, *type) + geo::micrometre);
    const auto countAlong = [&](double size) {
      return size < geo::real(type->diameter)
                 ? 0
                 : static_cast<int>((size - geo::real(type->diameter)) / geo::real(pitch)) + 1;
    };
    const int columns = countAlong(frame.length());
    const int rows = countAlong(frame.breadth());
    std::optional<Via> last;
    for (int row = 0; row < rows; ++row) {
      for (int step = 0; step < columns; ++step) {
        const int column = row % 2 == 0 ? step : columns - 1 - step;
        const Via via{frame.centre +
                          geo::withLength(frame.along, (column - (columns - 1) / 2.0) * geo::real(pitch)) +
                          geo::withLength(frame.across, (row - (rows - 1) / 2.0) * geo::real(pitch)),
                      *type, pad.net};
        if (!pad.covers(layer, via.at) || !obstacles_.fits(via)) continue;
        if (!reachesPour(via, layer) && last && !link(*last, via, layer)) continue;
        obstacles_.add(via, static_cast<int>(wiring_.vias.size()));
        last = wiring_.vias.emplace_back(via);
      }
    }
  }

 private:
  /// Many footprints bring their own thermal vias, as small pads.
  bool hasHoles(const Pad& pad) const {
    return obstacles_.any(
        pad.bounds(), pad.layers(),
        [&](const Item& item) {
          const bool drilled = item.kind == ItemKind::via || item.kind == ItemKind::throughPad;
          return drilled && item.net == pad.net &&
                 pad.covers(firstLayer(pad.layers()), geo::boundsOf(item.shape).centre());
        });
  }

  bool reachesPour(const Via& via, LayerId from) const {
    return std::ranges::any_of(
        board_.zones,
        [&](const Zone& zone) {
          return zone.net == via.net && (zone.layers & ~layerBit(from)) != 0 &&
                 geo::contains(zone.outline, via.at);
        });
  }

  /// Where no pour spreads the heat, a track joins the vias on the far side.
  bool link(const Via& from, const Via& to, LayerId padLayer) {
    const LayerId layer = padLayer == to.type.top ? to.type.bottom : to.type.top;
    const Track track{from.at, to.at, rules_.trackWidth(to.net, layer).preferred, layer, to.net};
    if (!hasLayer(job_.fab.layers & rules_.trackLayers(to.net), layer) || !obstacles_.fits(track))
      return false;
    obstacles_.add(track, static_cast<int>(wiring_.tracks.size()));
    wiring_.tracks.push_back(track);
    return true;
  }

  const BoardJob& job_;
  const Board& board_;
  Rules rules_;
  Obstacles obstacles_;
  Wiring& wiring_;
};

}  // namespace

void addThermalVias(const BoardJob& job, std::span<const PadId> pads, Wiring& wiring) {
  std::optional<ThermalViaPlacer> placer;
  for (const PadId id : job.exposedPads) {
    if (std::ranges::count(pads, id) == 0) continue;
    if (!placer) placer.emplace(job, wiring);
    placer->place(job.board.pads[id]);
  }
}

void fanOut(const BoardJob& job, std::span<const BoardNetId> nets, Wiring& wiring) {
  const Board& board = job.board;
  const auto isToRoute = [&](PadId id) {
    const Pad& pad = board.pads[id];
    return std::ranges::binary_search(nets, pad.net) && !job.kept[pad.net] &&
           (!board.region || board.region->contains(pad.at));
  };
  std::vector<PadId> exposed;
  std::ranges::copy_if(job.exposedPads, std::back_inserter(exposed), isToRoute);
  addThermalVias(job, exposed, wiring);
  if (job.intent.capacitors.empty()) return;
  const Rules rules = job.rules(true);
  Obstacles obstacles(rules, wiring);
  const Connectivity joined = findConnectivity(board, wiring);
  for (const Decoupling& capacitor : job.intent.capacitors) {
    for (const int side : {0, 1}) {
      const PadId pad = capacitor.pads[side];
      const PadId pin = capacitor.pins[side];
      if (pin != noPad && isToRoute(pad) && isToRoute(pin) &&
          joined.groupOfPad[pad] != joined.groupOfPad[pin] &&
          isShortLink(board, board.pads[pad], board.pads[pin]))
        linkPads(obstacles, wiring, board.pads[pad], board.pads[pin], job.fab.layers);
    }
  }
}

}  // namespace tollway::pcb
