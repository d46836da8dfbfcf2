#include "io/kicad/solder_mask.hpp"

#include <set>

#include "engine/base/words.hpp"
#include "engine/geometry/box_index.hpp"
#include "io/text/json.hpp"

namespace tollway::io::kicad {
namespace {

using geo::Coord;
using pcb::BoardNetId;
using pcb::none;

/// Reads KiCad 9's `(tenting front back)` and KiCad 10's `(tenting (front yes) (back none))`. No value where
/// the side is left to the board.
std::optional<bool> isTented(const Sexpr& tenting, std::string_view side) {
  if (tenting.lists.empty()) return tenting.hasWord(side);
  const std::string word = tenting.option(side);
  if (word.empty() || word == "none") return std::nullopt;
  return word == "yes";
}

/// A piece of copper on an outer layer.
struct OuterCopper {
  geo::Shape shape;
  pcb::LayerMask layers = 0;
  pcb::LayerMask exposed = 0;
  Coord margin = 0;
  BoardNetId net = pcb::noNet;
  int part = none;
  bool wiring = false;
};

std::vector<OuterCopper> outerCopperOf(const pcb::Board& board) {
  std::vector<OuterCopper> all;
  for (const pcb::Pad& pad : board.pads)
    for (const auto& [layers, shape] : pad.copper)
      all.push_back({shape, layers, pad.exposed, pad.maskMargin, pad.net, pad.part});
  for (const pcb::CopperGraphic& art : board.art)
    if (!art.onlyForPours) all.push_back({art.shape, art.layers, art.exposed, 0, art.net, art.part});
  for (const pcb::Track& track : board.wiring.tracks)
    for (const geo::Shape& shape : pcb::shapesOf(track))
      all.push_back({shape, pcb::layerBit(track.layer), 0, 0, track.net, none, true});
  for (const pcb::Via& via : board.wiring.vias)
    all.push_back({via.shape(), via.type.layers(), 0, 0, via.net, none, true});
  std::erase_if(all, [&](const OuterCopper& copper) { return (copper.layers & board.outerLayers()) == 0; });
  return all;
}

/// The nets under one opening.
struct ExposedNets {
  std::set<BoardNetId> fixed;
  std::set<BoardNetId> wired;
  std::set<BoardNetId> excused;  ///< of copper that may be bridged, though its tracks may not
  std::set<BoardNetId> poured;

  /// The net that the router may put there.
  BoardNetId owner() const {
    if (!fixed.empty()) return fixed.size() == 1 ? *fixed.begin() : pcb::noNet;
    if (!wired.empty()) return *wired.begin();
    if (!excused.empty()) return *excused.rbegin();
    return poured.size() == 1 ? *poured.begin() : pcb::noNet;
  }
};

}  // namespace

MaskReader::MaskReader(const Sexpr& root, const RuleFiles& rules, BoardFile& file) : board_(file.board) {
  board_.mask.bridgesAreErrors = true;
  if (const Sexpr* setup = root.find("setup")) readSetup(*setup);
  if (rules.project) readProject(*rules.project);
  // How far these versions and rules make KiCad look is not known, so no bridge is left to chance.
  if (file.version > version9 ||
      (rules.customRules && rules.customRules->text.find("silk_clearance") != std::string::npos))
    silkClearance_ = geo::maxCoord;
}

void MaskReader::readSetup(const Sexpr& setup) {
  if (const Sexpr* margin = setup.find("pad_to_mask_clearance")) board_.mask.viaMargin = lengthIn(*margin);
  board_.limits.maskWeb = sizeOr(setup, "solder_mask_min_width", 0);
  bridgesWithinParts_ = hasFlag(setup, "allow_soldermask_bridges_in_footprints");
  if (const Sexpr* tenting = setup.find("tenting")) {
    board_.limits.viasTented = isTented(*tenting, "front").value_or(true);
    board_.mask.backViasTented = isTented(*tenting, "back").value_or(true);
  }
  // Up to KiCad 8, tenting is a plot option.
  if (const Sexpr* plot = setup.find("pcbplotparams");
      plot != nullptr && plot->find("viasonmask") != nullptr) {
    const std::string plotted = plot->option("viasonmask");
    board_.limits.viasTented = plotted != "true" && plotted != "yes";
    board_.mask.backViasTented.reset();
  }
}

void MaskReader::readProject(const Source& project) {
  const JsonFile json(project);
  const auto board = json.root().find("board");
  const auto settings = board ? board->find("design_settings") : std::nullopt;
  if (!settings) return;
  if (const auto severities = settings->find("rule_severities")) {
    if (const auto severity = severities->find("solder_mask_bridge"))
      board_.mask.bridgesAreErrors = severity->text() != "warning" && severity->text() != "ignore";
  }
  const auto rules = settings->find("rules");
  if (!rules) return;
  const auto take = [&](std::string_view key, Coord& length) {
    if (const auto value = rules->find(key))
      length = geo::nearest(value->number(-500, 500) * geo::real(geo::millimetre));
  };
  take("min_silk_clearance", silkClearance_);
  // Early KiCad 6 projects hold these two, and then they replace the board's.
  const auto meta = settings->find("meta");
  if (const auto version = meta ? meta->find("version") : std::nullopt;
      version && version->number(0, 1e9) < 2) {
    take("solder_mask_clearance", board_.mask.viaMargin);
    take("solder_mask_min_width", board_.limits.maskWeb);
  }
}

std::optional<pcb::LayerMask> MaskReader::exposureOf(const Sexpr& via) const {
  const Sexpr* tenting = via.find("tenting");
  if (tenting == nullptr) return std::nullopt;
  pcb::LayerMask exposed = board_.exposedViaLayers();
  for (const auto& [side, layer] : {std::pair{"front", 0}, {"back", board_.layerCount() - 1}})
    if (const std::optional<bool> tented = isTented(*tenting, side))
      exposed = *tented ? exposed & ~pcb::layerBit(layer) : exposed | pcb::layerBit(layer);
  return exposed;
}

void MaskReader::addOpening(const std::vector<geo::Shape>& shapes, pcb::LayerId side, int part,
                            Coord margin) {
  if (part != none && board_.parts[part].allowsMaskBridges) return;
  const auto drawing = static_cast<int>(partOfDrawing_.size());
  partOfDrawing_.push_back(part);
  for (const geo::Shape& shape : shapes)
    board_.maskOpenings.push_back({.layer = side, .shape = shape, .margin = margin, .drawing = drawing});
}

void MaskReader::finish() {
  Coord widestMargin = 0;
  for (const pcb::Pad& pad : board_.pads) widestMargin = std::max(widestMargin, pad.maskMargin);
  board_.mask.reach =
      std::max({2 * widestMargin + board_.limits.maskWeb, board_.limits.maskToCopper, silkClearance_});
  if (!partOfDrawing_.empty()) assignNets();
  if (board_.mask.bridgesAreErrors) fenceZones();
}

void MaskReader::assignNets() {
  const std::vector<OuterCopper> copper = outerCopperOf(board_);
  geo::BoxIndex index(pcb::boundsOf(board_), copper.size());
  for (int i = 0; i < std::ssize(copper); ++i)
    index.insert(i, geo::boundsOf(copper[i].shape).grown(std::max<Coord>(copper[i].margin, 0)));
  const pcb::BoardLimits& limits = board_.limits;
  const auto isTie = [&](int part) { return part != none && !board_.parts[part].tiedNets.empty(); };
  std::vector<ExposedNets> exposed(partOfDrawing_.size());
  for (const pcb::MaskOpening& opening : board_.maskOpenings) {
    if (opening.drawing == none) continue;
    ExposedNets& nets = exposed[opening.drawing];
    const int part = partOfDrawing_[opening.drawing];
    const geo::Box bounds = geo::boundsOf(opening.shape);
    index.forEach(bounds.grown(std::max(limits.maskWeb, limits.maskToCopper) + opening.margin), [&](int id) {
      const OuterCopper& piece = copper[id];
      const Coord between =
          pcb::hasLayer(piece.exposed, opening.layer) ? limits.maskWeb : limits.maskToCopper;
      const Coord gap = std::clamp<Coord>(between + piece.margin + opening.margin, 0, board_.mask.reach);
      if (!pcb::hasLayer(piece.layers, opening.layer) || !geo::closerThan(piece.shape, opening.shape, gap))
        return;
      const bool excused = isTie(piece.part) || (bridgesWithinParts_ && part != none && piece.part == part);
      (piece.wiring ? nets.wired : excused ? nets.excused : nets.fixed).insert(piece.net);
    });
    for (const pcb::Zone& zone : board_.zones)
      if (pcb::hasLayer(zone.layers, opening.layer) && geo::contains(zone.outline, bounds.centre()))
        nets.poured.insert(zone.net);
  }
  for (pcb::MaskOpening& opening : board_.maskOpenings) {
    if (opening.drawing == none) continue;
    opening.net = exposed[opening.drawing].owner();
    opening.vacant = exposed[opening.drawing].fixed.empty();
  }
}

void MaskReader::fenceZones() {
  const Coord needed = board_.mask.viaMargin + board_.limits.maskToCopper;
  for (int index = 0; index < std::ssize(board_.zones); ++index) {
    const pcb::Zone& zone = board_.zones[index];
    if (needed <= (board_.customRules.empty() ? zone.clearance : 0)) continue;
    for (pcb::LayerMask sides = zone.layers & board_.exposedViaLayers(); sides != 0; sides &= sides - 1) {
      for (const geo::Polygon& polygon : zone.outline)
        board_.maskOpenings.push_back({.layer = pcb::firstLayer(sides),
                                       .shape = geo::shapeOf(polygon),
                                       .net = zone.net,
                                       .zone = index});
    }
  }
}

}  // namespace tollway::io::kicad
