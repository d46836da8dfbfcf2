#pragma once

#include <string_view>

/// The files under web/, which the build compiles in.
namespace tollway::report::assets {

std::string_view style();
/// The modules that the report and the viewer share, joined into one.
std::string_view drawingScript();
/// Follows `drawingScript` in the same module.
std::string_view reportScript();

}  // namespace tollway::report::assets
