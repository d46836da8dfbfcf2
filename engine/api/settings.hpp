#pragma once

#include <cstdint>
#include <map>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "engine/analog/data/settings.hpp"
#include "engine/board/data/settings.hpp"
#include "engine/board/data/specctra_settings.hpp"
#include "engine/chip/data/placed_settings.hpp"
#include "engine/methods/settings.hpp"

namespace tollway {

/// Everything that steers a run. docs/settings.md lists the keys.
struct Settings {
  std::string method = "hybrid";
  std::string effort = "normal";
  int threads = 0;  ///< 0 is one for each core
  std::int64_t seed = 1;
  std::optional<double> timeLimit;
  std::optional<double> memoryLimit;  ///< in GiB, for the grid of a chip
  std::vector<std::string>
      lef;  ///< the files that the readers of DEF and of layouts take rules and cells from

  std::vector<std::string> nets;     ///< patterns of the nets to route; none means all
  std::vector<std::string> exclude;  ///< patterns of the nets to leave alone
  std::vector<std::string> layers;   ///< the layers that may carry wire; none means the design's own choice
  std::vector<std::string> locked;   ///< patterns of the nets whose kept routes may not change at all
  std::optional<double> viaCost;     ///< in the design's units of length
  std::optional<double> viaLimit;    ///< on a chip, most vias in one tile
  bool keep = false;                 ///< start from an earlier result, and change as little as possible
  bool keepOnlyLocked = false;       ///< and then route all but the locked nets afresh
  bool warmStart = false;            ///< an earlier result is only a start, and may change freely
  bool certificate = false;          ///< work for the tightest proof that the effort allows

  /// What the user has changed in the plan that the method, the effort and the kind of design choose.
  std::vector<std::string> phases;
  std::vector<std::string> ranks;
  std::map<std::string, double> overflowWeights;
  std::map<std::string, std::optional<double>> tuning;  ///< by key, as in "price.sweeps"
  bool asPrinted = false;  ///< `minimax` and `lagrangian` go without our additions to their papers
  bool refine = true;      ///< a chip that fits with little work is shortened further
  /// The outcome also has each resource's load and price, and an LP method's matrix. No route changes.
  bool details = false;

  BoardSettings board;
  SpecctraSettings specctra;
  PlacedSettings placed;
  LayoutSettings layout;
  LpSettings lp;
  ExactSettings exact;

  /// What the solvers see: all but the threads, the time limit and the settings of one kind of design.
  MethodSettings forMethods() const;

  void describe(SettingList& list);
  /// Those that do not have their default values.
  std::vector<std::string> changedKeys() const;
  /// Throws `Error` for a value that a run file could not have given.
  void validate() const;
};

const std::vector<std::string>& methodNames();

}  // namespace tollway
