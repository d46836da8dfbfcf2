#pragma once

#include <cstdio>
#include <filesystem>
#include <string>
#include <string_view>

/// What is done to files in one way on Windows and in another elsewhere. Paths as text are UTF-8 on both.
namespace tollway::io {

/// Whether the path names a device, a pipe or an open descriptor, and so no file to be replaced.
bool isStream(const std::filesystem::path& path);

/// `lexically_normal` and `weakly_canonical`, which with MinGW mangle \\server\share and follow no link. The
/// second gives an absolute path.
std::filesystem::path normalPath(const std::filesystem::path& path);
std::filesystem::path resolvedPath(const std::filesystem::path& path, std::error_code& failure);

/// For the bytes as they are. On failure it is null, and `errno` says why.
std::FILE* openToRead(const std::filesystem::path& path);

/// A descriptor to write a stream through. Throws `Error`.
int openStream(const std::filesystem::path& path);
/// Throws what `openStream` would, as far as that can be told without disturbing the stream's reader.
void probeStream(const std::filesystem::path& path);

/// Makes the file `temporary`, and returns its descriptor. Throws `Error`, under `name`, if that fails or if
/// the file could not take the place of `target` later.
int createReplacement(const std::filesystem::path& temporary, const std::filesystem::path& target,
                      const std::string& name);
/// On failure it is false, and `errno` says why.
bool flushToDisk(int descriptor);

/// A short note that a file carries apart from its bytes. It is empty where the file system keeps none.
std::string markOf(const std::filesystem::path& path);
void setMark(const std::filesystem::path& path, std::string_view mark);

/// A new folder for this user's temporary files, whose name starts with `prefix`. Throws `Error`.
std::filesystem::path makeTemporaryFolder(const std::string& prefix);

}  // namespace tollway::io
