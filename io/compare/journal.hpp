#pragma once

#include <filesystem>
#include <map>

#include "io/compare/comparison.hpp"

namespace tollway::io {

/// The rows that a comparison has finished, kept in a file until it is whole, so that a stopped one can go
/// on. A row is known by a key that stands for all that its result depends on.
class Journal {
 public:
  /// Reads the file if it is there. With an empty path, nothing is kept.
  explicit Journal(std::filesystem::path path);

  /// Fills in the row's outcome, time and note, if they are known.
  bool recall(const std::string& key, ComparisonRow& row) const;
  /// A row that failed is not kept, and so is tried again.
  void record(const std::string& key, const ComparisonRow& row);
  void remove() const;

 private:
  std::filesystem::path path_;
  std::map<std::string, ComparisonRow> rows_;
};

}  // namespace tollway::io
