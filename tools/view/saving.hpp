#pragma once

#include <filesystem>
#include <string>
#include <vector>

#include "io/document/document.hpp"
#include "tools/view/shown_result.hpp"

namespace tollway::view {

struct SaveOrder {
  std::filesystem::path folder;
  std::string extension;            ///< that the user asked for; may be empty
  std::vector<std::string> locked;  ///< the locks now, which may be newer than the result
  std::filesystem::path held;       ///< a file that a run may have started from, and that will not last
};

struct SavedResult {
  std::vector<std::string> files;  ///< the run file first
  std::vector<std::string> warnings;
  bool repeats = false;  ///< whether the run file gives the same result, and does not route on from it

  bool stillThere() const;
  io::JsonText json() const;
};

/// Writes a result, which `document` must hold, and a run file for it, under names not yet taken.
SavedResult saveResult(const io::Document& document, const ShownResult& result, const SaveOrder& order);

}  // namespace tollway::view
