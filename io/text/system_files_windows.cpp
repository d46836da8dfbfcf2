#include <fcntl.h>
#include <io.h>
#include <sys/stat.h>
#include <windows.h>

#include <cerrno>
#include <cstring>
#include <fstream>

#include "engine/base/error.hpp"
#include "io/text/system_files.hpp"

namespace tollway::io {
namespace {

constexpr DWORD shareAll = FILE_SHARE_READ | FILE_SHARE_WRITE | FILE_SHARE_DELETE;
constexpr int writeBytes = _O_WRONLY | _O_BINARY | _O_NOINHERIT;
constexpr DWORD longestPath = 32768;

[[noreturn]] void failToWrite(const std::string& name) {
  throw Error(name, std::string("cannot write: ") + std::strerror(errno));
}

/// The mark is an alternate data stream.
std::filesystem::path markPath(std::filesystem::path path) { return path += ":tollway.crc64"; }

/// `std::filesystem::absolute` would drop one of two leading backslashes.
std::filesystem::path fullPath(const std::filesystem::path& path) {
  std::wstring name(longestPath, 0);
  name.resize(GetFullPathNameW(path.c_str(), longestPath, name.data(), nullptr));
  return name;
}

HANDLE openToAsk(const std::filesystem::path& path) {
  return CreateFileW(path.c_str(), 0, shareAll, nullptr, OPEN_EXISTING, FILE_FLAG_BACKUP_SEMANTICS, nullptr);
}

/// On some drives that keep no streams, the mark would become a file of its own.
bool keepsStreams(const std::filesystem::path& path) {
  const HANDLE file = openToAsk(path);
  if (file == INVALID_HANDLE_VALUE) return false;
  DWORD features = 0;
  GetVolumeInformationByHandleW(file, nullptr, 0, nullptr, nullptr, &features, nullptr, 0);
  CloseHandle(file);
  return (features & FILE_NAMED_STREAMS) != 0;
}

/// Where a file or folder really is. Empty if there is none, or if its drive cannot tell.
std::filesystem::path finalPath(const std::filesystem::path& path) {
  const HANDLE file = openToAsk(path);
  if (file == INVALID_HANDLE_VALUE) return {};
  std::wstring name(longestPath, 0);
  name.resize(GetFinalPathNameByHandleW(file, name.data(), longestPath, 0));
  CloseHandle(file);
  if (name.starts_with(LR"(\\?\UNC\)")) return L"\\" + name.substr(7);
  return name.starts_with(LR"(\\?\)") ? name.substr(4) : name;
}

}  // namespace

// Devices such as NUL, and named pipes, lie under \\.\ when written in full.
bool isStream(const std::filesystem::path& path) {
  const std::wstring whole = fullPath(path).native();
  return whole.starts_with(LR"(\\.\)") && whole.find(L':') != 5;
}

std::filesystem::path normalPath(const std::filesystem::path& path) {
  const std::wstring text = std::filesystem::path(path).make_preferred().native();
  if (!text.starts_with(LR"(\\)")) return path.lexically_normal();
  return LR"(\\)" + std::filesystem::path(text.substr(2)).lexically_normal().native();
}

std::filesystem::path resolvedPath(const std::filesystem::path& path, std::error_code& failure) {
  const std::filesystem::path whole = fullPath(path);
  failure = whole.empty() ? std::make_error_code(std::errc::invalid_argument) : std::error_code();
  if (std::filesystem::path file = finalPath(whole); !file.empty()) return file;
  const std::filesystem::path folder = finalPath(whole.parent_path());
  return folder.empty() ? whole : folder / whole.filename();
}

std::FILE* openToRead(const std::filesystem::path& path) { return _wfopen(path.c_str(), L"rb"); }

int openStream(const std::filesystem::path& path) {
  const int descriptor = _wopen(path.c_str(), writeBytes);
  if (descriptor < 0) failToWrite(path.string());
  return descriptor;
}

// Even asking about a named pipe connects to it, and so would end the reader's input.
void probeStream(const std::filesystem::path& /*path*/) {}

int createReplacement(const std::filesystem::path& temporary, const std::filesystem::path& target,
                      const std::string& name) {
  const HANDLE old =
      CreateFileW(target.c_str(), FILE_WRITE_DATA | DELETE, shareAll, nullptr, OPEN_EXISTING, 0, nullptr);
  if (old != INVALID_HANDLE_VALUE)
    CloseHandle(old);
  else if (GetLastError() == ERROR_SHARING_VIOLATION)
    throw Error(name, "cannot write: another program has it open");
  else if (GetLastError() == ERROR_ACCESS_DENIED)
    throw Error(name, "cannot write: Permission denied");
  else if (GetLastError() == ERROR_INVALID_NAME)
    throw Error(name, "cannot write: Windows does not allow this name");
  const int descriptor = _wopen(temporary.c_str(), writeBytes | _O_CREAT | _O_EXCL, _S_IREAD | _S_IWRITE);
  if (descriptor < 0) failToWrite(name);
  return descriptor;
}

bool flushToDisk(int descriptor) { return _commit(descriptor) == 0; }

std::string markOf(const std::filesystem::path& path) {
  std::string mark;
  std::ifstream(markPath(path), std::ios::binary) >> mark;
  return mark;
}

void setMark(const std::filesystem::path& path, std::string_view mark) {
  if (keepsStreams(path)) std::ofstream(markPath(path), std::ios::binary) << mark;
}

// Each user has a folder for temporary files that no other can read.
std::filesystem::path makeTemporaryFolder(const std::string& prefix) {
  for (DWORD number = GetCurrentProcessId();; ++number) {
    std::filesystem::path folder = std::filesystem::temp_directory_path() / (prefix + std::to_string(number));
    if (CreateDirectoryW(folder.c_str(), nullptr) != 0) return folder;
    if (GetLastError() != ERROR_ALREADY_EXISTS)
      throw Error(folder.string(), "cannot make this temporary folder");
  }
}

}  // namespace tollway::io
