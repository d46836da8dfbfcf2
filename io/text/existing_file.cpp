#include "io/text/existing_file.hpp"

#include <lzma.h>

#include <algorithm>
#include <array>
#include <fstream>
#include <vector>

#include "io/text/json.hpp"
#include "io/text/system_files.hpp"
#include "io/text/tokenizer.hpp"

namespace tollway::io {
namespace {

/// The .dat files are those of a QOBLIB folder.
constexpr auto designExtensions =
    std::to_array<std::string_view>({".kicad_pcb", ".dsn", ".ses", ".gds", ".gds2", ".gdsii", ".dat"});
/// These may be large, and are not worth reading.
constexpr auto resultExtensions =
    std::to_array<std::string_view>({".sol", ".html", ".htm", ".svg", ".mps", ".csv", ".md"});
constexpr auto resultKinds =
    std::to_array<std::string_view>({"solution", "summary", "certificate", "comparison"});

bool isAsWeWroteIt(const std::filesystem::path& path) {
  const std::string mark = markOf(path);
  if (mark.empty()) return false;
  const std::optional<std::uint64_t> checksum = storedChecksum(path);
  return checksum && mark == std::to_string(*checksum);
}

/// KiCad's and Specctra's files start with a bracket, and a chip with its grid.
bool readsAsDesign(const std::filesystem::path& path) try {
  const Source source = loadSource(path);
  if (const std::optional<std::string> kind = jsonKind(source))
    return std::ranges::count(resultKinds, *kind) == 0;
  Tokenizer tokens(source, '#');
  return tokens.eat('(') || tokens.eatKeyword("grid");
} catch (const Error&) {
  return true;
}

}  // namespace

void refuseIfOpen(const std::filesystem::path& path) {
  std::error_code absent;
  for (const std::filesystem::path& file : {path, resolvedPath(path, absent)}) {
    const std::filesystem::path lock = file.parent_path() / ("~" + file.filename().string() + ".lck");
    if (std::filesystem::exists(lock, absent)) {
      throw OpenInKicad(path.string(),
                        "is open in KiCad; close it there, or choose another name. If KiCad is "
                        "not running, delete " +
                            lock.string());
    }
  }
}

std::optional<std::uint64_t> storedChecksum(const std::filesystem::path& path) {
  std::ifstream file(path, std::ios::binary);
  std::vector<char> piece(1 << 16);
  std::uint64_t checksum = 0;
  while (file) {
    file.read(piece.data(), std::ssize(piece));
    checksum = lzma_crc64(reinterpret_cast<const std::uint8_t*>(piece.data()), file.gcount(), checksum);
  }
  return file.eof() ? std::optional(checksum) : std::nullopt;
}

void markAsOurs(const std::filesystem::path& path, std::uint64_t checksum) {
  setMark(path, std::to_string(checksum));
}

bool holdsForeignDesign(const std::filesystem::path& path) {
  const std::string extension = extensionOf(path);
  std::error_code absent;
  if (!std::filesystem::is_regular_file(path, absent) || std::filesystem::is_empty(path, absent))
    return false;
  if (std::ranges::count(resultExtensions, extension) > 0 || isAsWeWroteIt(path)) return false;
  return std::ranges::count(designExtensions, extension) > 0 || readsAsDesign(path);
}

std::filesystem::path backupFor(const std::filesystem::path& path) {
  std::error_code absent;
  const auto checksum = std::filesystem::is_symlink(path, absent) ? std::nullopt : storedChecksum(path);
  for (int number = 1;; ++number) {
    std::filesystem::path backup = path.string() + ".bak" + (number == 1 ? "" : std::to_string(number));
    const std::filesystem::file_status status = std::filesystem::symlink_status(backup, absent);
    if (!std::filesystem::exists(status)) return backup;
    // Renaming a file to another hard link of itself would leave it where it is.
    if (checksum && std::filesystem::is_regular_file(status) &&
        !std::filesystem::equivalent(path, backup, absent) && storedChecksum(backup) == checksum)
      return backup;
  }
}

}  // namespace tollway::io
