#include "engine/api/any_design.hpp"

#include <fmt/core.h>

#include <array>

#include "engine/base/error.hpp"
#include "engine/board/data/validation.hpp"

namespace tollway {
namespace {

constexpr std::array kindNames{"chip", "placed chip", "graph", "switchbox", "board", "layout"};
static_assert(kindNames.size() == std::variant_size_v<AnyDesign>);

struct WiringValidator {
  const AnyWiring& wiring;

  void operator()(const Chip* chip) const { chip->validate(std::get<ChipWiring>(wiring)); }
  void operator()(const PlacedChip* chip) const { std::get<RouteGuides>(wiring).validate(*chip); }
  void operator()(const Graph* graph) const { graph->validate(std::get<GraphWiring>(wiring)); }
  void operator()(const Switchbox* box) const { box->validate(std::get<SwitchboxWiring>(wiring)); }
  void operator()(const layout::Layout* design) const {
    layout::validate(*design, std::get<layout::Wiring>(wiring));
  }
  void operator()(const pcb::Board* board) const {
    const auto& copper = std::get<pcb::Wiring>(wiring);
    pcb::validate(*board, copper);
    const auto requireSources = [](const auto& items, const auto& originals) {
      for (const auto& item : items)
        if (item.source != pcb::none && (item.source < 0 || item.source >= std::ssize(originals)))
          throw Error("a track or a via has a `source` that the board does not have");
    };
    requireSources(copper.tracks, board->wiring.tracks);
    requireSources(copper.vias, board->wiring.vias);
    for (const pcb::Fill& fill : copper.fills)
      if (fill.zone < 0 || fill.zone >= std::ssize(board->zones) || fill.layer < 0 ||
          fill.layer >= board->layerCount())
        throw Error("a fill is of a zone or on a layer that the board does not have");
  }
};

}  // namespace

std::string_view kindOf(const AnyDesign& design) { return kindNames[design.index()]; }

void validateWiring(const AnyDesign& design, const AnyWiring& wiring) {
  if (wiring.index() != design.index())
    throw Error(fmt::format("the design is a {}, and the wiring is a {}'s", kindOf(design),
                            kindNames[wiring.index()]));
  std::visit(WiringValidator{wiring}, design);
}

}  // namespace tollway
