#pragma once

#include <filesystem>
#include <string>
#include <string_view>

namespace tollway::io {

/// An input file as text: decompressed, without a byte-order mark, and no longer UTF-16. Line ends are as
/// they were.
struct Source {
  std::filesystem::path path;
  std::string text;
  bool hasUtf8Mark = false;  ///< the file began with one

  /// The line, from 1, of a position in the text.
  std::size_t lineAt(std::size_t offset) const;
  /// "FILE:LINE: CAUSE", for what is worth saying but does not stop the reading.
  std::string warning(std::size_t offset, const std::string& cause) const;
  /// Throws an `Error` with this file, the line of `offset`, and the cause.
  [[noreturn]] void fail(std::size_t offset, const std::string& cause) const;
};

/// Reads a plain, gzip or xz file. Throws `Error` if it is unreadable, cut off or past the size limit.
Source loadSource(const std::filesystem::path& path);
/// The same, from bytes already in memory. `path` only names them.
Source decodeSource(std::filesystem::path path, std::string bytes);

/// The text with each byte that is no part of a UTF-8 character read as Latin-1, so that none is lost.
std::string asUtf8(std::string_view text);

/// The path without a final .gz or .xz.
std::filesystem::path withoutCompression(const std::filesystem::path& path);
/// The extension in lower case, seen through .gz or .xz.
std::string extensionOf(const std::filesystem::path& path);

/// "crc64:" and 16 digits: the checksum that xz uses.
std::string checksumOf(std::string_view text);

}  // namespace tollway::io
