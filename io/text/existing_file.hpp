#pragma once

#include <cstdint>
#include <filesystem>
#include <optional>

#include "engine/base/error.hpp"

/// What must be known of a file before another takes its place.
namespace tollway::io {

/// KiCad has the file open. It would not see a change, and would undo it at its next save.
class OpenInKicad : public Error {
 public:
  using Error::Error;
};

/// Throws `OpenInKicad` if KiCad's lock file lies beside the file, or beside the one that it links to.
void refuseIfOpen(const std::filesystem::path& path);

/// The CRC-64 of the bytes as they are stored; none if they cannot be read.
std::optional<std::uint64_t> storedChecksum(const std::filesystem::path& path);

/// Notes a file's checksum in its mark, which tells later runs that it is our own output without
/// changing a byte of it. A file system that keeps none leaves the file unmarked, which only costs a backup.
void markAsOurs(const std::filesystem::path& path, std::uint64_t checksum);

/// Whether the file is a design, wiring for a board or a run file, by its name or by its content, and is not
/// exactly as we wrote it. What cannot be read is taken for a design.
bool holdsForeignDesign(const std::filesystem::path& path);

/// NAME.bak, NAME.bak2 and so on: the first that is free, or that holds the very same bytes.
std::filesystem::path backupFor(const std::filesystem::path& path);

}  // namespace tollway::io
