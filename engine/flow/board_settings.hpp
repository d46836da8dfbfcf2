#pragma once

#include "engine/base/setting.hpp"

namespace tollway {

struct BoardSettings {
  void describe(SettingList& /*list*/) {}
};

}  // namespace tollway
