#include "engine/analog/check/process_check.hpp"

#include <fmt/format.h>

#include "engine/analog/data/process.hpp"
#include "engine/base/vectors.hpp"
#include "engine/base/words.hpp"

namespace tollway::layout {
namespace {

void checkGrid(const Layout& layout, int net, const NetWiring& wiring, std::vector<Fault>& faults) {
  for (const auto& [what, rects] :
       {std::pair("wire", &wiring.wires), std::pair("via", &wiring.vias), std::pair("pad", &wiring.pads)}) {
    for (const Rect& rect : *rects) {
      const auto& [low, high] = rect.box;
      if (std::ranges::any_of(std::array{low.x, low.y, high.x, high.y},
                              [&](Coord at) { return at % layout.grid != 0; }))
        faults.push_back(
            shapeFault(layout, net, what, rect, fmt::format("is off the grid of {}", layout.grid)));
    }
  }
}

bool encloses(const MetalIsland& island, const Box& via, const ViaEnclosure& enclosure) {
  return std::ranges::any_of(
      std::array{Point{enclosure.ends, enclosure.least}, Point{enclosure.least, enclosure.ends}},
      [&](Point by) {
        return island.holds({via.low - by, via.high + by});
      });
}

void checkLandings(const Layout& layout, int net, const NetWiring& wiring, std::vector<Fault>& faults) {
  std::vector<Rect> metal = givenMetal(layout.nets[net]);
  append(metal, wiring.metal());
  const std::vector<MetalIsland> islands = islandsOf(layout, metal);
  RectIndex index(layout, metal.size());
  for (int i = 0; i < std::ssize(islands); ++i)
    for (const Box& box : islands[i].boxes) index.insert({islands[i].layer, box}, i);

  for (const Rect& via : wiring.vias) {
    const auto fault = [&](const std::string& cause) {
      faults.push_back(shapeFault(layout, net, "via", via, cause));
    };
    const std::optional<ViaRule>& rule = layout.layers[via.layer].via;
    if (rule && !isCutArray(via.box, *rule))
      fault(fmt::format("is no array of {} x {} cuts that are {} apart", rule->cut.x, rule->cut.y,
                        rule->spacing));
    for (const int z : {via.layer, via.layer + 1}) {
      const MetalIsland* island = nullptr;
      index.forEach(z, via.box, [&](const NetRect& item) {
        if (item.rect.box.contains(via.box)) island = &islands[item.net];
      });
      if (island == nullptr) continue;  // the plain check says so
      const Layer& layer = layout.layers[z];
      const ViaEnclosure enclosure = !rule ? ViaEnclosure() : z == via.layer ? rule->below : rule->above;
      if (!encloses(*island, via.box, enclosure)) {
        fault(fmt::format("needs {} of {} on every side, and {} on two opposite ones", enclosure.least,
                          printable(layer.name), enclosure.ends));
      }
      if (!island->hasArea(layer.minArea))
        fault(fmt::format("lands on a piece of {} whose area is below {}", printable(layer.name),
                          layer.minArea));
    }
  }
}

void checkCutSpacing(const Layout& layout, const Wiring& wiring, std::vector<Fault>& faults) {
  RectIndex earlier(layout, wiring.size());
  for (int net = 0; net < layout.netCount(); ++net) {
    for (const Rect& via : wiring[net].vias) {
      const std::optional<ViaRule>& rule = layout.layers[via.layer].via;
      if (!rule) continue;
      earlier.forEachClash(via, noNet, rule->spacing, [&](const NetRect& other) {
        Fault& fault =
            faults.emplace_back(shapeFault(layout, net, "via", via,
                                           fmt::format("is less than {} from one of net {}", rule->spacing,
                                                       inQuotes(layout.nets[other.net].name))));
        if (other.net != net) fault = {FaultKind::spacing, net, other.net, true, fault.message, fault.places};
      });
      earlier.insert(via, net);
    }
  }
}

}  // namespace

Fault shapeFault(const Layout& layout, int net, std::string_view what, const Rect& rect,
                 const std::string& cause) {
  return {.kind = FaultKind::shape,
          .net = net,
          .message = fmt::format("The {} of net {} at {} {}.", what, inQuotes(layout.nets[net].name),
                                 describe(layout, rect), cause),
          .places = {rect.box.centre()}};
}

void checkProcessRules(const Layout& layout, const Wiring& wiring, std::vector<Fault>& faults) {
  for (int net = 0; net < layout.netCount(); ++net) {
    checkGrid(layout, net, wiring[net], faults);
    checkLandings(layout, net, wiring[net], faults);
    for (const Notch& notch : notchesOf(layout, net, wiring[net])) {
      faults.push_back(shapeFault(layout, net, "gap in the metal",
                                  {notch.layer, boxBetween(notch.first, notch.second)},
                                  fmt::format("is less than {} across", layout.layers[notch.layer].spacing)));
      faults.back().kind = FaultKind::notch;
    }
  }
  checkCutSpacing(layout, wiring, faults);
}

}  // namespace tollway::layout
