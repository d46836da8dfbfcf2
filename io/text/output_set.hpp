#pragma once

#include <filesystem>
#include <memory>
#include <string>
#include <string_view>
#include <vector>

#include "io/text/output_file.hpp"

namespace tollway::io {

/// Files that appear together or not at all, and destroy no design: one that is in the way, and that is not
/// our own unchanged output, moves to a backup name. Every failure throws `Error`.
class OutputSet {
 public:
  /// An input that is written over always gets a backup, so that the run can be repeated.
  explicit OutputSet(std::vector<std::filesystem::path> inputs = {}) : inputs_(std::move(inputs)) {}

  /// The file to fill. Nothing changes at `path` until `commit`.
  OutputFile& add(const std::filesystem::path& path);
  /// Whatever is at `path` moves to a backup name, even a link, for a reason that follows the path in a
  /// sentence. `bytes`, if not null, take its place.
  void displace(const std::filesystem::path& path, std::string reason, const std::string* bytes);
  /// Something about these files that the user should be told.
  void warn(std::string warning) { warnings_.push_back(std::move(warning)); }

  /// Puts the files in place, in the order given, and returns the warnings. After a failure, which may be
  /// `OpenInKicad`, all is as it was.
  std::vector<std::string> commit();

 private:
  struct FileChange {
    std::filesystem::path name;   ///< as the user knows it
    std::filesystem::path place;  ///< with links followed; empty for a stream
    std::unique_ptr<OutputFile> file;
    std::string reason;           ///< for a backup; empty if none is needed
    std::filesystem::path aside;  ///< where the old file is now
    bool placed = false;
  };

  std::string reasonToKeep(const std::filesystem::path& place) const;
  void apply(FileChange& change);
  void undo();

  std::vector<std::filesystem::path> inputs_;
  std::vector<FileChange> changes_;
  std::vector<std::string> warnings_;
};

/// A set of one file. Returns its warnings.
std::vector<std::string> writeFile(const std::filesystem::path& path, std::string_view bytes,
                                   std::vector<std::filesystem::path> inputs = {});

}  // namespace tollway::io
