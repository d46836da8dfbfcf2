#pragma once

#include <filesystem>
#include <vector>

#include "io/kicad/board_file.hpp"
#include "io/text/output_set.hpp"

namespace tollway::io::kicad {

/// KiCad judges a board by the rule files that share its name, so the input's are copied beside a result.
/// Other rules in that place are never lost: they move to a backup name.
class RuleCopies {
 public:
  /// Looks at what lies beside `board` now, and changes nothing. The rules must outlive it.
  RuleCopies(const RuleFiles& rules, const std::filesystem::path& board);

  /// The copies, leaving out any place that is the input's own file.
  std::vector<std::filesystem::path> paths() const;
  /// The other rules that are in the way.
  std::vector<std::filesystem::path> displaced() const;
  void write(OutputSet& files) const;

 private:
  struct CopyTarget {
    std::filesystem::path path;
    const Source* source = nullptr;  ///< null where the input has no such file
    bool upToDate = false;           ///< it holds the input's rules already
    bool inTheWay = false;           ///< it holds others
  };

  std::vector<CopyTarget> places_;
};

}  // namespace tollway::io::kicad
