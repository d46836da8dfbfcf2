#pragma once

#include <filesystem>
#include <string>
#include <vector>

#include "io/kicad/board_file.hpp"

namespace tollway::io::kicad {

/// KiCad judges a board by the rule files that share its name, so the input's are copied beside a result.
/// Other rules in that place are never lost: they move to a backup name.
class RuleCopies {
 public:
  /// Looks at what lies beside `board` now, and changes nothing. The rules must outlive it.
  RuleCopies(const RuleFiles& rules, const std::filesystem::path& board);

  /// The copies, leaving out any place that is the input's own file.
  std::vector<std::filesystem::path> paths() const;
  /// Says what `write` moves, and where to.
  std::vector<std::string> warnings() const;
  void write() const;

 private:
  struct CopyTarget {
    std::filesystem::path path;
    const Source* source = nullptr;  ///< null where the input has no such file
    std::filesystem::path backup;    ///< empty where nothing is in the way
  };

  std::vector<CopyTarget> places_;
};

}  // namespace tollway::io::kicad
