#include "io/kicad/rule_copies.hpp"

#include <fmt/core.h>

#include "engine/base/error.hpp"
#include "io/text/output_file.hpp"

namespace tollway::io::kicad {
namespace {

std::optional<std::string> textAt(const std::filesystem::path& path) {
  if (std::error_code ignored; !std::filesystem::is_regular_file(path, ignored)) return std::nullopt;
  try {
    return loadSource(path).text;
  } catch (const Error&) {
    return std::nullopt;
  }
}

/// NAME.bak, NAME.bak2 and so on: the first that is free, or that holds this very text.
std::filesystem::path backupFor(const std::filesystem::path& path, const std::optional<std::string>& text) {
  for (int number = 1;; ++number) {
    std::filesystem::path backup = path.string() + ".bak" + (number == 1 ? "" : std::to_string(number));
    std::error_code ignored;
    const std::filesystem::file_status status = std::filesystem::symlink_status(backup, ignored);
    const bool same = text && std::filesystem::is_regular_file(status) &&
                      !std::filesystem::is_symlink(path, ignored) && textAt(backup) == text;
    if (same || !std::filesystem::exists(status)) return backup;
  }
}

}  // namespace

RuleCopies::RuleCopies(const RuleFiles& rules, const std::filesystem::path& board) {
  if (isStream(board) || board.parent_path() == "/dev") return;  // it has nothing beside it
  for (const auto& [extension, file] :
       {std::pair{".kicad_pro", &rules.project}, {".kicad_dru", &rules.customRules}}) {
    CopyTarget place{siblingOf(board, extension), file->has_value() ? &file->value() : nullptr};
    std::error_code ignored;
    if (place.source != nullptr && std::filesystem::equivalent(place.path, place.source->path, ignored))
      continue;
    if (place.path != board && std::filesystem::is_regular_file(place.path, ignored)) {
      const std::optional<std::string> text = textAt(place.path);
      if (place.source == nullptr || text != place.source->text) place.backup = backupFor(place.path, text);
    }
    places_.push_back(std::move(place));
  }
}

std::vector<std::filesystem::path> RuleCopies::paths() const {
  std::vector<std::filesystem::path> paths;
  for (const CopyTarget& place : places_)
    if (place.source != nullptr) paths.push_back(place.path);
  return paths;
}

std::vector<std::string> RuleCopies::warnings() const {
  std::vector<std::string> warnings;
  for (const CopyTarget& place : places_) {
    if (place.backup.empty()) continue;
    warnings.push_back(fmt::format(
        "{} did not hold the input's rules, by which KiCad must judge the result. It is kept as {}.",
        place.path.string(), place.backup.string()));
  }
  return warnings;
}

void RuleCopies::write() const {
  for (const auto& [path, source, backup] : places_) {
    std::error_code failure;
    if (!backup.empty()) std::filesystem::rename(path, backup, failure);
    if (failure)
      throw Error(path.string(), "cannot keep it as " + backup.string() + ": " + failure.message());
    if (source == nullptr || textAt(path) == source->text) continue;
    try {
      writeFile(path, source->text);
    } catch (const Error&) {
      if (!backup.empty()) std::filesystem::rename(backup, path, failure);
      throw;
    }
  }
}

}  // namespace tollway::io::kicad
