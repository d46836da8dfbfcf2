#pragma once

#include <string_view>

namespace tollway {

/// A back end is a library, libtollway_NAME.so, that only some runs need, so the program starts without it.
/// Returns the address of one of its functions, or null if the library is not to be found. It is never
/// unloaded.
void* backEndEntry(std::string_view name, const char* function);

}  // namespace tollway
