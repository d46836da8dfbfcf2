#include "engine/board/check/resistor_network.hpp"

#include <ranges>
#include <set>

namespace tollway::pcb {
namespace {

double totalConductance(const std::map<int, double>& star) {
  double sum = 0;
  for (const auto& [node, conductance] : star) sum += conductance;
  return sum;
}

}  // namespace

int ResistorNetwork::addNode() {
  conductances_.emplace_back();
  return size() - 1;
}

void ResistorNetwork::connect(int a, int b, double resistance) {
  if (a != b) conductances_[b][a] = conductances_[a][b] += 1 / resistance;
}

void ResistorNetwork::ground(int node) {
  std::set<std::pair<std::size_t, int>> byDegree;
  for (int each = 0; each < size(); ++each)
    if (each != node) byDegree.emplace(conductances_[each].size(), each);
  while (!byDegree.empty()) {
    const int centre = eliminated_.emplace_back(byDegree.extract(byDegree.begin()).value().second);
    const std::map<int, double>& star = conductances_[centre];
    const double total = totalConductance(star);
    for (const auto& [tip, conductance] : star) {
      std::map<int, double>& mesh = conductances_[tip];
      byDegree.erase({mesh.size(), tip});
      mesh.erase(centre);
      for (const auto& [other, second] : star)
        if (other != tip) mesh[other] += conductance * second / total;
      if (tip != node) byDegree.emplace(mesh.size(), tip);
    }
  }
  grounded_.assign(size(), false);
  grounded_[node] = true;
  for (const int centre : std::views::reverse(eliminated_))
    grounded_[centre] = !conductances_[centre].empty() && grounded_[conductances_[centre].begin()->first];
}

std::vector<double> ResistorNetwork::potentials(std::vector<double> currents) const {
  for (const int centre : eliminated_) {
    const double total = totalConductance(conductances_[centre]);
    for (const auto& [tip, conductance] : conductances_[centre])
      currents[tip] += currents[centre] * conductance / total;
  }
  std::vector<double> found(size());
  for (const int centre : std::views::reverse(eliminated_)) {
    if (!grounded_[centre]) continue;
    double sum = currents[centre];
    for (const auto& [tip, conductance] : conductances_[centre]) sum += conductance * found[tip];
    found[centre] = sum / totalConductance(conductances_[centre]);
  }
  return found;
}

}  // namespace tollway::pcb
