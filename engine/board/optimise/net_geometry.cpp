#include "engine/board/optimise/net_geometry.hpp"

#include <bit>

namespace tollway::pcb {

void Trace::reverse() {
  std::ranges::reverse(corners);
  std::swap(junctions[0], junctions[1]);
}

std::vector<Track> tracksOf(const Trace& trace, BoardNetId net) {
  std::vector<Track> tracks;
  for (std::size_t i = 1; i < trace.corners.size(); ++i)
    if (trace.corners[i - 1] != trace.corners[i])
      tracks.push_back({trace.corners[i - 1], trace.corners[i], trace.width, trace.layer, net});
  return tracks;
}

std::vector<std::vector<int>> NetGeometry::tracesAtJunctions() const {
  std::vector<std::vector<int>> at(junctions.size());
  for (int trace = 0; trace < std::ssize(traces); ++trace)
    for (const int junction : traces[trace].junctions) at[junction].push_back(trace);
  return at;
}

void NetGeometry::dropLooseEnds() {
  pruneLeaves(traces, &Trace::junctions, junctions.size(),
              [&](int junction) { return junctions[junction].group != nullptr; });
  const std::vector<std::vector<int>> at = tracesAtJunctions();
  for (std::size_t junction = 0; junction < junctions.size(); ++junction) {
    LayerMask layers = 0;
    for (const int trace : at[junction]) layers |= layerBit(traces[trace].layer);
    if (std::popcount(layers) < (junctions[junction].group == nullptr ? 2 : 1))
      junctions[junction].vias.clear();
  }
}

void NetGeometry::mergeTraces() {
  std::vector<std::vector<int>> at = tracesAtJunctions();
  for (int junction = 0; junction < std::ssize(junctions); ++junction) {
    if (at[junction].size() != 2 || at[junction][0] == at[junction][1] ||
        junctions[junction].group != nullptr || !junctions[junction].vias.empty())
      continue;
    Trace& first = traces[at[junction][0]];
    Trace& second = traces[at[junction][1]];
    if (first.rigid || second.rigid || first.width != second.width || first.layer != second.layer ||
        first.areas != second.areas)
      continue;
    if (first.junctions[1] != junction) first.reverse();
    if (second.junctions[0] != junction) second.reverse();
    first.corners.insert(first.corners.end(), second.corners.begin(), second.corners.end());
    geo::straighten(first.corners);
    first.junctions[1] = second.junctions[1];
    std::ranges::replace(at[second.junctions[1]], int{at[junction][1]}, int{at[junction][0]});
    second.corners.clear();
  }
  std::erase_if(traces, [](const Trace& trace) { return trace.corners.empty(); });
}

void NetGeometry::addTo(Wiring& wiring) const {
  for (const Trace& trace : traces) append(wiring.tracks, tracksOf(trace, net));
  for (const Junction& junction : junctions)
    for (const ViaType& type : junction.vias) wiring.vias.push_back({junction.at, type, net});
}

}  // namespace tollway::pcb
