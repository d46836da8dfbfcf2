#include "tools/view/shown_result.hpp"

#include <array>

#include "io/report/figures.hpp"
#include "io/report/scene_json.hpp"
#include "io/text/system_files.hpp"

namespace tollway::view {

std::filesystem::path ShownResult::designName() const {
  std::error_code ignored;
  return io::withoutCompression(io::resolvedPath(spec.input, ignored)).filename();
}

io::JsonText ShownResult::json(std::string_view wanted) const {
  using io::JsonText;
  constexpr std::array originNames{"unrouted", "loaded", "routed", "timed out"};
  JsonText warnings = outcome.warnings, figures = JsonText::list();
  for (const std::string& rule : outcome.ignoredRules) warnings.add(rule);
  if (solved())
    for (const auto& [name, value] : report::figuresOf(outcome, scene))
      figures.add(JsonText::list({name, JsonText::number(value)}));
  JsonText json = JsonText::object({{"title", designName().string()},
                                    {"origin", originNames.at(static_cast<std::size_t>(origin))},
                                    {"status", nameOf(outcome.status)},
                                    {"legal", outcome.legal()},
                                    {"seconds", seconds},
                                    {"figures", figures},
                                    {"warnings", warnings}});
  json.set("scene", report::sceneJson(scene, {}, wanted));
  return json;
}

}  // namespace tollway::view
