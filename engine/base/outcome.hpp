#pragma once

#include <cstdint>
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
  std::optional<double> latticeBound;  ///< holds on our lattice only
  std::optional<double> lpValue;       ///< of a model over some trees: no bound
  std::optional<std::int64_t> fractionalNets;
  std::shared_ptr<const Certificate> certificate;
  std::optional<Cut> cut;
  std::string lpModel;  ///< as MPS, if the settings ask for it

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
  std::vector<Progress> history;
  std::vector<PhaseTime> phaseTimes;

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
