#pragma once

#include <filesystem>

#include "io/text/source.hpp"

namespace tollway {
struct Certificate;
struct Chip;
struct ChipWiring;
struct Graph;
struct GraphWiring;
struct Outcome;
struct Settings;
}  // namespace tollway

namespace tollway::io {

std::string certificateText(const Certificate& certificate);
/// Throws `Error` for a file that is no certificate. Whether it proves its claim is for the checker to say.
Certificate readCertificate(const Source& source);

void writeCertificate(const std::filesystem::path& path, const Certificate& certificate);
/// As `Document::checkCertificate`.
void checkCertificateFile(const Chip& chip, const ChipWiring& wiring, const Source& file,
                          const Settings& settings, Outcome& outcome);
void checkCertificateFile(const Graph& graph, const GraphWiring& wiring, const Source& file,
                          const Settings& settings, Outcome& outcome);

}  // namespace tollway::io
