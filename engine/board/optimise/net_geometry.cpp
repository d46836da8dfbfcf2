#include "engine/board/optimise/net_geometry.hpp"

#include <bit>

namespace tollway::lattice {

void Trace::reverse() {
  std::ranges::reverse(corners);
  std::swap(knots[0], knots[1]);
}

void straighten(std::vector<geo::Point>& corners) {
  std::size_t kept = 1;
  for (std::size_t i = 1; i < corners.size(); ++i) {
    const geo::Point next = corners[i];
    if (kept > 1 && geo::cross(corners[kept - 1] - corners[kept - 2], next - corners[kept - 1]) == 0) --kept;
    if (next != corners[kept - 1]) corners[kept++] = next;
  }
  if (kept == 1) corners[kept++] = corners[0];
  corners.resize(kept);
}

std::vector<pcb::Track> tracksOf(const Trace& trace, int net) {
  std::vector<pcb::Track> tracks;
  for (std::size_t i = 1; i < trace.corners.size(); ++i) {
    if (trace.corners[i - 1] != trace.corners[i]) {
      tracks.push_back({trace.corners[i - 1], trace.corners[i], trace.width, trace.layer, net});
    }
  }
  return tracks;
}

std::vector<std::vector<int>> Sketch::tracesAtKnots() const {
  std::vector<std::vector<int>> at(knots.size());
  for (int trace = 0; trace < std::ssize(traces); ++trace) {
    for (const int knot : traces[trace].knots) at[knot].push_back(trace);
  }
  return at;
}

void Sketch::dropLooseEnds() {
  std::vector<std::vector<int>> at;
  const auto loose = [&](int knot) { return knots[knot].group == nullptr && at[knot].size() < 2; };
  do {
    at = tracesAtKnots();
  } while (
      std::erase_if(traces, [&](const Trace& trace) { return std::ranges::any_of(trace.knots, loose); }) > 0);
  for (std::size_t knot = 0; knot < knots.size(); ++knot) {
    pcb::LayerMask layers = 0;
    for (const int trace : at[knot]) layers |= pcb::layerBit(traces[trace].layer);
    if (std::popcount(layers) < (knots[knot].group == nullptr ? 2 : 1)) knots[knot].vias.clear();
  }
}

void Sketch::mergeTraces() {
  std::vector<std::vector<int>> at = tracesAtKnots();
  for (int knot = 0; knot < std::ssize(knots); ++knot) {
    if (at[knot].size() != 2 || at[knot][0] == at[knot][1] || knots[knot].group != nullptr ||
        !knots[knot].vias.empty())
      continue;
    Trace& first = traces[at[knot][0]];
    Trace& second = traces[at[knot][1]];
    if (first.rigid || second.rigid || first.width != second.width || first.layer != second.layer) continue;
    if (first.knots[1] != knot) first.reverse();
    if (second.knots[0] != knot) second.reverse();
    first.corners.insert(first.corners.end(), second.corners.begin(), second.corners.end());
    straighten(first.corners);
    first.knots[1] = second.knots[1];
    std::ranges::replace(at[second.knots[1]], int{at[knot][1]}, int{at[knot][0]});
    second.corners.clear();
  }
  std::erase_if(traces, [](const Trace& trace) { return trace.corners.empty(); });
}

void Sketch::addTo(pcb::Wiring& wiring) const {
  for (const Trace& trace : traces)
    std::ranges::move(tracksOf(trace, net), std::back_inserter(wiring.tracks));
  for (const Knot& knot : knots) {
    for (const pcb::ViaType& type : knot.vias) wiring.vias.push_back({knot.at, type, net});
  }
}

}  // namespace tollway::lattice
