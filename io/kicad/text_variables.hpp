#pragma once

#include <optional>
#include <string>
#include <vector>

#include "io/kicad/board_file.hpp"
#include "io/kicad/drawings.hpp"

namespace tollway::io::kicad {

/// A footprint's field as it is written, by its name. "REFERENCE" and "VALUE" name the first two.
std::optional<std::string> fieldOf(const Sexpr& footprint, const std::string& name);

/// Replaces ${NAME} in a board's texts.
class TextVariables {
 public:
  TextVariables(const Sexpr& root, const RuleFiles& rules, const BoardFile& file);

  /// All that the text of `item` may show: under each name of the board's file, and with the variables that
  /// the board was saved with or those that its project has now. `footprint` may be null.
  std::vector<std::string> shown(const std::string& text, const Sexpr& item, const Sexpr* footprint) const;

  /// The project's variables and the title block's, as they are written.
  Variables ofBoard() const;

 private:
  struct TextContext {
    const Sexpr& item;
    const Sexpr* footprint;
    const std::filesystem::path& path;
    const Variables& properties;
    bool projectOnly = false;
  };

  std::string expand(const std::string& text, const TextContext& context, int depth) const;
  std::optional<std::string> valueOf(const std::string& name, TextContext context, int depth) const;
  std::optional<std::string> ofFootprint(const std::string& name, const TextContext& context,
                                         int depth) const;
  std::optional<std::string> ofTitleBlock(const std::string& name) const;
  std::string layerName(const Sexpr& item) const;

  const Sexpr& root_;
  const BoardFile& file_;
  std::vector<std::filesystem::path> paths_;
  Variables project_;
  Variables saved_;
};

}  // namespace tollway::io::kicad
