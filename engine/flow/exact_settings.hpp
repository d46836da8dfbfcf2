#pragma once

#include "engine/base/setting.hpp"

namespace tollway {

struct ExactSettings {
  void describe(SettingList& /*list*/) {}
};

}  // namespace tollway
