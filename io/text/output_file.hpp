#pragma once

#include <filesystem>
#include <string>
#include <string_view>

#include "io/text/compression.hpp"

namespace tollway::io {

/// A file that appears whole or not at all. A name that ends in .gz or .xz is compressed. Devices, pipes and
/// open descriptors such as /dev/stdout are written directly. Every failure throws `Error`.
class OutputFile {
 public:
  explicit OutputFile(const std::filesystem::path& path);
  OutputFile(const OutputFile&) = delete;
  OutputFile& operator=(const OutputFile&) = delete;
  /// Without `commit`, leaves whatever was at the path before.
  ~OutputFile();

  void write(std::string_view bytes) { compressor_(bytes, false); }
  /// Flushes the file to disk, and then gives it its name.
  void commit();

 private:
  void writeRaw(std::string_view bytes);
  [[noreturn]] void fail() const;

  std::string name_;
  std::filesystem::path target_;     // empty when writing directly
  std::filesystem::path temporary_;  // the name that the file has until it is complete
  int descriptor_ = -1;
  Compressor compressor_;
};

/// Whether the path names a device, a pipe or an open descriptor, and so no file to be replaced.
bool isStream(const std::filesystem::path& path);

void writeFile(const std::filesystem::path& path, std::string_view bytes);
/// Throws now what writing would throw later for a place that cannot be written. Changes nothing.
void probeWritable(const std::filesystem::path& path);

}  // namespace tollway::io
