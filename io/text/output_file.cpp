#include "io/text/output_file.hpp"

#include <fmt/core.h>
#include <lzma.h>
#include <unistd.h>

#include <algorithm>
#include <cerrno>
#include <climits>
#include <cstring>
#include <utility>

#include "engine/base/error.hpp"
#include "io/text/existing_file.hpp"

namespace tollway::io {

OutputFile::OutputFile(const std::filesystem::path& path, AtLink atLink)
    : name_(path.string()),
      compressor_(compressorFor(path, [this](std::string_view bytes) { writeRaw(bytes); })) {
  if (isStream(path)) {
    descriptor_ = openStream(path);
    return;
  }
  std::error_code failure;
  target_ = atLink == AtLink::follow
                ? resolvedPath(path, failure)
                : resolvedPath(path.has_parent_path() ? path.parent_path() : ".", failure) / path.filename();
  if (failure) throw Error(name_, "cannot write: " + failure.message());
  if (std::filesystem::is_directory(target_, failure)) throw Error(name_, "cannot write: it is a folder");
  temporary_ = temporaryBeside(target_, this);
  descriptor_ = createReplacement(temporary_, target_, name_);
}

OutputFile::~OutputFile() {
  if (descriptor_ >= 0) ::close(descriptor_);
  if (std::error_code ignored; !temporary_.empty()) std::filesystem::remove(temporary_, ignored);
}

void OutputFile::writeRaw(std::string_view bytes) {
  checksum_ = lzma_crc64(reinterpret_cast<const std::uint8_t*>(bytes.data()), bytes.size(), checksum_);
  while (!bytes.empty()) {
    const ssize_t written = ::write(descriptor_, bytes.data(), std::min<std::size_t>(bytes.size(), INT_MAX));
    if (written < 0 && errno != EINTR) fail();
    if (written > 0) bytes.remove_prefix(written);
  }
}

void OutputFile::finish() {
  compressor_({}, true);
  if (!target_.empty()) markAsOurs(temporary_, checksum_);
  if (!target_.empty() && !flushToDisk(descriptor_)) fail();
  if (::close(std::exchange(descriptor_, -1)) != 0) fail();
}

void OutputFile::putInPlace() {
  std::error_code failure;
  std::filesystem::rename(temporary_, target_, failure);
  if (failure) throw Error(name_, "cannot write: " + failure.message());
  temporary_.clear();
}

void OutputFile::fail() const { throw Error(name_, fmt::format("cannot write: {}", std::strerror(errno))); }

std::filesystem::path temporaryBeside(const std::filesystem::path& file, const void* owner) {
  return file.parent_path() / fmt::format(".tollway-{}-{}.tmp", ::getpid(), owner);
}

void probeWritable(const std::filesystem::path& path) {
  if (isStream(path)) return probeStream(path);
  const OutputFile probe(path);
}

}  // namespace tollway::io
