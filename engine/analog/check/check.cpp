#include "engine/analog/check/check.hpp"

#include <fmt/format.h>

#include <set>

#include "engine/analog/check/process_check.hpp"
#include "engine/base/words.hpp"

namespace tollway::layout {
namespace {

constexpr std::size_t maxShortsListed = 10;

std::string netTitle(const Layout& layout, int net) { return "net " + inQuotes(layout.nets[net].name); }

/// The vias that are sound, with a fault for each of the others and for each misshapen wire.
std::vector<Rect> checkLayoutShapes(const Layout& layout, int net, const NetWiring& wiring,
                                    const RectIndex& metal, std::vector<Fault>& faults) {
  const auto fault = [&](std::string_view what, const Rect& rect, const std::string& cause) {
    faults.push_back(shapeFault(layout, net, what, rect, cause));
  };
  for (const Rect& wire : wiring.wires) {
    const Coord width = layout.wireWidth(net, wire.layer);
    const Coord across = narrowSide(wire.box);
    if (across < width || across > 2 * width)
      fault("wire", wire, fmt::format("is {} across, and must be {} to {}", across, width, 2 * width));
    if (!layout.area.contains(wire.box)) fault("wire", wire, "leaves the area");
  }
  for (const Rect& pad : wiring.pads)
    if (!layout.area.contains(pad.box)) fault("pad", pad, "leaves the area");
  std::vector<Rect> sound;
  for (const Rect& via : wiring.vias) {
    const auto covered = [&](int layer) {
      bool found = false;
      metal.forEach(layer, via.box, [&](const NetRect& item) {
        found = found || (item.net == net && item.rect.box.contains(via.box));
      });
      return found;
    };
    if (!covered(via.layer) || !covered(via.layer + 1))
      fault("via", via, "does not lie inside a rectangle of its net on both layers");
    else if (!layout.layers[via.layer].via &&
             narrowSide(via.box) <
                 std::min(layout.layers[via.layer].width, layout.layers[via.layer + 1].width))
      fault("via", via, "is too small");
    else
      sound.push_back(via);
  }
  return sound;
}

/// A fault for each group of pins that is apart from the largest.
void checkLayoutConnections(const Layout& layout, int net, const std::vector<Rect>& wires,
                            const std::vector<Rect>& vias, std::vector<Fault>& faults) {
  const std::vector<Pin>& pins = layout.nets[net].pins;
  std::vector<Rect> metal = givenMetal(layout.nets[net]);
  metal.insert(metal.end(), wires.begin(), wires.end());
  const std::vector<int> group = conductors(layout, metal, vias);
  std::vector<int> sizes(pins.size());
  for (std::size_t pin = 0; pin < pins.size(); ++pin) ++sizes[group[pin]];
  const auto largest = std::max_element(sizes.begin(), sizes.end()) - sizes.begin();
  const auto centre = [&](std::size_t pin) { return pins[pin].rect.box.centre(); };
  for (std::size_t pin = 0; pin < pins.size(); ++pin) {
    if (sizes[pin] == 0 || group[pin] == largest) continue;
    std::size_t nearest = largest;
    for (std::size_t other = 0; other < pins.size(); ++other) {
      const bool nearer = distance(centre(pin), centre(other)) < distance(centre(pin), centre(nearest));
      if (group[other] == largest && nearer) nearest = other;
    }
    faults.push_back(
        {.kind = FaultKind::open,
         .net = net,
         .message = fmt::format("Pin {} of {} is not joined to pin {}.", describe(layout, pins[pin]),
                                netTitle(layout, net), describe(layout, pins[nearest])),
         .places = {centre(pin), centre(nearest)}});
    for (const std::size_t end : {pin, nearest}) {
      if (pins[end].rect.box.meets(layout.area)) continue;
      faults.back().message += fmt::format(" Pin {} lies outside the area.", describe(layout, pins[end]));
    }
  }
}

/// One fault for each other net that this one comes too close to.
void checkLayoutSpacing(const Layout& layout, int net, const Wiring& wiring, const RectIndex& metal,
                        std::vector<Fault>& faults) {
  std::set<std::pair<int, bool>> reported;
  for (const Rect& wire : wiring[net].metal()) {
    const Coord spacing = layout.layers[wire.layer].spacing;
    metal.forEachClash(wire, net, spacing, [&](const NetRect& other) {
      const bool moves = other.net != noNet && std::ranges::count(wiring[other.net].metal(), other.rect) > 0;
      if ((moves && other.net < net) || !reported.emplace(other.net, moves).second) return;
      faults.push_back({FaultKind::spacing,
                        net,
                        other.net,
                        moves,
                        fmt::format("The wire of {} at {} is less than {} from {}.", netTitle(layout, net),
                                    describe(layout, wire), spacing,
                                    other.net == noNet ? "a block" : netTitle(layout, other.net)),
                        {overlapOf(wire.box, other.rect.box).centre()}});
    });
  }
}

std::set<std::tuple<int, Point, Point>> rectSet(const std::vector<Rect>& rects) {
  std::set<std::tuple<int, Point, Point>> set;
  for (const Rect& rect : rects) set.emplace(rect.layer, rect.box.low, rect.box.high);
  return set;
}

void checkLayoutSymmetry(const Layout& layout, const Symmetry& pair, const Wiring& wiring,
                         std::vector<Fault>& faults) {
  const NetWiring image = mirrored(wiring[pair.first], pair);
  const NetWiring& second = wiring[pair.second];
  if (rectSet(image.metal()) == rectSet(second.metal()) && rectSet(image.vias) == rectSet(second.vias))
    return;
  const bool alone = pair.first == pair.second;
  faults.push_back({FaultKind::symmetry,
                    pair.first,
                    alone ? noNet : pair.second,
                    !alone,
                    fmt::format("The wiring of {} is not {} about {} = {}.", netTitle(layout, pair.second),
                                alone ? "its own mirror image"
                                      : "the mirror image of that of " + netTitle(layout, pair.first),
                                pair.horizontal ? 'y' : 'x', geo::real(pair.twiceAxis) / 2),
                    {}});
}

/// Where each of the net's horizontal wires meets a vertical one, other than within a pin or a fixed wire.
template <typename Visit>
void forEachLayoutCorner(const Layout& layout, int net, const std::vector<Rect>& wires, Visit visit) {
  const std::vector<Rect> given = givenMetal(layout.nets[net]);
  for (const Rect& horizontal : wires) {
    if (horizontal.box.width() <= horizontal.box.height()) continue;
    for (const Rect& vertical : wires) {
      const Coord width = layout.layers[horizontal.layer].width;
      if (vertical.layer != horizontal.layer || vertical.box.height() <= vertical.box.width() ||
          !joins(horizontal.box, vertical.box, width))
        continue;
      const Point at{centreLine(vertical.box).low.x, centreLine(horizontal.box).low.y};
      const auto holds = [&](const Rect& rect) {
        return rect.layer == horizontal.layer && rect.box.contains(wireBetween(at, at, width));
      };
      if (std::ranges::none_of(given, holds)) visit(horizontal.layer, at);
    }
  }
}

std::int64_t countLayoutCrossings(const Layout& layout, const Wiring& wiring) {
  std::vector<NetRect> wires;
  for (int net = 0; net < layout.netCount(); ++net) {
    for (const Rect& wire : layout.nets[net].fixed) wires.push_back({wire, net});
    for (const Rect& wire : wiring[net].wires) wires.push_back({wire, net});
  }
  const RectIndex index = indexOf(layout, wires);
  std::int64_t crossings = 0;
  for (const NetRect& lower : wires) {
    index.forEach(
        lower.rect.layer + 1, lower.rect.box,
        [&](const NetRect& upper) {
          if (upper.net != lower.net && narrowSide(overlapOf(lower.rect.box, upper.rect.box)) > 0)
            ++crossings;
        });
  }
  return crossings;
}

/// Shorts between pins or fixed wires. They are in the input, so they are warnings and not faults.
std::vector<std::string> shortsInLayout(const Layout& layout) {
  const std::vector<NetRect> given = allMetal(layout, {});
  const RectIndex index = indexOf(layout, given);
  std::set<std::pair<int, int>> seen;
  std::vector<std::string> shorts;
  for (const NetRect& item : given) {
    index.forEach(
        item.rect.layer, item.rect.box,
        [&](const NetRect& other) {
          if (item.net == noNet || other.net <= item.net || shorts.size() == maxShortsListed) return;
          if (!seen.emplace(item.net, other.net).second) return;
          shorts.push_back(fmt::format("the pins or fixed wires of {} and {} touch at {}",
                                       netTitle(layout, item.net), netTitle(layout, other.net),
                                       describe(layout, item.rect)));
        });
  }
  return shorts;
}

}  // namespace

std::vector<Fault> findFaults(const Layout& layout, const Wiring& wiring) {
  const RectIndex metal = indexOf(layout, allMetal(layout, wiring));
  std::vector<Fault> faults;
  for (int net = 0; net < layout.netCount(); ++net) {
    const std::vector<Rect> vias = checkLayoutShapes(layout, net, wiring[net], metal, faults);
    checkLayoutConnections(layout, net, wiring[net].metal(), vias, faults);
    checkLayoutSpacing(layout, net, wiring, metal, faults);
  }
  if (layout.hasProcess()) checkProcessRules(layout, wiring, faults);
  for (const Symmetry& pair : layout.symmetries) checkLayoutSymmetry(layout, pair, wiring, faults);
  return faults;
}

Figures measure(const Layout& layout, const Wiring& wiring, const std::vector<CostRule>& costs) {
  const CostModel model(layout, costs, wiring);
  geo::BoxIndex blocks(layout.area, layout.blocks.size());
  for (std::size_t i = 0; i < layout.blocks.size(); ++i)
    blocks.insert(static_cast<int>(i), layout.blocks[i].box);
  Figures figures;
  double cost = 0;
  for (int net = 0; net < layout.netCount(); ++net) {
    for (const Rect& wire : wiring[net].wires) {
      const Box line = centreLine(wire.box);
      figures.length += wireLength(wire.box);
      blocks.forEach(line,
                     [&](int i) { figures.overBlocks += wireLength(overlapOf(line, layout.blocks[i].box)); });
      cost += geo::real(model.wire(net, wire.layer, line.low, line.high));
    }
    for (const Rect& via : wiring[net].vias) {
      ++figures.vias;
      cost += geo::real(model.via(net, via.layer, centreLine(via.box).low));
    }
    forEachLayoutCorner(layout, net, wiring[net].wires, [&](int layer, Point at) {
      ++figures.corners;
      cost += geo::real(model.corner(net, layer, at));
    });
  }
  figures.crossings = countLayoutCrossings(layout, wiring);
  figures.cost = cost / geo::real(model.unit());
  return figures;
}

Outcome outcomeOf(const Layout& layout, const Figures& figures, const std::vector<Fault>& faults,
                  const std::vector<bool>& wanted) {
  Outcome outcome{.nets = std::ranges::count(wanted, true),
                  .wirelength = geo::real(figures.length),
                  .vias = figures.vias,
                  .cost = figures.cost};
  outcome.counters = {{"corners", figures.corners},
                      {"crossings", figures.crossings},
                      {"length_over_blocks", figures.overBlocks}};
  outcome.warnings = shortsInLayout(layout);
  std::set<int> open;
  for (const Fault& fault : faults) {
    if (fault.kind == FaultKind::open && !wanted[fault.net]) continue;
    if (fault.kind == FaultKind::open) open.insert(fault.net);
    Finding finding{.kind = fault.kind == FaultKind::open ? "open_connections" : "violations",
                    .message = fault.message,
                    .nets = {layout.nets[fault.net].name},
                    .fault = true};
    if (fault.other != noNet) finding.nets.push_back(layout.nets[fault.other].name);
    for (std::size_t i = 0; i < fault.places.size(); ++i) {
      finding.figures[i == 0 ? "x" : "to_x"] = geo::real(fault.places[i].x);
      finding.figures[i == 0 ? "y" : "to_y"] = geo::real(fault.places[i].y);
    }
    outcome.findings.push_back(std::move(finding));
  }
  outcome.unrouted = static_cast<std::int64_t>(open.size());
  outcome.status = outcome.findings.empty() ? Status::Routed : Status::Incomplete;
  return outcome;
}

}  // namespace tollway::layout
