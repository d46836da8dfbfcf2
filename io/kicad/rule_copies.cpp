#include "io/kicad/rule_copies.hpp"

#include "engine/base/error.hpp"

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
      place.upToDate = place.source != nullptr && textAt(place.path) == place.source->text;
      place.inTheWay = !place.upToDate;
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

std::vector<std::filesystem::path> RuleCopies::displaced() const {
  std::vector<std::filesystem::path> paths;
  for (const CopyTarget& place : places_)
    if (place.inTheWay) paths.push_back(place.path);
  return paths;
}

void RuleCopies::write(OutputSet& files) const {
  for (const CopyTarget& place : places_) {
    const std::string* text = place.source == nullptr ? nullptr : &place.source->text;
    if (place.inTheWay)
      files.displace(place.path, "did not hold the input's rules, by which KiCad must judge the result",
                     text);
    else if (text != nullptr && !place.upToDate)
      files.add(place.path).write(*text);
  }
}

}  // namespace tollway::io::kicad
