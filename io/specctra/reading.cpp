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

/// Forms that steer a router's search or its own checks. Any wiring meets them.
constexpr auto routerHints = std::to_array<std::string_view>({"priority",
                                                              "cost",
                                                              "tax",
                                                              "direction",
                                                              "source",
                                                              "load",
                                                              "terminator",
                                                              "pull_tight",
                                                              "shove_fixed",
                                                              "checking_trim_by_pin",
                                                              "noise_calculation",
                                                              "noise_accumulation",
                                                              "include_pins_in_crosstalk",
                                                              "crosstalk_model",
                                                              "layer_noise_weight",
                                                              "average_pair_length",
                                                              "reroute_order_viols",
                                                              "roundoff_rotation",
                                                              "bbv_ctr2ctr",
                                                              "time_length_factor",
                                                              "restricted_layer_length_factor"});

/// A limit of -1 is none, and some rules have a value that allows everything.
bool demandsNothing(const Sexpr& form) {
  if (form.keyword == "junction_type") return form.hasWord("all");
  if (form.keyword == "reorder") return form.hasWord("starburst");
  if (form.keyword == "via_at_smd" || form.keyword == "tjunction" || form.keyword == "allow_antenna")
    return form.hasWord("on");
  const auto unset = [](const Atom& value) { return sameValue(value.text, "-1"); };
  return form.lists.empty() && !form.atoms.empty() && std::ranges::all_of(form.atoms, unset);
}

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

pcb::BoardNetId ReaderState::netReferredTo(const Atom& name) {
  const std::optional<int> known = nets.find(name.name());
  return known ? pcb::BoardNetId(*known) : netNamed(name.name());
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

void ReaderState::omit(const Sexpr& form, const std::string& what, const std::string& example) {
  ++omitted_.try_emplace(what, Skipped{&form, 0, example}).first->second.count;
}

void ReaderState::skipOthers(const Sexpr& owner, std::initializer_list<std::string_view> known) {
  for (const Sexpr& form : owner.lists) {
    if (std::ranges::count(known, form.keyword) + std::ranges::count(ignorable, form.keyword) > 0) continue;
    if (demandsNothing(form)) continue;
    const std::string what = inQuotes(form.keyword) + " in " + inQuotes(owner.keyword);
    if (std::ranges::count(routerHints, form.keyword) > 0)
      omit(form, what);
    else
      skip(form, what);
  }
}

void ReaderState::describe(const SkippedKinds& kinds, std::string_view fate, std::vector<std::string>& into) {
  constexpr std::size_t maxListed = 50;  // finding a line means reading the file up to it
  std::size_t listed = 0;
  for (const auto& [what, skipped] : kinds) {
    if (listed++ == maxListed) {
      into.push_back(fmt::format("{} more kinds of constraint are {}", kinds.size() - maxListed, fate));
      break;
    }
    into.push_back(skipped.first->warning(fmt::format(
        "{}{} is {}{}", what, skipped.example.empty() ? "" : ", " + inQuotes(skipped.example) + ",", fate,
        skipped.count > 1 ? fmt::format(" ({} times)", skipped.count) : "")));
  }
}

void ReaderState::listSkipped() {
  describe(skipped_, "not honoured", board.unhonoured);
  describe(omitted_, "passed over", board.warnings);
  design.hasOmissions = !omitted_.empty() || !unplacedParts.names().empty();
  if (!unplacedParts.names().empty()) {
    board.warnings.push_back("these parts are not placed, so nothing is routed to them: " +
                             listOf(unplacedParts.names(), SIZE_MAX));
  }
}

}  // namespace tollway::io::specctra
