#include <fcntl.h>
#include <sys/stat.h>
#include <sys/xattr.h>
#include <unistd.h>

#include <array>
#include <cerrno>
#include <charconv>
#include <cstdlib>
#include <cstring>
#include <optional>

#include "engine/base/error.hpp"
#include "io/text/system_files.hpp"

#ifdef __APPLE__
#define TOLLWAY_XATTR_OFFSET , 0
#define TOLLWAY_XATTR_OFFSET_AND_OPTIONS , 0, 0
#else
#define TOLLWAY_XATTR_OFFSET
#define TOLLWAY_XATTR_OFFSET_AND_OPTIONS
#endif

namespace tollway::io {
namespace {

constexpr const char* markAttribute = "user.tollway.crc64";

[[noreturn]] void failToWrite(const std::string& name) {
  throw Error(name, std::string("cannot write: ") + std::strerror(errno));
}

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

bool isStream(const std::filesystem::path& path) {
  return isDeviceOrPipe(path) || descriptorNamed(path).has_value();
}

std::filesystem::path normalPath(const std::filesystem::path& path) { return path.lexically_normal(); }

std::filesystem::path resolvedPath(const std::filesystem::path& path, std::error_code& failure) {
  const std::filesystem::path whole = std::filesystem::absolute(path, failure);
  return failure ? whole : std::filesystem::weakly_canonical(whole, failure);
}

std::FILE* openToRead(const std::filesystem::path& path) { return std::fopen(path.c_str(), "rb"); }

int openStream(const std::filesystem::path& path) {
  const std::optional<int> given = isDeviceOrPipe(path) ? std::nullopt : descriptorNamed(path);
  if (given && (::fcntl(*given, F_GETFL) & O_ACCMODE) == O_RDONLY)
    throw Error(path.string(), "cannot write: it is open for reading only");
  // A copy shares the position in the file, so what was written before, and what follows, both stay.
  const int descriptor =
      given ? ::fcntl(*given, F_DUPFD_CLOEXEC, 0) : ::open(path.c_str(), O_WRONLY | O_CLOEXEC);
  if (descriptor < 0) failToWrite(path.string());
  return descriptor;
}

void probeStream(const std::filesystem::path& path) {
  // Opening a pipe would wait for its reader, and closing it would end the reader's input.
  if (std::error_code ignored; !isDeviceOrPipe(path) || std::filesystem::is_socket(path, ignored))
    ::close(openStream(path));
  else if (::access(path.c_str(), W_OK) != 0)
    failToWrite(path.string());
}

int createReplacement(const std::filesystem::path& temporary, const std::filesystem::path& target,
                      const std::string& name) {
  struct stat old {};
  const bool replacing = ::stat(target.c_str(), &old) == 0;
  if (replacing && ::access(target.c_str(), W_OK) != 0) failToWrite(name);
  if (replacing && !mayReplace(old, target.parent_path()))
    throw Error(name, "cannot write: it is another user's, in a folder where only its owner may replace it");
  const int descriptor = ::open(temporary.c_str(), O_CREAT | O_EXCL | O_WRONLY | O_CLOEXEC, 0666);
  if (descriptor < 0) failToWrite(name);
  if (replacing) ::fchmod(descriptor, old.st_mode & 0777);
  return descriptor;
}

// A file system that cannot flush answers EINVAL.
bool flushToDisk(int descriptor) { return ::fsync(descriptor) == 0 || errno == EINVAL; }

std::string markOf(const std::filesystem::path& path) {
  std::array<char, 32> mark{};
  const ssize_t size =
      ::getxattr(path.c_str(), markAttribute, mark.data(), mark.size() TOLLWAY_XATTR_OFFSET_AND_OPTIONS);
  return size > 0 ? std::string(mark.data(), size) : "";
}

void setMark(const std::filesystem::path& path, std::string_view mark) {
  ::setxattr(path.c_str(), markAttribute, mark.data(), mark.size() TOLLWAY_XATTR_OFFSET, 0);
}

std::filesystem::path makeTemporaryFolder(const std::string& prefix) {
  std::string name = (std::filesystem::temp_directory_path() / (prefix + "XXXXXX")).string();
  if (::mkdtemp(name.data()) == nullptr) throw Error(name, "cannot make this temporary folder");
  return name;
}

}  // namespace tollway::io
