#pragma once

#include <filesystem>
#include <optional>
#include <string>
#include <vector>

#include "engine/graph/data/graph.hpp"
#include "io/text/source.hpp"

/// QOBLIB's Steiner tree packing: a folder with arcs.dat and terms.dat, and perhaps param.dat and roots.dat.
namespace tollway::io {

inline constexpr std::int64_t maxPackingNodes = 10'000'000;

/// The files of the instance that the folder holds, plain or compressed.
std::vector<std::filesystem::path> packingFiles(const std::filesystem::path& folder);

/// A node is named by its number n, and holds one net. It is node n - 1 of the graph, unless most numbers are
/// unused, and then those are left out. If the arcs are those of a stack of grids, nodes get their places and
/// layers, and the edges between layers are vias. Problems that do not stop the reading are added to
/// `warnings`.
Graph readPacking(const std::filesystem::path& folder, std::vector<std::string>* warnings = nullptr);

struct PackingSolution {
  GraphWiring wiring;
  std::optional<double> claimedCost;  ///< from a comment "# Cost: N"
  std::vector<std::string> warnings;
};

/// With `lenient`, lines that do not fit the graph are dropped, and no cost is claimed.
PackingSolution readPackingSolution(const Source& source, const Graph& graph, bool lenient);
std::string packingSolutionText(const Graph& graph, const GraphWiring& wiring);
/// What the files' own costs add up to. An edge that a net lists twice counts once.
double packingCost(const Graph& graph, const GraphWiring& wiring);

}  // namespace tollway::io
