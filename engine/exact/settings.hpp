#pragma once

#include "engine/base/setting.hpp"
#include "engine/exact/params.hpp"

namespace tollway {

/// The keys that start with "exact.".
struct ExactSettings : exact::Params {
  void describe(SettingList& list);
};

}  // namespace tollway
