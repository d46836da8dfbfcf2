#pragma once

#include <filesystem>
#include <functional>
#include <string>
#include <string_view>

namespace tollway::io {

/// Unpacks gzip or xz, told by the first bytes, and returns anything else as it is. `name` is for errors.
std::string decompress(std::string bytes, const std::string& name);

using ByteSink = std::function<void(std::string_view)>;
/// Takes a file's bytes in pieces, of which the last is marked.
using Compressor = std::function<void(std::string_view bytes, bool last)>;

/// Hands the bytes on to `sink`: packed if the path ends in .gz or .xz, and otherwise as they are.
Compressor compressorFor(const std::filesystem::path& path, const ByteSink& sink);

}  // namespace tollway::io
