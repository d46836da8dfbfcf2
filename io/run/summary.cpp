#include "io/run/summary.hpp"

#include <cmath>
#include <nlohmann/json.hpp>

#include "engine/base/version.hpp"
#include "io/run/run_spec.hpp"
#include "io/text/json.hpp"

namespace tollway::io {
namespace {

using Summary = nlohmann::ordered_json;

/// Whole numbers are written without a point.
Summary figure(std::optional<double> value) {
  if (!value) return nullptr;
  if (*value == std::floor(*value) && std::abs(*value) < 0x1p53) return static_cast<std::int64_t>(*value);
  return *value;
}

void addReasons(Summary& json, const Outcome& outcome) {
  if (const std::optional<Cut>& cut = outcome.cut) {
    json["cut"] = {{"description", cut->description},
                   {"capacity", cut->capacity},
                   {"demand", cut->demand},
                   {"resources", cut->resources},
                   {"nets", cut->nets}};
  }
  json["hot_spots"] = Summary::array();
  for (const HotSpot& spot : outcome.hotSpots) {
    json["hot_spots"].push_back({{"resource", spot.resource},
                                 {"capacity", spot.capacity},
                                 {"load", spot.load},
                                 {"price", spot.price},
                                 {"nets", spot.nets}});
  }
  for (const Finding& finding : outcome.findings) {
    Summary entry{{"message", finding.message}, {"nets", finding.nets}};
    for (const auto& [name, value] : finding.figures) entry[name] = figure(value);
    if (!json.contains(finding.kind) || json[finding.kind].is_array())
      json[finding.kind].push_back(std::move(entry));
  }
}

void addRecord(Summary& json, const Settings& settings, const RunRecord& record) {
  json["version"] = version();
  json["input"] = record.input;
  json["input_hash"] = record.inputHash;
  json["seed"] = settings.seed;
  json["threads"] = record.threads;
  json["lp_solver"] = record.lpSolver.empty() ? Summary() : Summary(record.lpSolver);
  json["cpu_seconds"] = record.cpuSeconds;
  json["peak_memory_bytes"] = record.peakMemoryBytes;
  json["settings"] = Summary::parse(settingsJson(settings));
}

}  // namespace

std::string summaryText(const Outcome& outcome, const Settings& settings, const RunRecord& record) {
  Summary json{{"tollway", formatVersion},
               {"kind", "summary"},
               {"status", nameOf(outcome.status)},
               {"nets", outcome.nets},
               {"unrouted", outcome.unrouted},
               {"total_overflow", outcome.totalOverflow},
               {"max_overflow", outcome.maxOverflow},
               {"overflowed_edges", outcome.overflowedResources},
               {"wirelength", figure(outcome.wirelength)},
               {"vias", outcome.vias},
               {"cost", figure(outcome.cost)},
               {"lower_bound", figure(outcome.lowerBound)},
               {"gap", figure(outcome.gap())},
               {"seconds", record.seconds},
               {"warnings", outcome.warnings}};
  for (const std::string& rule : outcome.ignoredRules) json["warnings"].push_back(rule);
  if (outcome.latticeBound) json["lattice_bound"] = figure(outcome.latticeBound);
  if (outcome.lpValue) json["lp_value"] = figure(outcome.lpValue);
  if (outcome.fractionalNets) json["fractional_nets"] = *outcome.fractionalNets;
  addReasons(json, outcome);
  for (const auto& [name, value] : outcome.counters) json["counters"][name] = figure(value);
  for (const PhaseTime& time : outcome.phaseTimes) json["phase_seconds"][time.phase] = time.seconds;
  addRecord(json, settings, record);
  return json.dump(1, ' ', false, Summary::error_handler_t::replace) + "\n";
}

}  // namespace tollway::io
