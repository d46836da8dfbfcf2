#include "io/run/sweep.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <utility>

#include "engine/base/words.hpp"
#include "io/text/system_files.hpp"

namespace tollway::io {
namespace {

/// As it would be typed on the command line.
std::string asTyped(const JsonValue& value) {
  if (value.isText()) return value.text();
  if (!value.isArray() || !std::ranges::all_of(value.items(), &JsonValue::isText)) return value.dump();
  std::vector<std::string> words;
  for (const JsonValue& item : value.items()) words.push_back(item.text());
  return fmt::to_string(fmt::join(words, ","));
}

TableCell cellOfValue(const JsonValue& value) {
  if (value.isNull()) return {};
  return value.isNumber() ? TableCell(value.number(-1e300, 1e300)) : TableCell(asTyped(value));
}

}  // namespace

SweepFile::SweepFile(Source source) : source_(std::move(source)), file_(source_), root_(file_.root("sweep")) {
  root_.allowKeys({"tollway", "kind", "inputs", "runs", "vary", "output", "means", "report"});
  for (const JsonValue& run : root_.itemsAt("runs")) runs_.emplace_back(run);
  if (runs_.empty()) runs_.emplace_back();
  for (const std::optional<JsonValue>& run : runs_) variantOf(run, {});

  std::size_t rows = runs_.size() * std::max<std::size_t>(1, sharedInputs().size());
  const std::optional<JsonValue> vary = root_.find("vary");
  for (const auto& [given, list] :
       vary ? vary->members() : std::vector<std::pair<std::string, JsonValue>>{}) {
    if (list.items().empty()) list.fail("there are no values to take");
    RunSpec trial;
    std::string key;
    for (const JsonValue& value : list.items()) key = applyKey(given, value, {}, trial);
    if (key == "input") list.fail("list the inputs under 'inputs'");
    if (std::ranges::count(variedKeys_, key) > 0) list.fail("the key " + inQuotes(key) + " appears twice");
    const std::ptrdiff_t place = std::ranges::find(variedKeys_, "seed") - variedKeys_.begin();
    variedKeys_.insert(variedKeys_.begin() + place, key);
    values_.insert(values_.begin() + place, list.items());
    rows *= list.items().size();
    if (rows > mostRows) list.fail(fmt::format("the sweep has more rows than the limit of {}", mostRows));
  }
}

std::vector<std::string> SweepFile::pathsAt(std::string_view key) const {
  const std::optional<JsonValue> given = root_.find(key);
  std::vector<std::string> paths;
  if (!given) return paths;
  for (const JsonValue& item : given->isArray() ? given->items() : std::vector{*given})
    paths.push_back(normalPath(path().parent_path() / item.text()).string());
  return paths;
}

std::vector<std::string> SweepFile::inputs() const {
  std::vector<std::string> all = sharedInputs();
  for (const std::optional<JsonValue>& run : runs_) {
    const std::string own = variantOf(run, {}).spec.input;
    if (!own.empty() && std::ranges::count(all, own) == 0) all.push_back(own);
  }
  if (all.empty())
    root_.fail("the sweep has no 'inputs'; list some, or give them after it on the command line");
  return all;
}

RunVariant SweepFile::variantOf(const std::optional<JsonValue>& run, const RunSpec& base) const {
  RunVariant variant{.spec = base};
  variant.spec.input.clear();
  if (!run) return variant;
  applyKeys(*run, path().parent_path(), "name", variant.spec);
  variant.spec.input = normalPath(variant.spec.input).string();
  if (const std::optional<JsonValue> name = run->find("name")) {
    variant.name = name->name();
    return variant;
  }
  for (const auto& [key, value] : run->members())
    if (!sameIgnoringCase(key, "method")) variant.name += ":" + key + "=" + asTyped(value);
  return variant;
}

std::vector<RunVariant> SweepFile::variantsFor(const std::string& input, bool shared,
                                               const RunSpec& base) const {
  std::vector<RunVariant> variants;
  for (const std::optional<JsonValue>& run : runs_) {
    RunVariant variant = variantOf(run, base);
    if (variant.spec.input.empty() ? !shared : variant.spec.input != input) continue;
    variant.spec.input = base.input;
    const bool named = run && run->find("name");
    std::vector<RunVariant> combinations{std::move(variant)};
    for (std::size_t key = 0; key < variedKeys_.size(); ++key) {
      for (const RunVariant& partial : std::exchange(combinations, {})) {
        for (const JsonValue& value : values_[key]) {
          RunVariant& longer = combinations.emplace_back(partial);
          applyKey(variedKeys_[key], value, path().parent_path(), longer.spec);
          longer.varied.push_back(cellOfValue(value));
        }
      }
    }
    for (RunVariant& whole : combinations) {
      whole.method = whole.spec.settings.method;
      if (!named) whole.name.insert(0, whole.method);
      variants.push_back(std::move(whole));
    }
  }
  return variants;
}

}  // namespace tollway::io
