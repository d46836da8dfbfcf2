#pragma once

#include <string_view>

/// The files under web/, which the build compiles in.
namespace tollway::view::assets {

std::string_view page();
std::string_view style();
/// Follows `report::assets::drawingScript` in the same module.
std::string_view script();
/// Empty if the build found no three.js.
std::string_view three();

}  // namespace tollway::view::assets
