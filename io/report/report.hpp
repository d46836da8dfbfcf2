#pragma once

#include <filesystem>
#include <string>

#include "io/document.hpp"

namespace tollway::io {

/// Writes one HTML page that needs nothing else.
void writeReport(const std::filesystem::path& path, const std::string& title, const Document& document,
                 const Outcome& outcome);

}  // namespace tollway::io
