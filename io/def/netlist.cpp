#include "io/def/netlist.hpp"

#include <fmt/core.h>

#include "engine/base/limits.hpp"
#include "engine/base/words.hpp"
#include "io/def/wiring.hpp"

namespace tollway::io {
namespace {

/// Up to here, a master's pins are searched one by one.
constexpr std::size_t fewMasterPins = 24;
constexpr std::size_t mostNetPins = 100'000'000;

/// LEF and DEF may differ in their backslashes and in their brackets round a bus's bits.
std::string pinKey(std::string_view name) {
  std::string key = plainName(name);
  std::ranges::replace(key, '<', '[');
  std::ranges::replace(key, '>', ']');
  return key;
}

}  // namespace

void DefNetlist::reserveComponents(std::size_t count) {
  if (!components_.empty()) return;
  componentNames_.reserve(count);
  components_.reserve(count);
  chip_.cells.reserve(count);
}

std::optional<CellTransform> DefNetlist::readPlace(std::string_view keyword) {
  if (!isOneOf(keyword, {"PLACED", "FIXED", "COVER"})) return std::nullopt;
  const LefPoint at = def_.point();
  const std::optional<Orientation> orientation = def_.takeOrientation();
  if (!orientation) in_.failExpecting("an orientation: N, S, E, W, FN, FS, FE or FW");
  return CellTransform{*orientation, static_cast<Dbu>(at.x), static_cast<Dbu>(at.y)};
}

void DefNetlist::readComponent() {
  const std::string_view name = in_.name("a component's name"), macro = in_.name("its macro");
  if (!componentNames_.add(name)) in_.fail("the component " + inQuotes(name) + " is listed twice");
  const std::optional<std::uint32_t> master = def_.master(macro);
  if (!master)
    in_.fail(
        fmt::format("no LEF file has the macro {} of the component {}", inQuotes(macro), inQuotes(name)));
  std::optional<CellTransform> place;
  for (def_.skipOption(); !in_.eat(';'); def_.skipOption()) {
    in_.expect('+');
    if (const std::optional<CellTransform> given = readPlace(in_.name("a keyword"))) place = given;
  }
  components_.push_back({name});
  if (!place) return;
  // The place is that of the lower left corner, after the turn.
  const LayerRect turned = CellTransform{place->orientation}(chip_.masters[*master].outline);
  const LayerRect origin =
      def_.rectOf(LefBox().moved({1.0 * place->x - turned.left, 1.0 * place->y - turned.bottom}), 0);
  components_.back().cell = static_cast<std::uint32_t>(chip_.cells.size());
  chip_.cells.push_back({*master, {place->orientation, origin.left, origin.bottom}});
}

void DefNetlist::readPinShape(std::string_view keyword, std::vector<LayerRect>& shapes) {
  if (isKeyword(keyword, "VIA")) return readPlacedVias(def_, shapes);
  if (!isOneOf(keyword, {"LAYER", "POLYGON"})) return;
  const int layer = def_.layer();
  while (in_.peek() != '(') in_.name("the pin's shape");
  for (const LefBox& box : def_.area())
    if (layer >= 0 && box.left < box.right && box.bottom < box.top) shapes.push_back(def_.rectOf(box, layer));
}

void DefNetlist::readPin() {
  const std::string_view name = in_.name("a pin's name");
  if (!pinNames_.add(name)) in_.fail("the pin " + inQuotes(name) + " is listed twice");
  PlacedChip::MasterPin pin{std::string(name)};
  std::vector<LayerRect> port;
  std::optional<CellTransform> place;
  bool placed = false;
  const auto endPort = [&] {
    for (const LayerRect& shape : place ? port : std::vector<LayerRect>()) {
      const LayerRect r = (*place)(shape);
      pin.shapes.push_back(def_.rectOf({1.0 * r.left, 1.0 * r.bottom, 1.0 * r.right, 1.0 * r.top}, r.layer));
    }
    placed = placed || place;
    port.clear();
    place.reset();
  };
  for (def_.skipOption(); !in_.eat(';'); def_.skipOption()) {
    in_.expect('+');
    const std::string_view keyword = in_.name("a keyword");
    if (isKeyword(keyword, "PORT")) endPort();
    if (isKeyword(keyword, "USE")) pin.supply = isOneOf(in_.peekWord("a use"), {"POWER", "GROUND"});
    if (const std::optional<CellTransform> given = readPlace(keyword)) place = given;
    readPinShape(keyword, port);
  }
  endPort();
  ports_.push_back({name});
  if (!placed) return;
  ports_.back().cell = static_cast<std::uint32_t>(chip_.cells.size());
  chip_.cells.push_back({static_cast<std::uint32_t>(chip_.masters.size())});
  chip_.masters.push_back({.pins = {std::move(pin)}});
}

std::optional<std::uint32_t> DefNetlist::pinOf(std::uint32_t master, std::string_view name) {
  const std::vector<PlacedChip::MasterPin>& pins = chip_.masters[master].pins;
  for (std::uint32_t pin = 0; pin < pins.size() && pins.size() <= fewMasterPins; ++pin)
    if (pins[pin].name == name) return pin;
  const auto [entry, isNew] = plainPins_.try_emplace(master);
  for (std::uint32_t pin = 0; isNew && pin < pins.size(); ++pin)
    entry->second.emplace(pinKey(pins[pin].name), pin);
  const auto found = entry->second.find(pinKey(name));
  return found == entry->second.end() ? std::nullopt : std::optional(found->second);
}

void DefNetlist::connect(const DefEntry& entry, std::uint32_t pin) {
  if (chip_.pins.size() == mostNetPins) in_.fail(fmt::format("the nets have more than {} pins", mostNetPins));
  chip_.pins.push_back({entry.cell.value_or(0), pin});
  owners_.push_back(&entry);
}

void DefNetlist::readConnection() {
  const std::string_view owner = in_.name("a component's name, or PIN"), name = in_.name("a pin's name");
  if (in_.eat('+')) in_.require("SYNTHESIZED");
  in_.expect(')');
  if (owner == "*") {
    for (const DefEntry& entry : components_)
      if (const auto pin = entry.cell ? pinOf(chip_.cells[*entry.cell].master, name) : std::nullopt)
        connect(entry, *pin);
    return;
  }
  const std::optional<std::uint32_t> component = owner == "PIN" ? std::nullopt : componentNames_.find(owner);
  if (!component) {
    if (!isKeyword(owner, "PIN")) in_.fail("COMPONENTS has no " + inQuotes(owner));
    const std::optional<std::uint32_t> port = pinNames_.find(name);
    if (!port) in_.fail("PINS has no " + inQuotes(name));
    return connect(ports_[*port], 0);
  }
  const DefEntry& entry = components_[*component];
  if (!entry.cell) return connect(entry, 0);
  const std::uint32_t master = chip_.cells[*entry.cell].master;
  const std::optional<std::uint32_t> pin = pinOf(master, name);
  if (!pin) {
    in_.fail(fmt::format("the macro {} of the component {} has no pin {}",
                         inQuotes(chip_.masters[master].name), inQuotes(owner), inQuotes(name)));
  }
  connect(entry, *pin);
}

void DefNetlist::readNetOptions(PlacedChip::Net& net, PlacedChip::LaidWire& wire, bool& supply) {
  const auto startsWiring = [](std::string_view word) {
    return isOneOf(word, {"ROUTED", "FIXED", "COVER", "NOSHIELD"});
  };
  for (; !in_.eat(';'); def_.skipOption()) {
    if (!in_.eat('+')) in_.failExpecting("a pin in brackets, '+' or ';'");
    const std::string_view keyword = in_.name("a keyword");
    if (isKeyword(keyword, "USE")) {
      const std::string_view use = in_.name("a use");
      net.clock = isKeyword(use, "CLOCK");
      supply = isOneOf(use, {"POWER", "GROUND"});
    } else if (isKeyword(keyword, "NONDEFAULTRULE")) {
      net.rule = def_.rule(in_.name("a rule's name"));
    } else if (startsWiring(keyword)) {
      readRegularWiring(def_, net.rule, wire);
    } else if (isKeyword(keyword, "SUBNET")) {
      while (in_.peek() != ';' && in_.peek() != '+')
        if (startsWiring(in_.next("the subnet"))) readRegularWiring(def_, net.rule, wire);
    }
  }
}

void DefNetlist::requireReachablePins(const PlacedChip::Net& net) const {
  for (std::size_t i = 0; i < owners_.size(); ++i) {
    const DefEntry& entry = *owners_[i];
    const auto refuse = [&](std::string_view fault) {
      in_.source().fail(offsetOf(entry.name), fmt::format("{} {}, and the net {} needs it",
                                                          inQuotes(entry.name), fault, inQuotes(net.name)));
    };
    if (!entry.cell) refuse("is not placed");
    const PlacedChip::CellPin pin = chip_.pins[net.firstPin + i];
    const PlacedChip::MasterPin& given = chip_.masters[chip_.cells[pin.cell].master].pins[pin.pin];
    if (given.shapes.empty()) refuse("has its pin " + inQuotes(given.name) + " on no routing layer");
    const LayerRect& die = chip_.die;
    const auto onDie = [&](const LayerRect& shape) {
      const LayerRect r = chip_.cells[pin.cell].transform(shape);
      return r.left < die.right && r.right > die.left && r.bottom < die.top && r.top > die.bottom;
    };
    if (std::ranges::none_of(given.shapes, onDie))
      refuse("has its pin " + inQuotes(given.name) + " outside the die area");
  }
}

void DefNetlist::readNet() {
  const std::string_view name = in_.name("a net's name");
  if (isKeyword(name, "MUSTJOIN")) return in_.skipStatement();
  if (!netNames_.add(name)) in_.fail("the net " + inQuotes(name) + " is listed twice");
  PlacedChip::Net net{std::string(name), static_cast<std::uint32_t>(chip_.pins.size())};
  owners_.clear();
  while (in_.eat('(')) readConnection();
  PlacedChip::LaidWire wire{static_cast<std::uint32_t>(chip_.nets.size())};
  bool supply = false;
  readNetOptions(net, wire, supply);
  for (const LayerRect& rect : wire.metal)
    def_.addFixedMetal(
        rect, net.rule < 0 ? std::nullopt : std::optional(chip_.rules[net.rule].spacings[rect.layer]));
  if (supply && wire.metal.empty() && owners_.size() > 1) bareSupplies_.push_back(plainName(name));
  if (supply || owners_.size() < 2) {
    chip_.pins.resize(net.firstPin);
  } else {
    if (std::ssize(owners_) > limits::pinsPerNet)
      in_.fail(fmt::format("a net has at most {} pins", limits::pinsPerNet));
    requireReachablePins(net);
    net.pinCount = static_cast<std::uint32_t>(owners_.size());
    if (!wire.metal.empty()) chip_.laidWires.push_back(std::move(wire));
  }
  chip_.nets.push_back(std::move(net));
}

void DefNetlist::finish() {
  std::vector<std::string> unplaced;
  for (const DefEntry& entry : components_)
    if (!entry.cell) unplaced.emplace_back(entry.name);
  if (!unplaced.empty()) {
    def_.warn(
        offsetOf(std::ranges::find_if(
                     components_, [](const DefEntry& entry) { return !entry.cell; })
                     ->name),
        "these components are not placed, and are passed over, as no signal needs them: " + listOf(unplaced));
  }
  if (!bareSupplies_.empty())
    def_.warn(in_.offset(), "power and ground nets get no guides: " + listOf(bareSupplies_));
}

}  // namespace tollway::io
