#include "tools/view/saving.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <span>

namespace tollway::view {
namespace {

/// NAME.view, or NAME.view-2 and so on: the first that no file in the folder starts with.
std::string freeStem(const std::filesystem::path& folder, const std::string& name) {
  std::vector<std::string> taken;
  for (const auto& entry : std::filesystem::directory_iterator(folder))
    taken.push_back(entry.path().filename().string());
  for (int number = 1;; ++number) {
    const std::string stem = name + (number == 1 ? ".view" : fmt::format(".view-{}", number));
    if (std::ranges::none_of(taken, [&](const std::string& file) { return file.starts_with(stem + "."); }))
      return io::normalPath(folder / stem).string();
  }
}

std::string shellWord(const std::string& text) {
  const auto plain = [](unsigned char c) {
    return std::isalnum(c) != 0 || c == '.' || c == '/' || c == '_' || c == '-';
  };
  if (std::ranges::all_of(text, plain)) return text;
  std::string quoted = "'";
  for (const char c : text) quoted += c == '\'' ? std::string("'\\''") : std::string(1, c);
  return quoted + "'";
}

}  // namespace

bool SavedResult::stillThere() const {
  return std::ranges::all_of(
      files, [](const std::string& file) { return std::filesystem::exists(file); });
}

io::JsonText SavedResult::json() const {
  return io::JsonText::object({{"files", files},
                               {"warnings", warnings},
                               {"repeats", repeats},
                               {"command", "tollway route " + shellWord(files.front())}});
}

SavedResult saveResult(const io::Document& document, const ShownResult& result, const SaveOrder& order) {
  const std::string stem = freeStem(order.folder, result.designName().stem().string());
  const std::vector<std::string> extensions = document.outputExtensions();
  const std::string& usual = extensions.front();
  const std::string& asked = std::ranges::count(extensions, order.extension) > 0 ? order.extension : usual;

  io::RunSpec spec = result.spec;
  // The router budgets by the clock under a time limit, even one that it does not reach.
  const bool fromSettings = result.origin == ShownResult::Origin::routed && !spec.settings.timeLimit &&
                            order.locked == spec.settings.locked;
  const bool finished = result.outcome.legal() && result.origin != ShownResult::Origin::timedOut;
  SavedResult saved{.files = {stem + ".json", stem + ".routed" + asked}, .repeats = fromSettings || finished};
  if (asked != usual) saved.files.push_back(stem + ".routed" + usual);
  // A run that might end differently must not write over the result.
  spec.output = stem + (fromSettings ? ".routed" : ".again") + asked;
  // Where the settings alone would not give this result, the run keeps all of it.
  if (!fromSettings) {
    spec.settings.locked = order.locked;
    spec.settings.keepOnlyLocked = false;
  }
  if (!fromSettings || spec.keep == order.held) spec.keep = saved.files.emplace_back(stem + ".kept" + usual);

  io::OutputSet files;
  for (const std::string& path : std::span(saved.files).subspan(1)) document.write(path, files);
  files.add(saved.files.front()).write(io::runFileText(spec, order.folder));
  saved.warnings = files.commit();
  return saved;
}

}  // namespace tollway::view
