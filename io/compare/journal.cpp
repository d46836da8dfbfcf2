#include "io/compare/journal.hpp"

#include "io/text/json.hpp"
#include "io/text/output_set.hpp"

namespace tollway::io {
namespace {

/// Calls `visit(key, field)` for each figure of a row that is kept.
template <class Found, class Visit>
void forEachFigure(Found& outcome, Visit visit) {
  visit("unrouted", outcome.unrouted);
  visit("total_overflow", outcome.totalOverflow);
  visit("max_overflow", outcome.maxOverflow);
  visit("overflowed_edges", outcome.overflowedResources);
  visit("wirelength", outcome.wirelength);
  visit("vias", outcome.vias);
  visit("cost", outcome.cost);
  visit("lower_bound", outcome.lowerBound);
  visit("lattice_bound", outcome.latticeBound);
  visit("lattice_cost", outcome.latticeCost);
  visit("lp_value", outcome.lpValue);
  visit("fractional_nets", outcome.fractionalNets);
}

constexpr double largestFigure = 1e18;

ComparisonRow readJournalRow(const JsonValue& item) {
  ComparisonRow row{.seconds = item["seconds"].number(0, largestFigure), .note = item["note"].text()};
  Outcome& outcome = row.outcome.emplace();
  outcome.status =
      static_cast<Status>(item["status"].choice({"optimal", "routed", "incomplete", "unroutable"}));
  forEachFigure(outcome, [&](const char* key, auto& field) {
    if (const std::optional<JsonValue> value = item.find(key))
      field = value->number(-largestFigure, largestFigure);
  });
  for (const auto& [name, count] : item["counters"].members())
    outcome.counters[name] = count.number(0, largestFigure);
  return row;
}

JsonText journalRow(const ComparisonRow& row, const Outcome& outcome) {
  JsonText item = JsonText::object(
      {{"status", nameOf(outcome.status)}, {"seconds", row.seconds.value_or(0)}, {"note", row.note}});
  forEachFigure(outcome, [&](const char* key, const auto& field) { item.set(key, JsonText::number(field)); });
  return item.set("counters", outcome.counters);
}

}  // namespace

Journal::Journal(std::filesystem::path path) : path_(std::move(path)) {
  if (std::error_code absent; !std::filesystem::exists(path_, absent)) return;
  const Source source = loadSource(path_);
  const JsonFile file(source);
  for (const auto& [key, item] : file.root("progress")["rows"].members()) rows_[key] = readJournalRow(item);
}

bool Journal::recall(const std::string& key, ComparisonRow& row) const {
  const auto known = rows_.find(key);
  if (known == rows_.end()) return false;
  row.outcome = known->second.outcome;
  row.seconds = known->second.seconds;
  row.note = known->second.note;
  return true;
}

void Journal::record(const std::string& key, const ComparisonRow& row) {
  if (path_.empty() || !row.outcome) return;
  rows_[key] = row;
  JsonText rows = JsonText::object();
  for (const auto& [known, each] : rows_)
    if (each.outcome) rows.set(known, journalRow(each, *each.outcome), 2);
  writeFile(path_, JsonText::file("progress").set("rows", rows, 1).str() + "\n");
}

void Journal::remove() const {
  std::error_code absent;
  std::filesystem::remove(path_, absent);
}

}  // namespace tollway::io
