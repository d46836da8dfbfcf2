#include "engine/methods/selection.hpp"

#include <algorithm>

#include "engine/base/error.hpp"
#include "engine/base/words.hpp"

namespace tollway {

std::vector<bool> chosenLayers(const std::vector<std::string>& names, const MethodSettings& settings) {
  std::vector<bool> chosen(names.size(), settings.layers.empty());
  for (const std::string& layer : settings.layers) {
    const auto known = std::ranges::find(names, layer);
    if (known == names.end())
      throw Error(unknownName("layer", layer, {}) + "; the layers are " + listOf(names, 32));
    chosen[known - names.begin()] = true;
  }
  return chosen;
}

}  // namespace tollway
