#pragma once

#include "engine/base/setting.hpp"

namespace tollway {

struct LpSettings {
  void describe(SettingList& /*list*/) {}
};

}  // namespace tollway
