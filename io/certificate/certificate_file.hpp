#pragma once

#include <filesystem>

#include "io/text/source.hpp"

namespace tollway {
struct Certificate;
struct Chip;
struct Graph;
struct Outcome;
struct Settings;
}  // namespace tollway

namespace tollway::io {

void writeCertificate(const std::filesystem::path& path, const Certificate& certificate);
/// As `Document::checkCertificate`.
void checkCertificateFile(const Chip& chip, const Source& file, const Settings& settings, Outcome& outcome);
void checkCertificateFile(const Graph& graph, const Source& file, const Settings& settings, Outcome& outcome);

}  // namespace tollway::io
