#include "io/kicad/names.hpp"

#include <fmt/core.h>

#include "engine/base/words.hpp"

namespace tollway::io::kicad {
namespace {

std::span<const Atom> layerNamesOf(const Sexpr& item) {
  const Sexpr* form = item.find("layers");
  if (!form) form = item.find("layer");
  return form ? form->atoms : std::span<const Atom>{};
}

}  // namespace

bool looksLikeCopper(std::string_view name) {
  return name.size() >= 3 && sameIgnoringCase(name.substr(name.size() - 3), ".Cu");
}

BoardNames::BoardNames(const Sexpr& root, BoardFile& file) : file_(file) {
  readLayers(root["layers"]);
  for (const Sexpr& net : root.all("net")) readNet(net);
}

void BoardNames::readNet(const Sexpr& net) {
  const int code = integerIn(net, 0, std::numeric_limits<int>::max());
  const pcb::BoardNetId index = code == 0 ? pcb::noNet : netNamed(net.text(1));
  if (netByCode_.emplace(code, index).first->second != index)
    net.fail(fmt::format("repeats net number {}", code));
  if (index == std::ssize(file_.netCodes)) file_.netCodes.push_back(code);
  if (index != pcb::none && file_.netCodes[index] != code) {
    net.fail(fmt::format("gives net {} the name {}, which net {} has; routing would join the two", code,
                         inQuotes(net.text(1)), file_.netCodes[index]));
  }
}

void BoardNames::readLayers(const Sexpr& layers) {
  const std::vector<std::string> types{"signal", "power", "mixed", "jumper"};
  std::vector<pcb::Layer>& stack = file_.board.layers;
  for (const Sexpr& entry : layers.lists) {
    const std::string name = entry.text(0);
    const auto type = std::ranges::find(types, lowercase(entry.text(1)));
    // Other layers may be typed `signal` too, and only copper can have a name without a dot.
    const bool standard = looksLikeCopper(name);
    const bool renamed =
        file_.version < version6 && entry.keyword.size() <= 2 &&
        std::strtol(std::string(entry.keyword).c_str(), nullptr, 10) < (file_.version < 4 ? 16 : 32);
    if (type == types.end() || !(standard || renamed)) continue;
    const bool userNamed = entry.atoms.size() > 2 && entry.text(2) != "hide";
    stack.push_back(
        {name, userNamed ? entry.text(2) : "", static_cast<pcb::LayerType>(type - types.begin())});
  }
  if (stack.empty() || stack.size() > pcb::maxCopperLayers) {
    layers.fail(
        fmt::format("lists {} copper layers; a board has 1 to {}", stack.size(), pcb::maxCopperLayers));
  }
  // Files list their copper from the front, except for a few that list it by number.
  std::ranges::stable_partition(
      stack, [](const pcb::Layer& layer) { return !sameIgnoringCase(layer.name, "B.Cu"); });
  const int back = file_.board.layerCount() - 1;
  for (int layer = 0; layer <= back; ++layer)
    if (!copper_.emplace(stack[layer].name, pcb::layerBit(layer)).second)
      layers.fail("lists " + inQuotes(stack[layer].name) + " twice");
  if (back > 0) {
    copper_.emplace("F.Cu", pcb::layerBit(0));
    copper_.emplace("B.Cu", pcb::layerBit(back));
  }
  const pcb::LayerMask outer = pcb::layerBit(0) | pcb::layerBit(back);
  copper_.emplace("*.Cu", file_.board.allLayers());
  copper_.emplace("F&B.Cu", outer);
  copper_.emplace("*In.Cu", file_.board.allLayers() & ~outer);
}

pcb::LayerMask BoardNames::copper(std::string_view name) const {
  if (const auto found = copper_.find(name); found != copper_.end()) return found->second;
  for (const auto& [known, layers] : copper_)
    if (known.size() == name.size() && sameIgnoringCase(known, name)) return layers;
  return 0;
}

pcb::LayerMask BoardNames::underMask(std::string_view name) const {
  if (sameIgnoringCase(name, "*.Mask") || sameIgnoringCase(name, "F&B.Mask")) return copper("F&B.Cu");
  if (sameIgnoringCase(name, "F.Mask")) return copper("F.Cu");
  return sameIgnoringCase(name, "B.Mask") ? copper("B.Cu") : 0;
}

pcb::LayerMask BoardNames::copperOf(const Sexpr& item) {
  pcb::LayerMask mask = 0;
  std::string_view undeclared;
  for (const Atom& atom : layerNamesOf(item)) {
    const std::string_view name = atom.text;
    const pcb::LayerMask layers = copper(name);
    mask |= layers;
    if (layers == 0 && undeclared.empty() && looksLikeCopper(name) && !name.starts_with('*'))
      undeclared = name;
  }
  // Library footprints list inner layers that a board may lack, and KiCad lets them.
  if (!undeclared.empty() && worthWarning("layer " + std::string(undeclared))) {
    file_.board.warnings.push_back(item.warning(
        "is on " + inQuotes(undeclared) +
        ", which is not one of the board's copper layers. Whatever lies on such layers is left out."));
  }
  return mask;
}

pcb::LayerMask BoardNames::underMaskOf(const Sexpr& item) const {
  pcb::LayerMask mask = 0;
  for (const Atom& name : layerNamesOf(item)) mask |= underMask(name.text);
  return mask;
}

bool BoardNames::worthWarning(std::string subject) {
  constexpr std::size_t maxWarnings = 10;  // finding a line means reading the file up to it
  return warnedOf_.size() < maxWarnings && warnedOf_.insert(std::move(subject)).second;
}

pcb::BoardNetId BoardNames::netNamed(const std::string& name) {
  if (name.empty()) return pcb::none;
  const auto [entry, added] = netByName_.emplace(name, file_.board.netCount());
  if (added) file_.board.nets.push_back({name});
  return entry->second;
}

pcb::BoardNetId BoardNames::netOf(const Sexpr& item) {
  const Sexpr* net = item.find("net");
  if (!net) return pcb::none;
  if (netByCode_.empty() && file_.version > versionPlainFills) return netNamed(net->text());
  const int index = netNumbered(*net);
  const auto conflict = [&](const std::string& name) {
    return fmt::format("gives the name {}, but the number of {}", inQuotes(name),
                       index == pcb::none ? "no net" : inQuotes(file_.board.nets[index].name));
  };
  if (item.keyword == "pad" && net->atoms.size() > 1 && !isNamed(index, net->text(1)))
    net->fail(conflict(net->text(1)));
  if (const Sexpr* label = item.keyword == "zone" ? item.find("net_name") : nullptr;
      label && !isNamed(index, label->text()) && worthWarning("zone " + label->text()))
    file_.board.warnings.push_back(item.warning(conflict(label->text()) + ". The number is used."));
  return index;
}

/// An item on no net may still carry a stale net name, as long as no net of the board has that name.
bool BoardNames::isNamed(pcb::BoardNetId net, const std::string& name) const {
  return net == pcb::noNet ? !netByName_.contains(name) : file_.board.nets[net].name == name;
}

pcb::BoardNetId BoardNames::netNumbered(const Sexpr& net) const {
  const int code = integerIn(net, -1, std::numeric_limits<int>::max());
  if (code <= 0) return pcb::none;
  const auto found = netByCode_.find(code);
  if (found == netByCode_.end())
    net.fail(fmt::format("names net {}, which the board's list of nets lacks", code));
  return found->second;
}

}  // namespace tollway::io::kicad
