#include <fmt/core.h>

#include <bit>
#include <set>

#include "engine/base/words.hpp"
#include "engine/board/rules/item.hpp"
#include "engine/geometry/box_index.hpp"
#include "engine/geometry/polygon_index.hpp"
#include "io/kicad/board_file.hpp"
#include "io/kicad/pads.hpp"
#include "io/kicad/project.hpp"
#include "io/kicad/zones.hpp"

namespace tollway::io::kicad {
namespace {

using pcb::none;

constexpr geo::Coord usualBoardThickness = 1600 * geo::micrometre;
/// Of that, what lies outside the middles of the outer copper layers.
constexpr geo::Coord usualSkin = 55 * geo::micrometre;
/// Ends of the outline's lines this close are joined in silence, and up to the second with a warning.
constexpr geo::Coord outlineTolerance = 25 * geo::micrometre;
constexpr geo::Coord widestOutlineGap = geo::millimetre;
/// Up to KiCad 5, this bit of a track's hexadecimal `status` locks it.
constexpr unsigned long lockedStatus = 0x40000;

bool isLocked(const Form& item) {
  return item.flag("locked") ||
         (std::strtoul(item.textOr("status", "0").c_str(), nullptr, 16) & lockedStatus) != 0;
}

class BoardReader {
 public:
  BoardReader(const Form& root, BoardFile& file)
      : root_(root), file_(file), board_(file.board), names_(root, file) {}

  void read(const RuleFiles& rules) {
    if (rules.project) variables_ = readVariables(*rules.project);
    readTitleBlock();
    readSetup();
    for (const Form& form : root_.forms()) readItem(form);
    readZones(zones_, names_, file_);
    readDesignRules(root_, rules, file_);
    if (file_.version >= version7) {  // no file forbids a kind of via now, though we add none unasked
      for (const pcb::Via& via : board_.wiring.vias) {
        board_.limits.blindVias |= via.type.kind == pcb::ViaKind::blindOrBuried;
        board_.limits.microVias |= via.type.kind == pcb::ViaKind::micro;
      }
    }
    for (pcb::Via& via : board_.wiring.vias) {  // up to KiCad 5, a via may leave its drill to its class
      const std::vector<pcb::ViaType>& usual = board_.classOf(via.net).vias;
      if (via.type.drill == 0 && !usual.empty()) via.type.drill = usual.front().drill;
    }
    board_.pairs = pcb::pairsByName(board_.nets);
    if (rules.customRules) readCustomRules(*rules.customRules, names_, board_);
    closeOutline();
    keepOpeningsThatMatter();
    const geo::Box bounds = pcb::boundsOf(board_);
    if (!bounds.empty() && !geo::Box{{0, 0}, {0, 0}}.grown(geo::maxCoord).contains(bounds)) {
      root_.fail(fmt::format("reaches past the limit of {} mm", geo::millimetres(geo::maxCoord)));
    }
  }

 private:
  void readTitleBlock() {
    const std::optional<Form> block = root_.find("title_block");
    if (!block) return;
    for (const auto& [variable, keyword] :
         {std::pair{"TITLE", "title"}, {"REVISION", "rev"}, {"ISSUE_DATE", "date"}, {"COMPANY", "company"}}) {
      variables_.emplace(variable, block->textOr(keyword, ""));
    }
    for (const Form& comment : block->forms("comment"))
      variables_.emplace("COMMENT" + comment.text(0), comment.text(1));
  }

  void readSetup() {
    const std::optional<Form> general = root_.find("general");
    const geo::Coord thickness =
        general ? general->sizeOr("thickness", usualBoardThickness) : usualBoardThickness;
    for (int i = 1; i < board_.layerCount(); ++i)
      board_.layers[i].depth = std::max<geo::Coord>(0, thickness - usualSkin) * i / (board_.layerCount() - 1);
    const std::optional<Form> setup = root_.find("setup");
    if (!setup) return;
    if (const auto margin = setup->find("pad_to_mask_clearance")) padDefaults_.maskMargin = margin->length();
    board_.limits.maskWeb = setup->sizeOr("solder_mask_min_width", 0);
    if (const std::optional<Form> stackup = setup->find("stackup")) readStackup(*stackup);
  }

  /// A via's length runs between the middles of two copper layers.
  void readStackup(const Form& stackup) {
    geo::Coord depth = 0;
    for (const Form& layer : stackup.forms("layer")) {
      geo::Coord thickness = 0;
      for (const Form& part : layer.forms("thickness")) thickness += part.size();
      const pcb::LayerMask copper = names_.copper(layer.text());
      if (copper == pcb::layerBit(0)) depth = -thickness / 2;
      if (copper != 0) board_.layers[std::countr_zero(copper)].depth = depth + thickness / 2;
      depth += thickness;
    }
  }

  void readItem(const Form& form) {
    if (form.is("footprint") || form.is("module")) {
      readFootprint(form);
    } else if (form.is("segment") || form.is("arc")) {
      readTrack(form);
    } else if (form.is("via")) {
      readVia(form);
    } else if (form.is("zone")) {
      zones_.push_back(form);
    } else {
      readGraphic(form, {}, none, variables_);
    }
    const bool afterWiring = form.is("zone") || form.is("group") || form.is("generated") ||
                             form.is("embedded_fonts") || form.is("embedded_files");
    if (!afterWiring) file_.wiringPlace = form.end();
  }

  int layerOf(const Form& item, std::string_view name) const {
    const pcb::LayerMask mask = names_.copper(name);
    if (!std::has_single_bit(mask))
      item.fail("is on " + inQuotes(name) + ", which is not one of the board's copper layers");
    return std::countr_zero(mask);
  }

  void readTrack(const Form& form) {
    const Form layer = form.find("layers") ? form["layers"] : form["layer"];
    pcb::Track track{form["start"].point(), form["end"].point(), form["width"].size(),
                     layerOf(form, layer.text()), names_.netOf(form)};
    if (form.is("arc")) track.arcMid = form["mid"].point();
    track.locked = isLocked(form);
    track.source = static_cast<int>(board_.wiring.tracks.size());
    board_.wiring.tracks.push_back(track);
    file_.trackSpans.push_back({form.begin(), form.end()});
  }

  void readVia(const Form& form) {
    pcb::ViaType type{form["size"].size(), form.sizeOr("drill", 0), 0, board_.layerCount() - 1};
    if (const std::optional<Form> padstack = form.find("padstack")) {
      for (const Form& layer : padstack->forms("layer"))
        type.diameter = std::max(type.diameter, layer.sizeOr("size", 0));
    }
    if (form.hasWord("blind") || form.hasWord("buried") || form.hasWord("micro")) {
      type.kind = form.hasWord("micro") ? pcb::ViaKind::micro : pcb::ViaKind::blindOrBuried;
      type.top = layerOf(form, form["layers"].text(0));
      type.bottom = layerOf(form, form["layers"].text(1));
      if (type.top > type.bottom) std::swap(type.top, type.bottom);
    }
    board_.wiring.vias.push_back({form["at"].point(), type, names_.netOf(form), isLocked(form),
                                  static_cast<int>(board_.wiring.vias.size())});
    file_.viaSpans.push_back({form.begin(), form.end()});
  }

  Variables fieldsOf(const Form& footprint) const {
    Variables fields = variables_;
    for (const Form& form : footprint.forms()) {
      if (!form.is("property") && !form.is("fp_text")) continue;
      const std::string name = form.text();
      const std::size_t position = form.values().size() > 2 && form.text(1) == "locked" ? 2 : 1;
      if (sameIgnoringCase(name, "reference")) fields["REFERENCE"] = form.text(position);
      if (sameIgnoringCase(name, "value")) fields["VALUE"] = form.text(position);
      if (form.is("property")) fields[name] = form.text(1);
    }
    return fields;
  }

  void readFootprint(const Form& footprint) {
    const Frame frame = frameOf(footprint);
    Variables fields = fieldsOf(footprint);
    const int part = static_cast<int>(board_.parts.size());
    board_.parts.push_back({fields["REFERENCE"], frame.origin});
    const PadDefaults defaults = padDefaults_.overriddenBy(footprint);
    const std::size_t firstPad = board_.pads.size();
    const std::size_t firstOpening = board_.maskOpenings.size();
    for (const Form& form : footprint.forms()) {
      if (form.is("pad")) {
        readPad(form, frame, defaults, names_, file_);
      } else if (form.is("zone")) {
        zones_.push_back(form);
      } else {
        readGraphic(form, frame, part, fields);
      }
    }
    const bool oldTie = file_.version < version7 && footprint.textOr("tags", "").starts_with("net tie");
    if (oldTie || footprint.find("net_tie_pad_groups")) {
      for (std::size_t pad = firstPad; pad < board_.pads.size(); ++pad) {
        if (board_.pads[pad].net != none) board_.parts.back().tiedNets.push_back(board_.pads[pad].net);
      }
    }
    if (footprint.find("attr") && footprint["attr"].hasWord("allow_soldermask_bridges")) {
      board_.maskOpenings.resize(firstOpening);
    }
  }

  void readGraphic(const Form& form, const Frame& frame, int part, const Variables& variables) {
    if (form.is("stackup")) return;  // a footprint's list of layers, and no drawing
    const std::string layer = form.textOr("layer", "");
    const bool cut = sameIgnoringCase(layer, "Edge.Cuts");
    if (cut || (sameIgnoringCase(layer, "Margin") && names_.copper(layer) == 0)) {
      if (const std::optional<Drawing> drawing = readDrawing(form, frame, true)) {
        std::ranges::move(geo::strokes(drawing->path(), 0), std::back_inserter(board_.edges));
        if (cut) cuts_.push_back(drawing->path());
      }
      return;
    }
    const pcb::LayerMask copper = names_.copperOf(form);
    const pcb::LayerMask bare = names_.underMaskOf(form);
    if (copper == 0 && bare == 0) return;
    const std::optional<Drawing> drawing = readDrawing(form, frame);
    for (const geo::Shape& shape : drawing ? drawing->shapes() : textBoxes(form, frame, variables)) {
      if (copper != 0) board_.art.push_back({copper, shape, names_.netOf(form), part, !drawing});
      if (bare != 0) board_.maskOpenings.push_back({std::countr_zero(bare), shape, names_.netOf(form)});
    }
  }

  std::ptrdiff_t padsWithin(const geo::Region& region) const {
    const geo::PolygonIndex index(region);
    return std::ranges::count_if(
        board_.pads, [&](const pcb::Pad& pad) { return !pad.copper.empty() && index.contains(pad.at); });
  }

  void closeOutline() {
    Outline outline = chainOutline(cuts_, outlineTolerance);
    if (!outline.looseEnds.empty()) {
      if (Outline bridged = chainOutline(cuts_, widestOutlineGap);
          bridged.looseEnds.empty() && !bridged.region.empty()) {
        board_.warnings.push_back("The drawing on Edge.Cuts has a gap at " +
                                  pcb::describe(outline.looseEnds.front()) + ", which was taken as closed.");
        pcb::setOutline(board_, std::move(bridged.region));
        return;
      }
    }
    if (outline.region.size() == 1 && padsWithin(outline.region) == 0) {
      geo::Region inner = geo::enclosedBy(outline.region.front().holes);
      if (padsWithin(inner) > 0) {
        board_.warnings.emplace_back(
            "Every pad lies in a cut-out, so the outermost line on Edge.Cuts was taken for a panel's frame.");
        outline.region = std::move(inner);
      }
    }
    // If the true outline has a gap, the loops that do close are only its cut-outs.
    if (outline.looseEnds.empty() || 2 * padsWithin(outline.region) >= std::ssize(board_.pads))
      board_.outline = std::move(outline.region);
    if (!outline.looseEnds.empty()) {
      board_.warnings.push_back("The drawing on Edge.Cuts does not close at " +
                                pcb::describe(outline.looseEnds.front()) +
                                ". Tracks keep clear of its lines, but may not stay inside them.");
    } else if (board_.outline.empty()) {
      board_.warnings.emplace_back(
          "The board has no outline on Edge.Cuts, so tracks may go anywhere near its parts.");
    }
  }

  /// An opening that no pad owns belongs to the net that it lays bare. One that bares several is dropped if
  /// it covers the middle of a pad, which must be reached. So is a pad's own opening that every clearance
  /// covers.
  void keepOpeningsThatMatter() {
    const std::vector<pcb::Item> items = pcb::fixedItems(board_);
    geo::BoxIndex pads(pcb::boundsOf(board_), board_.pads.size());
    for (int i = 0; i < std::ssize(items) && items[i].kind != pcb::ItemKind::maskOpening; ++i) {
      if (items[i].isPad() && items[i].net != none) pads.insert(i, geo::boundsOf(items[i].shape));
    }
    const geo::Coord least = std::ranges::min(board_.classes, {}, &pcb::NetClass::clearance).clearance;
    std::vector<pcb::MaskOpening> kept;
    for (pcb::MaskOpening& opening : board_.maskOpenings) {
      if (opening.pad != none) {
        const pcb::Pad& pad = board_.pads[opening.pad];
        const auto covered = [&](const pcb::LayerShape& piece) {
          return piece.shape.core == opening.shape.core &&
                 opening.shape.radius + board_.limits.maskToCopper <=
                     piece.shape.radius + pad.clearance.value_or(least);
        };
        if (std::ranges::none_of(pad.copper, covered)) kept.push_back(std::move(opening));
        continue;
      }
      std::set<int> nets;
      bool coversPad = false;
      pads.forEach(geo::boundsOf(opening.shape), [&](int id) {
        if (pcb::hasLayer(items[id].layers, opening.layer) && geo::touches(items[id].shape, opening.shape)) {
          nets.insert(items[id].net);
          coversPad = coversPad || geo::contains(opening.shape, board_.pads[items[id].index].at);
        }
      });
      if (nets.size() == 1) opening.net = *nets.begin();
      if (nets.size() <= 1 || !coversPad) kept.push_back(std::move(opening));
    }
    board_.maskOpenings = std::move(kept);
  }

  Form root_;
  BoardFile& file_;
  pcb::Board& board_;
  Names names_;
  Variables variables_;
  PadDefaults padDefaults_;
  std::vector<Form> zones_;
  std::vector<std::vector<geo::Point>> cuts_;
};

}  // namespace

std::filesystem::path siblingOf(const std::filesystem::path& board, const char* extension) {
  return withoutCompression(board).replace_extension(extension);
}

RuleFiles loadRuleFiles(const std::filesystem::path& board) {
  const auto load = [&](const char* extension) -> std::optional<Source> {
    std::error_code ignored;
    if (!std::filesystem::exists(siblingOf(board, extension), ignored)) return std::nullopt;
    return loadSource(siblingOf(board, extension));
  };
  return {load(".kicad_pro"), load(".kicad_dru")};
}

BoardFile readBoard(Source source, const RuleFiles& rules) {
  BoardFile file{std::move(source)};
  const Tree tree(file.source);
  const std::vector<Form> forms = tree.top().forms();
  if (forms.empty() || !forms.front().is("kicad_pcb"))
    file.source.fail(0, "not a KiCad board: it does not start with (kicad_pcb");
  if (forms.size() > 1) forms[1].fail("comes after the end of the board; is there a ')' too many above it?");
  file.version = forms.front()["version"].integer(0, std::numeric_limits<int>::max());
  file.board.name = withoutCompression(file.source.path).stem().string();
  if (file.version > newestVersion) {
    file.board.warnings.push_back(fmt::format(
        "The board's format, {}, is newer than KiCad 10's. Anything new in it is kept but not understood.",
        file.version));
  }
  BoardReader(forms.front(), file).read(rules);
  return file;
}

}  // namespace tollway::io::kicad
