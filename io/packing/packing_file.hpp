#pragma once

#include <filesystem>
#include <optional>
#include <string>
#include <vector>

#include "engine/design/graph.hpp"
#include "io/text/source.hpp"

/// QOBLIB's Steiner tree packing: a folder with arcs.dat and terms.dat, and perhaps param.dat and roots.dat.
namespace tollway::io {

inline constexpr std::int64_t mostPackingNodes = 10'000'000;

/// The files of the instance that the folder holds, plain or compressed.
std::vector<std::filesystem::path> packingFiles(const std::filesystem::path& folder);

/// Node n of the files is node n - 1 of the graph, and holds one net. If the arcs are those of a stack of
/// grids, nodes get their places and layers, and the edges between layers are vias.
Graph readPacking(const std::filesystem::path& folder);

struct PackingSolution {
  GraphWiring wiring;
  std::optional<double> claimedCost;  ///< from a comment "# Cost: N"
};

/// With `lenient`, lines that do not fit the graph are dropped.
PackingSolution readPackingSolution(const Source& source, const Graph& graph, bool lenient);
std::string packingSolutionText(const Graph& graph, const GraphWiring& wiring);
/// What the files' own costs add up to. An edge that a net lists twice counts once.
double packingCost(const Graph& graph, const GraphWiring& wiring);

}  // namespace tollway::io
