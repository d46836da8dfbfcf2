#pragma once

#include "engine/base/setting.hpp"

namespace tollway {

struct LayoutSettings {
  void describe(SettingList& /*list*/) {}
};

}  // namespace tollway
