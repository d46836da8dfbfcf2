#include "engine/analog/route/cost_rules.hpp"

#include <fmt/format.h>

#include "engine/base/error.hpp"
#include "engine/base/words.hpp"
#include "engine/methods/selection.hpp"

namespace tollway::layout {
namespace {

/// The terms in their order, then what says where a rule applies.
const std::vector<std::string>& costRuleKeys() {
  static const std::vector<std::string> keys{"metal", "wrong_way", "corner", "via",   "crossing",
                                             "block", "layer",     "net",    "region"};
  return keys;
}

template <typename Named>
std::vector<bool> namedByPattern(const std::vector<Named>& items, const std::string& pattern,
                                 std::string_view what) {
  std::vector<bool> matched;
  std::vector<std::string> names;
  for (const Named& item : items) {
    matched.push_back(matchesPattern(pattern, item.name));
    names.push_back(item.name);
  }
  if (std::ranges::count(matched, true) == 0) throw Error(unknownName(what, pattern, names));
  return matched;
}

void setCostRuleKey(const Layout& layout, const std::string& key, const std::string& value, CostRule& rule) {
  const std::size_t position = std::ranges::find(costRuleKeys(), key) - costRuleKeys().begin();
  const std::vector<double> numbers = numbersIn(value);
  if (position < termCount) {
    if (numbers.size() != 1 || numbers[0] < 0 || numbers[0] > LayoutSettings::highestCost) {
      throw Error(fmt::format("{} must be a number from 0 to {}, not {}", key, LayoutSettings::highestCost,
                              inQuotes(value)));
    }
    rule.values[position] = numbers[0];
  } else if (key == "layer") {
    rule.layers = namedByPattern(layout.layers, value, "layer");
  } else if (key == "net") {
    rule.nets = namedByPattern(layout.nets, value, "net");
  } else if (key == "region") {
    if (numbers.size() != 4 || numbers[0] >= numbers[2] || numbers[1] >= numbers[3] ||
        std::ranges::any_of(numbers, [](double n) { return std::abs(n) > geo::real(geo::maxCoord); }))
      throw Error("region must be left, bottom, right and top, not " + inQuotes(value));
    rule.region = {{geo::nearest(numbers[0]), geo::nearest(numbers[1])},
                   {geo::nearest(numbers[2]), geo::nearest(numbers[3])}};
  } else {
    throw Error(unknownName("key", key, costRuleKeys()));
  }
}

}  // namespace

std::vector<CostRule> costRulesOf(const Layout& layout, const LayoutRunSettings& settings) {
  const LayoutSettings& given = settings.layout;
  std::vector<CostRule> rules{
      {{given.metalCost, given.wrongWayCost, given.cornerCost,
        settings.viaCost.value_or(LayoutSettings::defaultViaCost), given.crossingCost, given.blockCost}}};
  for (const auto& entries : given.costs) {
    CostRule& rule = rules.emplace_back();
    try {
      for (const auto& [key, value] : entries) setCostRuleKey(layout, lowercase(key), value, rule);
    } catch (const Error& error) {
      throw Error(fmt::format("layout.costs, rule {}", rules.size() - 1), error.what());
    }
  }
  return rules;
}

std::vector<bool> usableLayersOf(const Layout& layout, const LayoutRunSettings& settings) {
  std::vector<std::string> names;
  names.reserve(layout.layers.size());
  for (const Layer& layer : layout.layers) names.push_back(layer.name);
  return chosenLayers(names, settings);
}

}  // namespace tollway::layout
