#pragma once

#include "engine/analog/data/settings.hpp"
#include "engine/methods/settings.hpp"

namespace tollway::layout {

struct LayoutRunSettings : MethodSettings {
  LayoutSettings layout;
};

}  // namespace tollway::layout
