#include <iostream>
#include <tollway.hpp>

int main() {
  // Two nets want the same channel, which holds one. The other way is longer.
  const tollway::Graph graph{
      .nodes = {{.name = "a"}, {.name = "b"}},
      .edges = {{.from = 0, .to = 1, .length = 1, .capacity = 1}, {.from = 0, .to = 1, .length = 5}},
      .nets = {{.name = "clock", .pins = {0, 1}}, {.name = "data", .pins = {0, 1}}}};

  tollway::Monitor monitor([&](const tollway::Progress& progress) {
    std::cout << progress.phase << ": overflow " << progress.totalOverflow << "\n";
    if (progress.seconds > 60) monitor.cancel();  // the best result so far is returned
  });
  const auto [wiring, outcome] = tollway::run(graph, {.threads = 2}, monitor);
  std::cout << nameOf(outcome.status) << " at cost " << outcome.cost << "\n";
  return outcome.legal() ? 0 : 1;
}
