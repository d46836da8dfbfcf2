#include "io/kicad/names.hpp"

#include <fmt/core.h>

#include "engine/base/words.hpp"

namespace tollway::io::kicad {
namespace {

std::vector<std::string_view> layerNamesOf(const Form& item) {
  std::optional<Form> form = item.find("layers");
  if (!form) form = item.find("layer");
  return form ? form->values() : std::vector<std::string_view>{};
}

}  // namespace

Names::Names(const Form& root, BoardFile& file) : file_(file) {
  readLayers(root["layers"]);
  for (const Form& net : root.forms("net")) {
    const int code = net.integer(0, std::numeric_limits<int>::max());
    const int index = code == 0 ? pcb::kNone : netNamed(net.text(1));
    if (!netByCode_.emplace(code, index).second) net.fail(fmt::format("repeats net number {}", code));
    if (index == std::ssize(file.netCodes)) file.netCodes.push_back(code);
  }
}

void Names::readLayers(const Form& layers) {
  const std::vector<std::string> types{"signal", "power", "mixed", "jumper"};
  std::vector<pcb::Layer>& stack = file_.board.layers;
  for (const Form& entry : layers.forms()) {
    const std::string name = entry.text(0);
    const auto type = std::ranges::find(types, lowercase(entry.text(1)));
    // Other layers may be typed `signal` too, and only copper can have a name without a dot.
    const bool standard = name.ends_with(".Cu");
    const bool renamed = file_.version < version6 && entry.keyword().size() <= 2 &&
                         std::atoi(std::string(entry.keyword()).c_str()) < (file_.version < 4 ? 16 : 32);
    if (type == types.end() || !(standard || renamed)) continue;
    const bool userNamed = entry.values().size() > 2 && entry.text(2) != "hide";
    stack.push_back(
        {name, userNamed ? entry.text(2) : "", static_cast<pcb::LayerType>(type - types.begin())});
  }
  if (stack.empty() || stack.size() > pcb::kMaxCopperLayers) {
    layers.fail(
        fmt::format("lists {} copper layers; a board has 1 to {}", stack.size(), pcb::kMaxCopperLayers));
  }
  // Files list their copper from the front, except for a few that list it by number.
  std::ranges::stable_partition(stack, [](const pcb::Layer& layer) { return layer.name != "B.Cu"; });
  const int back = file_.board.layerCount() - 1;
  for (int layer = 0; layer <= back; ++layer) {
    if (!copper_.emplace(stack[layer].name, pcb::layerBit(layer)).second) {
      layers.fail("lists " + inQuotes(stack[layer].name) + " twice");
    }
  }
  if (back > 0) {
    copper_.emplace("F.Cu", pcb::layerBit(0));
    copper_.emplace("B.Cu", pcb::layerBit(back));
  }
  const pcb::LayerMask outer = pcb::layerBit(0) | pcb::layerBit(back);
  copper_.emplace("*.Cu", file_.board.allLayers());
  copper_.emplace("F&B.Cu", outer);
  copper_.emplace("*In.Cu", file_.board.allLayers() & ~outer);
}

pcb::LayerMask Names::copper(std::string_view name) const {
  const auto found = copper_.find(name);
  return found == copper_.end() ? 0 : found->second;
}

pcb::LayerMask Names::underMask(std::string_view name) const {
  if (name == "*.Mask" || name == "F&B.Mask") return copper("F&B.Cu");
  if (name == "F.Mask") return copper("F.Cu");
  return name == "B.Mask" ? copper("B.Cu") : 0;
}

pcb::LayerMask Names::copperOf(const Form& item) const {
  pcb::LayerMask mask = 0;
  for (const std::string_view name : layerNamesOf(item)) mask |= copper(name);
  return mask;
}

pcb::LayerMask Names::underMaskOf(const Form& item) const {
  pcb::LayerMask mask = 0;
  for (const std::string_view name : layerNamesOf(item)) mask |= underMask(name);
  return mask;
}

int Names::netNamed(const std::string& name) {
  if (name.empty()) return pcb::kNone;
  const auto [entry, added] = netByName_.emplace(name, file_.board.netCount());
  if (added) file_.board.nets.push_back({name});
  return entry->second;
}

int Names::netOf(const Form& item) {
  const std::optional<Form> net = item.find("net");
  if (!net) return pcb::kNone;
  if (netByCode_.empty() && file_.version > versionPlainFills) return netNamed(net->text());
  const int code = net->integer(-1, std::numeric_limits<int>::max());
  if (code <= 0) return pcb::kNone;
  const auto found = netByCode_.find(code);
  if (found == netByCode_.end())
    net->fail(fmt::format("names net {}, which the board's list of nets lacks", code));
  return found->second;
}

}  // namespace tollway::io::kicad
