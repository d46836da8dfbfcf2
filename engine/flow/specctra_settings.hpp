#pragma once

#include "engine/base/setting.hpp"

namespace tollway {

struct SpecctraSettings {
  void describe(SettingList& /*list*/) {}
};

}  // namespace tollway
