#pragma once

#include <cstdint>
#include <filesystem>
#include <string>
#include <string_view>

#include "io/text/compression.hpp"
#include "io/text/system_files.hpp"

namespace tollway::io {

/// A file that appears whole or not at all. A name that ends in .gz or .xz is compressed. Devices, pipes and
/// open descriptors such as /dev/stdout are written directly. Every failure throws `Error`. It is made and
/// put in place by an `OutputSet`.
class OutputFile {
 public:
  enum class AtLink : std::uint8_t { follow, replace };

  explicit OutputFile(const std::filesystem::path& path, AtLink atLink = AtLink::follow);
  OutputFile(const OutputFile&) = delete;
  OutputFile& operator=(const OutputFile&) = delete;
  /// Without `putInPlace`, leaves whatever was at the path before.
  ~OutputFile();

  void write(std::string_view bytes) { compressor_(bytes, false); }
  /// Flushes the file to disk, still under a temporary name.
  void finish();
  /// Gives a finished file, which is no stream, its name.
  void putInPlace();

  /// Empty for a stream.
  const std::filesystem::path& target() const { return target_; }
  /// Of the bytes as they are stored.
  std::uint64_t checksum() const { return checksum_; }

 private:
  void writeRaw(std::string_view bytes);
  [[noreturn]] void fail() const;

  std::string name_;
  std::filesystem::path target_;     // empty when writing directly
  std::filesystem::path temporary_;  // the name that the file has until it is complete
  int descriptor_ = -1;
  std::uint64_t checksum_ = 0;
  Compressor compressor_;
};

/// A hidden name in the file's folder, which differs for each process and each `owner` within it.
std::filesystem::path temporaryBeside(const std::filesystem::path& file, const void* owner);

/// Throws now what writing would throw later for a place that cannot be written. Changes nothing.
void probeWritable(const std::filesystem::path& path);

}  // namespace tollway::io
