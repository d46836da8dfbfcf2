#include "io/switchbox/switchbox_file.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "engine/base/limits.hpp"
#include "io/text/json.hpp"
#include "io/text/json_writer.hpp"

namespace tollway::io {
namespace {

using BoxSegment = SwitchboxWiring::Segment;

constexpr int defaultBoxLayers = 2;
constexpr double maxBoxViaCost = 1000;

bool isStack(const Switchbox& box) { return box.model == Switchbox::Model::NodeDisjoint; }

std::vector<int> readSide(const JsonValue& side, const char* name, int length, const char* unit) {
  std::vector<int> nets;
  for (const JsonValue& pin : side.items()) nets.push_back(static_cast<int>(pin.integer(0, INT32_MAX)));
  if (std::ssize(nets) != length)
    side.fail(
        fmt::format("'{}' lists {} pins for {} {}; write 0 for no pin", name, nets.size(), length, unit));
  return nets;
}

void readStack(const JsonValue& root, Switchbox& box) {
  if (isStack(box)) box.layers = defaultBoxLayers;
  for (const char* key : {"layers", "via_cost"})
    if (!isStack(box) && root.find(key))
      root[key].fail(fmt::format("'{}' belongs to the node-disjoint model only", key));
  if (const auto layers = root.findFigure("layers"))
    box.layers = static_cast<int>(layers->integer(1, limits::layers));
  if (const auto cost = root.findFigure("via_cost")) box.viaCost = cost->number(0, maxBoxViaCost);
}

/// No value if the segment leaves the box and that is allowed.
std::optional<BoxSegment> readBoxSegment(const JsonValue& item, const Switchbox& box, bool lenient) {
  const std::size_t each = isStack(box) ? 3 : 2;
  const std::vector<JsonValue> numbers = item.items(2 * each);
  const std::int64_t rows =
      box.isChannel() ? std::min(Switchbox::maxNodes / box.columns / box.layers, limits::gridSide) : box.rows;
  bool inside = true;
  const auto number = [&](std::size_t at, std::int64_t low, std::int64_t high) {
    const std::int64_t value = numbers[at].integer(low, lenient ? INT32_MAX : high);
    inside = inside && value <= high;
    return static_cast<int>(value);
  };
  const auto point = [&](std::size_t at) {
    return BoxPoint{number(at, 0, box.columns - 1), number(at + 1, 0, rows - 1),
                    isStack(box) ? number(at + 2, 1, box.layers) : 1};
  };
  const BoxSegment segment{point(0), point(each)};
  const auto& [a, b] = segment;
  if ((a.x != b.x) + (a.y != b.y) + (a.layer != b.layer) > 1) item.fail("a segment must run along one axis");
  return inside ? std::optional(segment) : std::nullopt;
}

int rowsReached(const SwitchboxWiring& wiring) {
  int rows = 1;
  for (const auto& route : wiring.routes)
    for (const BoxSegment& segment : route) rows = std::max({rows, segment.from.y + 1, segment.to.y + 1});
  return rows;
}

}  // namespace

Switchbox readSwitchbox(const Source& source) {
  const JsonFile file(source);
  const JsonValue root = file.root("switchbox");
  root.allowKeys({"tollway", "kind", "model", "columns", "rows", "layers", "via_cost", "top", "bottom",
                  "left", "right"});
  Switchbox box;
  box.model =
      static_cast<Switchbox::Model>(root["model"].choice({"knock-knee", "manhattan", "node-disjoint"}));
  box.columns = static_cast<int>(root["columns"].integer(1, limits::gridSide));
  if (const auto rows = root.findFigure("rows"))
    box.rows = static_cast<int>(rows->integer(1, limits::gridSide));
  readStack(root, box);
  if (std::int64_t{box.columns} * box.rows * box.layers > Switchbox::maxNodes)
    root["rows"].fail(fmt::format("the box has more nodes than the limit of {}", Switchbox::maxNodes));
  box.top = readSide(root["top"], "top", box.columns, "columns");
  box.bottom = readSide(root["bottom"], "bottom", box.columns, "columns");
  for (const auto& [name, side] : {std::pair{"left", &box.left}, std::pair{"right", &box.right}}) {
    const std::optional<JsonValue> given = root.find(name);
    if (!given) continue;
    if (box.isChannel()) given->fail(fmt::format("'{}' needs 'rows'; a channel has neither", name));
    *side = readSide(*given, name, box.rows, "rows");
  }
  return box;
}

SwitchboxWiring readSwitchboxSolution(const Source& source, const Switchbox& box, bool lenient) {
  const JsonFile file(source);
  NameTable nets;
  for (const int number : box.netNumbers()) nets.add(std::to_string(number));

  SwitchboxWiring wiring{.rows = box.rows,
                         .routes = std::vector<std::vector<BoxSegment>>(nets.names().size())};
  for (const JsonValue& item : routesOf(file, {"net", "segments"})) {
    if (lenient && !nets.findExactly(item["net"].name())) continue;
    std::vector<BoxSegment>& route = wiring.routes[item["net"].positionIn(nets, "net")];
    for (const JsonValue& given : item["segments"].items())
      if (const auto segment = readBoxSegment(given, box, lenient)) route.push_back(*segment);
  }
  if (box.isChannel()) wiring.rows = rowsReached(wiring);
  return wiring;
}

std::string switchboxSolutionText(const Switchbox& box, const SwitchboxWiring& wiring) {
  SwitchboxWiring whole = wiring;
  // A channel's height is read from its segments, so a pin on a last row that has no wire is written as one.
  for (const Switchbox::SidePin& pin : box.pins(wiring.rows))
    if (box.isChannel() && pin.at.y + 1 == wiring.rows && rowsReached(whole) < wiring.rows)
      whole.routes[pin.net].push_back({pin.at, pin.at});
  const std::vector<int> numbers = box.netNumbers();
  JsonText routes = JsonText::list();
  for (std::size_t n = 0; n < numbers.size(); ++n) {
    JsonText segments = JsonText::list({}, JsonStyle::spaced);
    for (const auto& [a, b] : whole.routes[n]) {
      segments.add(isStack(box) ? JsonText::list({a.x, a.y, a.layer, b.x, b.y, b.layer}, JsonStyle::spaced)
                                : JsonText::list({a.x, a.y, b.x, b.y}, JsonStyle::spaced));
    }
    routes.add(JsonText::object({{"net", numbers[n]}, {"segments", segments}}, JsonStyle::spaced), 1);
  }
  return solutionText(std::move(routes));
}

}  // namespace tollway::io
