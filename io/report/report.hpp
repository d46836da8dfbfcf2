#pragma once

#include <filesystem>
#include <string>

#include "io/document/document.hpp"

namespace tollway::report {

/// One HTML page that needs nothing else.
std::string reportPage(const std::string& title, const Scene& scene, const Outcome& outcome);

}  // namespace tollway::report

namespace tollway::io {

void writeReport(const std::filesystem::path& path, const std::string& title, const Document& document,
                 const Outcome& outcome);

}  // namespace tollway::io
