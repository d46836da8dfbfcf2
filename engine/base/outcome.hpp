#pragma once

#include <cstdint>
#include <functional>
#include <map>
#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "engine/base/monitor.hpp"

namespace tollway {

struct Certificate;

/// `Optimal` and `Unroutable` are said only with a proof.
enum class Status : std::uint8_t { Optimal, Routed, Incomplete, Unroutable };

std::string_view nameOf(Status status);

/// A resource that is over its capacity, or that is full and has a high price.
struct HotSpot {
  std::string resource;
  std::int64_t capacity = 0;
  std::int64_t load = 0;
  double price = 0;
  std::uint32_t id = 0;  ///< the fabric's number for the resource
  std::vector<std::string> nets;
};

/// Resources that the nets named cannot avoid, and that cannot hold them.
struct Cut {
  std::string description;
  std::vector<std::string> resources;
  std::vector<std::uint32_t> ids;  ///< the same, by number; on a chip, the edges of layer 0
  std::int64_t capacity = 0;
  std::int64_t demand = 0;
  std::vector<std::string> nets;
};

/// Something to tell the user about one part of the design: an open connection, a narrowed track, a pair.
struct Finding {
  std::string kind;     ///< the summary lists findings under this key, such as "open_connections"
  std::string message;  ///< a whole sentence
  std::vector<std::string> nets;
  std::map<std::string, double> figures;  ///< for scripts: "x", "y", "skew"
  bool fault = false;                     ///< whether it makes the wiring illegal or incomplete
};

/// The settings that had a say in a run.
struct SettingsUsed {
  std::vector<std::string> patterns;  ///< of keys that held as they were given
  std::vector<std::string> idle;      ///< keys that match one of those, and had no effect all the same
  /// Those whose values the run may have chosen, by the effort and the design.
  std::map<std::string, double> numbers;
  std::map<std::string, std::vector<std::string>> lists;

  void add(std::initializer_list<const char*> more) {
    patterns.insert(patterns.end(), more.begin(), more.end());
  }
  bool has(const std::string& key) const;
};

/// Minimise `costs` . x, with `rowLower` <= Ax <= `rowUpper` and `lower` <= x <= `upper`. It is the model of
/// the MPS file, so its last column is fixed at 1 and carries the constant.
struct LpMatrix {
  std::vector<std::string> rowNames, columnNames;
  std::vector<double> rowLower, rowUpper;
  std::vector<double> costs, lower, upper;
  std::vector<std::uint8_t> integer;
  /// A, by columns: column j has the entries from `starts[j]` up to `starts[j + 1]`.
  std::vector<std::int64_t> starts, rows;
  std::vector<double> values;
};

/// The trees behind the columns of an LP model.
struct LpColumns {
  struct Tree {
    std::string net;
    std::string column;  ///< empty for a net's only tree, which is part of the model's constant
    double cost = 0;
    std::vector<std::uint32_t> edges;      ///< none on a layout
    std::vector<std::uint32_t> resources;  ///< those with a capacity
  };
  std::vector<Tree> trees;
  std::map<std::uint32_t, std::string> resourceNames;
  LpMatrix matrix;  ///< if the settings ask for `details`
};

/// How a run left every resource, by the fabric's number for it. On a board they are the channel graph's.
struct ResourceUsage {
  std::vector<std::int32_t> capacities, loads;
  std::vector<double> prices;
  std::function<std::string(std::uint32_t)> nameOf;
  /// On a chip, its layers, rows and columns. Its edges along x come first, and then those along y.
  std::vector<int> grid;
};

/// What a run or a check found. Lengths are in the design's units: tiles, millimetres or a graph's own.
struct Outcome {
  Status status = Status::Incomplete;
  std::int64_t nets = 0;
  std::int64_t unrouted = 0;  ///< nets; on a board, connections
  std::int64_t totalOverflow = 0;
  std::int64_t maxOverflow = 0;
  std::int64_t overflowedResources = 0;
  double wirelength = 0;
  std::int64_t vias = 0;
  double cost = 0;

  std::optional<double> lowerBound;    ///< holds for every legal routing of the whole problem
  std::optional<double> latticeBound;  ///< holds only on our lattice, or on a board's channel graph
  std::optional<double> latticeCost;   ///< of a board's global routes, which its `latticeBound` is about
  std::optional<double> lpValue;       ///< of a model over some trees: no bound
  std::optional<std::int64_t> fractionalNets;
  std::shared_ptr<const Certificate> certificate;
  std::optional<Cut> cut;
  std::string lpModel;  ///< as MPS, if the settings ask for it
  LpColumns lpColumns;  ///< likewise

  std::vector<HotSpot> hotSpots;
  std::vector<Finding> findings;
  std::vector<std::string> warnings;
  /// Rules of the design that were not honoured. They are shown as warnings, and fail a strict run.
  std::vector<std::string> ignoredRules;
  /// What the user should do next, such as refilling zones.
  std::vector<std::string> advice;
  std::map<std::string, double> counters;

  /// The final prices in the design's units, by the fabric's resource id. Only those above zero.
  std::vector<std::pair<std::uint32_t, float>> prices;
  /// If the settings ask for `details`. A layout has none.
  std::shared_ptr<const ResourceUsage> resources;
  std::vector<Progress> history;
  std::vector<PhaseTime> phaseTimes;
  SettingsUsed settingsUsed;

  /// Takes what an LP method has found on a graph or lattice that stands for the design.
  void takeLpResults(Outcome& found);

  bool legal() const { return status == Status::Optimal || status == Status::Routed; }
  /// (cost - lowerBound) / lowerBound, for a legal routing with a positive bound.
  std::optional<double> gap() const;
};

template <class Wiring>
struct Result {
  Wiring wiring;
  Outcome outcome;
};

}  // namespace tollway
