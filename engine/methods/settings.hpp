#pragma once

#include "engine/base/run_settings.hpp"
#include "engine/exact/settings.hpp"
#include "engine/lp/settings.hpp"

namespace tollway {

/// All that the choice and the running of a method depend on.
struct MethodSettings : RunSettings {
  LpSettings lp;
  ExactSettings exact;
};

}  // namespace tollway
