#include "engine/base/version.hpp"

namespace tollway {

std::string_view version() { return TOLLWAY_VERSION; }

}  // namespace tollway
