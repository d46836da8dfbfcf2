#include "io/run/summary.hpp"

#include "engine/base/version.hpp"
#include "io/run/run_spec.hpp"

namespace tollway::io {
namespace {

void addReasons(JsonText& json, const Outcome& outcome) {
  if (const std::optional<Cut>& cut = outcome.cut) {
    json.set("cut", JsonText::object({{"description", cut->description},
                                      {"capacity", cut->capacity},
                                      {"demand", cut->demand},
                                      {"resources", cut->resources},
                                      {"nets", cut->nets}}));
  }
  JsonText hotSpots = JsonText::list();
  for (const HotSpot& spot : outcome.hotSpots) {
    hotSpots.add(JsonText::object({{"resource", spot.resource},
                                   {"capacity", spot.capacity},
                                   {"load", spot.load},
                                   {"price", spot.price},
                                   {"nets", spot.nets}}));
  }
  json.set("hot_spots", hotSpots);
  std::map<std::string, std::vector<JsonText>> byKind;
  for (const Finding& finding : outcome.findings) {
    JsonText entry = JsonText::object({{"message", finding.message}, {"nets", finding.nets}});
    for (const auto& [name, value] : finding.figures) entry.set(name, JsonText::number(value));
    byKind[finding.kind].push_back(std::move(entry));
  }
  for (const Finding& finding : outcome.findings)  // each kind once, in the order in which they came
    if (const auto kind = byKind.extract(finding.kind)) json.set(kind.key(), kind.mapped());
}

}  // namespace

std::string summaryText(const Outcome& outcome, const Settings& settings, const RunRecord& record) {
  JsonText warnings = outcome.warnings;
  for (const std::string& rule : outcome.ignoredRules) warnings.add(rule);
  JsonText json = JsonText::file("summary");
  json.set("status", nameOf(outcome.status));
  json.set("nets", outcome.nets);
  json.set("unrouted", outcome.unrouted);
  json.set("total_overflow", outcome.totalOverflow);
  json.set("max_overflow", outcome.maxOverflow);
  json.set("overflowed_edges", outcome.overflowedResources);
  json.set("wirelength", JsonText::number(outcome.wirelength));
  json.set("vias", outcome.vias);
  json.set("cost", JsonText::number(outcome.cost));
  json.set("lower_bound", JsonText::number(outcome.lowerBound));
  json.set("gap", JsonText::number(outcome.gap()));
  json.set("seconds", record.seconds);
  json.set("warnings", warnings);
  if (outcome.latticeBound) json.set("lattice_bound", JsonText::number(outcome.latticeBound));
  if (outcome.latticeCost) json.set("lattice_cost", JsonText::number(outcome.latticeCost));
  if (outcome.lpValue) json.set("lp_value", JsonText::number(outcome.lpValue));
  if (outcome.fractionalNets) json.set("fractional_nets", *outcome.fractionalNets);
  addReasons(json, outcome);
  JsonText counters = JsonText::object(), phases = JsonText::object();
  for (const auto& [name, value] : outcome.counters) counters.set(name, JsonText::number(value));
  for (const PhaseTime& time : outcome.phaseTimes) phases.set(time.phase, time.seconds);
  if (!outcome.counters.empty()) json.set("counters", counters);
  if (!outcome.phaseTimes.empty()) json.set("phase_seconds", phases);
  json.set("version", version());
  json.set("input", record.input);
  json.set("input_hash", record.inputHash);
  json.set("seed", settings.seed);
  json.set("threads", record.threads);
  json.set("lp_solver", record.lpSolver.empty() ? JsonText() : record.lpSolver);
  json.set("cpu_seconds", record.cpuSeconds);
  json.set("peak_memory_bytes", record.peakMemoryBytes);
  return json.set("settings", settingsJson(settings, outcome.settingsUsed)).indented(1);
}

Table traceTable(const std::vector<Progress>& history) {
  Table table{{"iteration", "stage", "phase", "cost", "total_overflow", "max_overflow", "dual_value", "bound",
               "seconds"}};
  for (const Progress& at : history) {
    table.rows.push_back({static_cast<double>(table.rows.size()), at.stage, at.phase, at.cost,
                          static_cast<double>(at.totalOverflow), static_cast<double>(at.maxOverflow),
                          cellFor(at.dualValue), cellFor(at.bound), at.seconds});
  }
  return table;
}

}  // namespace tollway::io
