#include "io/text/output_file.hpp"

#include <fcntl.h>
#include <fmt/core.h>
#include <lzma.h>
#include <sys/stat.h>
#include <unistd.h>

#include <cerrno>
#include <charconv>
#include <cstring>
#include <optional>
#include <utility>

#include "engine/base/error.hpp"
#include "io/text/existing_file.hpp"

namespace tollway::io {
namespace {

bool isDeviceOrPipe(const std::filesystem::path& path) {
  std::error_code ignored;
  return std::filesystem::is_other(path, ignored);
}

/// The descriptor that /dev/stdout, /dev/fd/3 or a link to one of those stands for.
std::optional<int> descriptorNamed(std::filesystem::path path) {
  constexpr int maxLinks = 40;
  std::error_code failure;
  path = std::filesystem::absolute(path, failure);
  for (int links = 0; links < maxLinks && !failure; ++links) {
    if (std::error_code absent; std::filesystem::equivalent(path.parent_path(), "/dev/fd", absent)) {
      const std::string name = path.filename().string();
      int number = 0;
      const auto [end, error] = std::from_chars(name.data(), name.data() + name.size(), number);
      return error == std::errc() && end == name.data() + name.size() ? std::optional(number) : std::nullopt;
    }
    path = path.parent_path() / std::filesystem::read_symlink(path, failure);
  }
  return std::nullopt;
}

/// In a sticky folder such as /tmp, only the owner of a file or of the folder may replace the file.
bool mayReplace(const struct stat& file, const std::filesystem::path& folderPath) {
  struct stat folder {};
  if (::stat(folderPath.c_str(), &folder) != 0 || (folder.st_mode & S_ISVTX) == 0) return true;
  const uid_t user = ::geteuid();
  return user == 0 || user == file.st_uid || user == folder.st_uid;
}

}  // namespace

OutputFile::OutputFile(const std::filesystem::path& path, AtLink atLink)
    : name_(path.string()),
      compressor_(compressorFor(path, [this](std::string_view bytes) { writeRaw(bytes); })) {
  if (isDeviceOrPipe(path)) {
    descriptor_ = ::open(path.c_str(), O_WRONLY | O_CLOEXEC);
    if (descriptor_ < 0) fail();
    return;
  }
  if (const std::optional<int> given = descriptorNamed(path)) {
    if ((::fcntl(*given, F_GETFL) & O_ACCMODE) == O_RDONLY)
      throw Error(name_, "cannot write: it is open for reading only");
    // A copy shares the position in the file, so what was written before, and what follows, both stay.
    descriptor_ = ::fcntl(*given, F_DUPFD_CLOEXEC, 0);
    if (descriptor_ < 0) fail();
    return;
  }
  std::error_code failure;
  target_ = std::filesystem::absolute(path, failure);
  if (atLink == AtLink::follow) target_ = std::filesystem::weakly_canonical(target_, failure);
  if (failure) throw Error(name_, "cannot write: " + failure.message());
  struct stat old {};
  const bool replacing = ::stat(target_.c_str(), &old) == 0;
  if (replacing && S_ISDIR(old.st_mode)) throw Error(name_, "cannot write: it is a folder");
  if (replacing && ::access(target_.c_str(), W_OK) != 0) fail();
  if (replacing && !mayReplace(old, target_.parent_path()))
    throw Error(name_, "cannot write: it is another user's, in a folder where only its owner may replace it");

  temporary_ = temporaryBeside(target_, this);
  descriptor_ = ::open(temporary_.c_str(), O_CREAT | O_EXCL | O_WRONLY | O_CLOEXEC, 0666);
  if (descriptor_ < 0) fail();
  if (replacing) ::fchmod(descriptor_, old.st_mode & 0777);
}

OutputFile::~OutputFile() {
  if (descriptor_ >= 0) ::close(descriptor_);
  if (!temporary_.empty()) ::unlink(temporary_.c_str());
}

void OutputFile::writeRaw(std::string_view bytes) {
  checksum_ = lzma_crc64(reinterpret_cast<const std::uint8_t*>(bytes.data()), bytes.size(), checksum_);
  while (!bytes.empty()) {
    const ssize_t written = ::write(descriptor_, bytes.data(), bytes.size());
    if (written < 0 && errno != EINTR) fail();
    if (written > 0) bytes.remove_prefix(written);
  }
}

void OutputFile::finish() {
  compressor_({}, true);
  if (!target_.empty()) markAsOurs(descriptor_, checksum_);
  // A file system that cannot flush answers EINVAL.
  if (!target_.empty() && ::fsync(descriptor_) != 0 && errno != EINVAL) fail();
  if (::close(std::exchange(descriptor_, -1)) != 0) fail();
}

void OutputFile::putInPlace() {
  if (::rename(temporary_.c_str(), target_.c_str()) != 0) fail();
  temporary_.clear();
}

void OutputFile::fail() const { throw Error(name_, fmt::format("cannot write: {}", std::strerror(errno))); }

bool isStream(const std::filesystem::path& path) {
  return isDeviceOrPipe(path) || descriptorNamed(path).has_value();
}

std::filesystem::path temporaryBeside(const std::filesystem::path& file, const void* owner) {
  return file.parent_path() / fmt::format(".tollway-{}-{}.tmp", ::getpid(), owner);
}

void probeWritable(const std::filesystem::path& path) {
  // Opening a pipe would wait for its reader, and closing it would end the reader's input.
  if (std::error_code ignored; !isDeviceOrPipe(path) || std::filesystem::is_socket(path, ignored))
    const OutputFile probe(path);
  else if (::access(path.c_str(), W_OK) != 0)
    throw Error(path.string(), fmt::format("cannot write: {}", std::strerror(errno)));
}

}  // namespace tollway::io
