#pragma once

#include <optional>
#include <string>
#include <vector>

#include "engine/api/settings.hpp"
#include "engine/base/outcome.hpp"
#include "io/report/scene.hpp"
#include "io/text/json_writer.hpp"

namespace tollway::view {

/// A setting that the page may change.
struct Control {
  std::string key;
  std::string label;
  std::string kind;   ///< how web/controls.js shows it: slider, choice, text, region or roles
  std::string value;  ///< the one in force, also where the router has chosen it
  bool acts = true;   ///< whether it can change the result; the page hides the others
  double min = 0;
  double max = 0;
  std::vector<std::string> choices;

  io::JsonText json() const;
};

/// Works out which settings steer a design, and their values.
class ControlPanel {
 public:
  ControlPanel() = default;
  /// For a board, `input` is the verdict on its own wiring.
  ControlPanel(const report::Scene& first, const Outcome& input);

  /// Takes note of what a run or a check has shown.
  void learn(const Outcome& outcome);
  /// Always the same keys, in the same order.
  std::vector<Control> controls(const Settings& settings) const;

 private:
  std::vector<Control> layoutControls(const Settings& settings) const;
  std::vector<Control> boardControls(const Settings& settings) const;

  report::DesignKind kind_ = report::DesignKind::graph;
  std::optional<double> usualViaCost_;  // none while it is not known that vias have a cost
  bool hasLayers_ = false;
  bool hasBlocks_ = false;
  bool hasInnerZones_ = false;
  bool wired_ = false;     // a board has tracks of its own
  bool complete_ = false;  // and they leave nothing open
  bool alwaysOptimal_ = true;
};

}  // namespace tollway::view
