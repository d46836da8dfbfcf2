#pragma once

#include <string>
#include <vector>

#include "engine/api/settings.hpp"
#include "io/report/scene.hpp"

namespace tollway::view {

/// A setting that the page may change: a slider, or a choice of words.
struct Control {
  std::string key;
  std::string label;
  std::string value;  ///< empty where the router chooses it
  double min = 0;
  double max = 0;
  std::vector<std::string> choices;
};

/// Those that steer this kind of design, with their present values.
std::vector<Control> controlsFor(report::DesignKind kind, const Settings& settings);

}  // namespace tollway::view
