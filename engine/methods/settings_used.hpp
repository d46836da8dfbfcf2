#pragma once

#include "engine/base/outcome.hpp"
#include "engine/methods/settings.hpp"
#include "engine/negotiate/plan.hpp"

namespace tollway {

/// The settings that `solve` reads when it runs this plan, with those that every run reads.
SettingsUsed settingsUsedBy(Plan plan, const MethodSettings& settings);

}  // namespace tollway
