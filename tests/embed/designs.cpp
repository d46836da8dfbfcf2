// Routes each kind of design twice, the second time from the first result, checks it, and then uses an LP
// solver.
#include <iostream>
#include <tollway.hpp>

namespace {

using namespace tollway;

Chip smallChip() {
  Chip chip{.columns = 4, .rows = 4, .layers = {{2, 2}}};
  chip.addNet("a", std::vector<Tile>{{0, 0, 0}, {3, 2, 0}});
  return chip;
}

Graph smallGraph() { return {.nodes = {{"a"}, {"b"}}, .edges = {{0, 1}}, .nets = {{"n", {0, 1}}}}; }

Switchbox smallBox() { return {.columns = 3, .rows = 3, .top = {1, 0, 2}, .bottom = {2, 0, 1}}; }

layout::Layout smallLayout() {
  return {.area = {{0, 0}, {200, 200}},
          .layers = {{"M1", 10, 10}},
          .nets = {{"n", {{"p", {0, {{5, 5}, {15, 15}}}}, {"q", {0, {{105, 85}, {115, 95}}}}}}}};
}

pcb::Board smallBoard() {
  constexpr geo::Coord mm = geo::millimetre;
  pcb::Board board{
      .layers = {{"F.Cu"}}, .classes = {{.clearance = mm / 5, .width = mm / 5}}, .nets = {{"n"}}};
  setOutline(board, {{geo::rectangle({{0, 0}, {10 * mm, 10 * mm}}).core, {}}});
  for (const geo::Point at : {geo::Point{2 * mm, 2 * mm}, geo::Point{8 * mm, 6 * mm}})
    board.pads.push_back({.net = 0, .at = at, .copper = {{pcb::layerBit(0), geo::disc(at, mm)}}});
  return board;
}

template <class Design, class WiringOf>
bool routesAndKeeps(const Design& design, WiringOf wiringOf) {
  const auto first = run(design);
  Monitor monitor;
  const auto second = run(design, {}, monitor, &wiringOf(first));
  return first.outcome.legal() && second.outcome.legal() && second.outcome.cost == first.outcome.cost &&
         check(design, wiringOf(second), {}).legal();
}

}  // namespace

int main() {
  const auto own = [](const auto& result) -> const auto& { return result.wiring; };
  const auto copper = [](const auto& result) -> const auto& { return result.wiring.wiring; };
  std::cout << std::boolalpha << "chip " << routesAndKeeps(smallChip(), own) << ", graph "
            << routesAndKeeps(smallGraph(), own) << ", switchbox " << routesAndKeeps(smallBox(), own)
            << ", layout " << routesAndKeeps(smallLayout(), own) << ", board "
            << routesAndKeeps(smallBoard(), copper) << ", LP "
            << run(smallGraph(), {.method = "lp-rounding"}).outcome.legal() << "\n";
}
