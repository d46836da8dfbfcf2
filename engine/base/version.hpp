#pragma once

#include <string_view>

namespace tollway {

/// The release, as major.minor.patch.
std::string_view version();

}  // namespace tollway
