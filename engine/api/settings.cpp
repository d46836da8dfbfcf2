#include "engine/api/settings.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "engine/base/error.hpp"
#include "engine/base/words.hpp"
#include "engine/lp/driver.hpp"
#include "engine/methods/solve.hpp"

namespace tollway {
namespace {

struct SettingValidator {
  const Setting& setting;

  void operator()(const std::string* word) const {
    if (setting.choices.empty() || std::ranges::count(setting.choices, *word) > 0) return;
    throw Error(unknownName(setting.key, *word, setting.choices));
  }
  void operator()(const std::vector<std::string>* words) const {
    for (const std::string& word : *words) (*this)(&word);
  }
  void operator()(const std::optional<double>* number) const {
    if (*number) check(**number);
  }
  void operator()(const double* number) const { check(*number); }
  void operator()(const int* number) const { check(*number); }
  void operator()(const std::int64_t* number) const { check(static_cast<double>(*number)); }
  void operator()(const std::map<std::string, double>* numbers) const {
    for (const auto& [name, number] : *numbers) check(number);
  }
  void operator()(const void* /*unconstrained*/) const {}

  void check(double value) const {
    if (value >= setting.low && value <= setting.high) return;
    throw Error(fmt::format("{} is {}, outside the limits of {} to {}", setting.key, value, setting.low,
                            setting.high));
  }
};

}  // namespace

const std::vector<std::string>& methodNames() {
  static const std::vector<std::string> names = [] {
    std::vector<std::string> all{"hybrid", "minimax", "lagrangian", "sequential", "exact"};
    for (const std::string& name : lpMethodNames()) all.push_back(name);
    return all;
  }();
  return names;
}

MethodSettings Settings::forMethods() const {
  const Effort level = effort == "fast" ? Effort::Fast : effort == "best" ? Effort::Best : Effort::Normal;
  return {{method,  level,           seed,   nets,           exclude,   layers,      locked,
           viaCost, viaLimit,        keep,   keepOnlyLocked, warmStart, certificate, phases,
           ranks,   overflowWeights, tuning, asPrinted,      refine,    memoryLimit, details},
          lp,
          exact};
}

void Settings::describe(SettingList& list) {
  list.add("method", method, "the routing method").oneOf(methodNames());
  list.add("effort", effort, "one knob for all the tuning").oneOf({"fast", "normal", "best"});
  list.add("threads", threads, "threads to use; 0 is one for each core").range(0, 1024);
  list.add("seed", seed, "seed of every random choice").range(0, 9e15);
  list.add("time_limit", timeLimit, "seconds after which the best result so far is written");
  list.add("memory_limit", memoryLimit,
           "a chip whose grid needs more GiB is refused; by default, what suits its pins and the machine");
  list.add("lef", lef, "the LEF files of a placed chip, or a layout's technology").path();
  list.add("nets", nets, "route only the nets that match one of these patterns, with * and ?");
  list.add("exclude", exclude, "do not route the nets that match one of these patterns");
  list.add("layers", layers, "the layers that may carry wire");
  list.add("locked", locked, "with keep, the nets whose routes may not change at all");
  list.add("keep_only_locked", keepOnlyLocked, "with keep, route all but the locked nets afresh");
  list.add("via_cost", viaCost, "the cost of a via, in units of length").range(0, 1000);
  list.add("via_limit", viaLimit, "on a chip, most vias in one tile").integral();
  list.add("as_printed", asPrinted, "run minimax or lagrangian without our additions to its paper");
  list.add("refine", refine, "shorten a chip further if it has fitted with little work");
  list.add("phases", phases, "the phases to run, in order").oneOf(phaseNames());
  list.add("ranks", ranks, "what the minimax searches minimise, most important first").oneOf(rankNames());
  list.add("price.overflow_weights", overflowWeights,
           "Liu's m for single resources, by a pattern of their names");
  describeTuning(list, tuning);
  board.describe(list);
  specctra.describe(list);
  placed.describe(list);
  layout.describe(list);
  lp.describe(list);
  exact.describe(list);
}

std::vector<std::string> Settings::changedKeys() const {
  Settings copy = *this;
  Settings plain;
  SettingList given;
  SettingList defaults;
  copy.describe(given);
  plain.describe(defaults);
  std::vector<std::string> keys;
  for (std::size_t i = 0; i < given.items().size(); ++i) {
    const auto differs = [&]<class Field>(Field* field) {
      return *field != *std::get<Field*>(defaults.items()[i].target);
    };
    if (std::visit(differs, given.items()[i].target)) keys.push_back(given.items()[i].key);
  }
  return keys;
}

void Settings::validate() const {
  Settings copy = *this;
  SettingList list;
  copy.describe(list);
  std::vector<std::string> keys;
  for (const Setting& setting : list.items()) {
    std::visit(SettingValidator{setting}, setting.target);
    keys.push_back(setting.key);
  }
  for (const auto& [key, value] : tuning)
    if (std::ranges::count(keys, key) == 0) throw Error(unknownName("setting", key, keys));
}

}  // namespace tollway
