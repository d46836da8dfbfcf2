#pragma once

#include <string>

#include "engine/base/outcome.hpp"
#include "io/report/scene.hpp"
#include "io/run/run_spec.hpp"

namespace tollway::view {

/// A design as the pages show it, and how it came about.
struct ShownResult {
  enum class Origin : std::uint8_t { unrouted, loaded, routed, timedOut };

  io::RunSpec spec;
  Origin origin = Origin::unrouted;
  Outcome outcome;
  report::Scene scene;
  double seconds = 0;

  bool solved() const { return origin != Origin::unrouted; }
  /// The name of the design's file.
  std::filesystem::path designName() const;
  /// As web/client.js reads it. Of a design too large to send whole, the nets whose names hold `wanted` are
  /// sure to be included.
  io::JsonText json(std::string_view wanted) const;
};

}  // namespace tollway::view
