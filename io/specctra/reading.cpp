#include "io/specctra/reading.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <bit>

#include "engine/base/words.hpp"

namespace tollway::io::specctra {
namespace {

/// Forms that put no demand on a router, wherever they stand.
constexpr auto ignorable = std::to_array<std::string_view>(
    {"circle",        "rect",          "polygon",      "path",           "polyline_path",   "qarc",
     "window",        "unit",          "resolution",   "property",       "outline",         "pn",
     "logical_part",  "physical_part", "lock_type",    "net_number",     "sequence_number", "absolute",
     "color",         "colors",        "comment",      "place_boundary", "place_keepout",   "place_rule",
     "place_control", "floor_plan",    "part_library", "image_property", "family",          "side",
     "status",        "attr"});

/// The number that `text` has after `mark`, in units of `nanometres`; 0 if there is none.
geo::Coord lengthAfter(std::string_view text, std::size_t mark, double nanometres) {
  if (mark == std::string_view::npos) return 0;
  text.remove_prefix(mark + 1);
  double value = 0;
  if (!parseNumber(text.substr(0, text.find_first_not_of("0123456789.")), value)) return 0;
  return geo::nearest(std::min(value * nanometres, geo::real(geo::maxCoord)));
}

/// Most exporters give a via's drill only in its name, each in its own way.
geo::Coord drillInName(std::string_view name) {
  if (name.starts_with("Via[")) return lengthAfter(name, name.find(':'), 1e3);  // KiCad: Via[0-1]_800:400_um
  if (name.starts_with("via-")) return lengthAfter(name, name.find('-'), 1e6);  // LibrePCB: via-0.5:auto-1.0
  return lengthAfter(name, name.rfind('$'), 25'400);                            // Eagle: Round1$13.779528
}

/// The smallest disc about the origin that covers the shape.
geo::Coord coveringDiameter(const geo::Shape& shape) {
  double reach = 0;
  for (const geo::Point point : shape.core) reach = std::max(reach, geo::length(point));
  return 2 * (static_cast<geo::Coord>(std::ceil(reach)) + shape.radius);
}

}  // namespace

pcb::ViaType viaTypeOf(const Padstack& padstack, const pcb::Board& board) {
  pcb::ViaType type;
  pcb::LayerMask layers = 0;
  for (const pcb::LayerShape& copper : padstack.copper) {
    layers |= copper.layers;
    type.diameter = std::max(type.diameter, coveringDiameter(copper.shape));
  }
  type.drill = padstack.hole ? coveringDiameter(*padstack.hole) : drillInName(padstack.name);
  if (type.drill >= type.diameter) type.drill = 0;
  if (layers == 0) return type;
  type.top = std::countr_zero(layers);
  type.bottom = static_cast<int>(std::bit_width(layers)) - 1;
  type.kind = type.layers() == board.allLayers() ? pcb::ViaKind::through : pcb::ViaKind::blindOrBuried;
  return type;
}

ReaderState::ReaderState(Design& into)
    : design(into),
      board(into.board),
      layers(board.layers),
      nets(board.nets),
      lockedNets(board.nets.size()) {}

std::string ReaderState::pinKey(std::string_view part, std::string_view pin) {
  return fmt::format("{}\n{}", part, pin);
}

pcb::LayerId ReaderState::layerNamed(const Sexpr& form, const Atom& name) const {
  if (const std::optional<int> layer = layers.find(name.name())) return *layer;
  form.fail(name, unknownName("layer", name.text, layers.names()));
}

pcb::BoardNetId ReaderState::netNamed(const std::string& name) {
  if (name.empty()) return pcb::none;
  if (const std::optional<int> net = nets.findExactly(name)) return *net;
  nets.add(name);
  board.nets.push_back({.name = name});
  lockedNets.push_back(false);
  return board.netCount() - 1;
}

pcb::ViaType ReaderState::viaNamed(const Sexpr& form, const Atom& name) {
  const std::optional<int> index = padstackNames.find(name.name());
  if (!index) form.fail(name, "the library has no padstack " + inQuotes(name.text));
  const Padstack& padstack = padstacks[*index];
  if (padstack.copper.empty()) form.fail(name, "the via " + inQuotes(padstack.name) + " has no copper");
  const auto [entry, isNew] = viaOfPadstack_.emplace(*index, static_cast<int>(design.viaTypes.size()));
  if (isNew) {
    pcb::ViaType& type = design.viaTypes.emplace_back(viaTypeOf(padstack, board));
    type.padstack = entry->second;
    design.viaCopper.push_back(padstack.copper);
    board.padstackNames.push_back(padstack.name);
    board.limits.blindVias = board.limits.blindVias || type.kind != pcb::ViaKind::through;
  }
  return design.viaTypes[entry->second];
}

void ReaderState::skip(const Sexpr& form, const std::string& what, const std::string& example) {
  ++skipped_.try_emplace(what, Skipped{&form, 0, example}).first->second.count;
}

void ReaderState::skipOthers(const Sexpr& owner, std::initializer_list<std::string_view> known) {
  for (const Sexpr& form : owner.lists)
    if (std::ranges::count(known, form.keyword) + std::ranges::count(ignorable, form.keyword) == 0)
      skip(form, inQuotes(form.keyword) + " in " + inQuotes(owner.keyword));
}

void ReaderState::listSkipped() {
  constexpr std::size_t maxListed = 50;  // finding a line means reading the file up to it
  for (const auto& [what, skipped] : skipped_) {
    if (board.unhonoured.size() == maxListed) {
      board.unhonoured.push_back(
          fmt::format("{} more kinds of constraint are not honoured", skipped_.size() - maxListed));
      break;
    }
    board.unhonoured.push_back(skipped.first->warning(fmt::format(
        "{}{} is not honoured{}", what, skipped.example.empty() ? "" : ", " + inQuotes(skipped.example) + ",",
        skipped.count > 1 ? fmt::format(" ({} times)", skipped.count) : "")));
  }
}

}  // namespace tollway::io::specctra
