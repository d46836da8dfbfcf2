#pragma once

#include <filesystem>
#include <functional>
#include <memory>
#include <string>
#include <string_view>

namespace tollway::io {

/// Unpacks gzip or xz, told by the first bytes, and returns anything else as it is. `name` is for errors.
std::string decompress(std::string bytes, const std::string& name);

/// Packs a stream of bytes, and hands the result on in pieces.
class Compressor {
 public:
  using Sink = std::function<void(std::string_view)>;

  /// For a path that ends in .gz or .xz; otherwise null.
  static std::unique_ptr<Compressor> forPath(const std::filesystem::path& path);

  virtual ~Compressor() = default;
  virtual void pack(std::string_view bytes, bool last, const Sink& sink) = 0;
};

}  // namespace tollway::io
