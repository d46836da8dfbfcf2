#include <fmt/core.h>

#include <bit>

#include "engine/base/words.hpp"
#include "io/kicad/board_file.hpp"
#include "io/kicad/custom_rules.hpp"
#include "io/kicad/lettering.hpp"
#include "io/kicad/outline.hpp"
#include "io/kicad/pad_groups.hpp"
#include "io/kicad/pads.hpp"
#include "io/kicad/project.hpp"
#include "io/kicad/traits.hpp"
#include "io/kicad/zones.hpp"

namespace tollway::io::kicad {
namespace {

using pcb::none;

/// Up to KiCad 5, this bit of a track's hexadecimal `status` locks it.
constexpr unsigned long lockedStatus = 0x40000;

bool isLocked(const Sexpr& item) {
  return hasFlag(item, "locked") ||
         (std::strtoul(textOr(item, "status", "0").c_str(), nullptr, 16) & lockedStatus) != 0;
}

class BoardReader {
 public:
  BoardReader(const Sexpr& root, const RuleFiles& rules, BoardFile& file)
      : root_(root),
        file_(file),
        board_(file.board),
        names_(root, file),
        mask_(root, rules, file),
        variables_(root, rules, file) {}

  void read(const RuleFiles& rules) {
    readSetup();
    for (const Sexpr& form : root_.lists) {
      readItem(form);
      origins_.note(form, board_);
    }
    readZones(zones_, names_, file_);
    readDesignRules(root_, rules, file_);
    for (pcb::KeepOut& area : board_.keepOuts)  // of KiCad's keep-outs, only backdrills have a clearance
      if (area.classClearance) area.clearance = board_.limits.holeClearance;
    if (file_.version >= version7) {  // files no longer list the allowed kinds of via, so allow those in use
      for (const pcb::Via& via : board_.wiring.vias) {
        board_.limits.blindVias |= via.type.kind == pcb::ViaKind::blindOrBuried;
        board_.limits.microVias |= via.type.kind == pcb::ViaKind::micro;
      }
    }
    for (pcb::Via& via : board_.wiring.vias) {  // up to KiCad 5, a via may leave its drill to its class
      const std::vector<pcb::ViaType>& byDefault = board_.classOf(via.net).vias;
      if (via.type.drill == 0 && !byDefault.empty()) via.type.drill = byDefault.front().drill;
    }
    board_.pairs = pcb::pairsByName(board_.nets);
    if (rules.customRules) readCustomRules(*rules.customRules, root_, names_, variables_.ofBoard(), file_);
    if (!board_.customRules.empty()) readTraits(root_, origins_, names_, variables_, file_);
    closeOutline(cuts_, board_);
    mask_.finish();
    const geo::Box bounds = pcb::boundsOf(board_);
    if (!bounds.empty() && !geo::Box{{0, 0}, {0, 0}}.grown(geo::maxCoord).contains(bounds))
      root_.fail(fmt::format("reaches past the limit of {} mm", geo::millimetres(geo::maxCoord)));
  }

 private:
  void readSetup() {
    const Sexpr* setup = root_.find("setup");
    if (!setup) return;
    if (const Sexpr* stackup = setup->find("stackup")) readStackup(*stackup);
  }

  /// A via's length runs between the middles of two copper layers. Without a stack-up, KiCad gives it none.
  void readStackup(const Sexpr& stackup) {
    geo::Coord depth = 0;
    for (const Sexpr& layer : stackup.all("layer")) {
      geo::Coord thickness = 0;
      for (const Sexpr& part : layer.all("thickness")) thickness += sizeIn(part);
      const pcb::LayerMask copper = names_.copper(layer.text());
      if (copper == pcb::layerBit(0)) depth = -thickness / 2;
      if (copper != 0) board_.layers[std::countr_zero(copper)].depth = depth + thickness / 2;
      if (copper != 0 && thickness > 0) board_.layers[std::countr_zero(copper)].thickness = thickness;
      depth += thickness;
    }
  }

  void readItem(const Sexpr& form) {
    if (form.keyword == "footprint" || form.keyword == "module")
      readFootprint(form);
    else if (form.keyword == "segment" || form.keyword == "arc")
      readTrack(form);
    else if (form.keyword == "via")
      readVia(form);
    else if (form.keyword == "zone")
      zones_.push_back(form);
    else
      readGraphic(form, {variables_}, none);
    const bool afterWiring = form.keyword == "zone" || form.keyword == "group" ||
                             form.keyword == "generated" || form.keyword == "embedded_fonts" ||
                             form.keyword == "embedded_files";
    if (!afterWiring) file_.wiringPlace = form.end;
  }

  pcb::LayerId layerOf(const Sexpr& item, std::string_view name) const {
    const pcb::LayerMask mask = names_.copper(name);
    if (!std::has_single_bit(mask))
      item.fail("is on " + inQuotes(name) + ", which is not one of the board's copper layers");
    return std::countr_zero(mask);
  }

  void readTrack(const Sexpr& form) {
    const Sexpr& layer = form.find("layers") ? form["layers"] : form["layer"];
    pcb::Track track{pointIn(form["start"]), pointIn(form["end"]), sizeIn(form["width"]),
                     layerOf(form, layer.text()), names_.netOf(form)};
    if (form.keyword == "arc") track.arcMid = pointIn(form["mid"]);
    if (pcb::hasLayer(names_.underMaskOf(form), track.layer)) {
      const Sexpr* margin = form.find("solder_mask_margin");
      track.maskMargin =
          std::max(margin != nullptr ? lengthIn(*margin) : mask_.boardMargin(), -track.width / 2);
    }
    track.locked = isLocked(form);
    track.source = static_cast<int>(board_.wiring.tracks.size());
    board_.wiring.tracks.push_back(track);
    file_.trackSpans.push_back({form.begin, form.end});
  }

  void readVia(const Sexpr& form) {
    pcb::ViaType type{sizeIn(form["size"]), sizeOr(form, "drill", 0), 0, board_.layerCount() - 1};
    if (const Sexpr* padstack = form.find("padstack"))
      for (const Sexpr& layer : padstack->all("layer"))
        type.diameter = std::max(type.diameter, sizeOr(layer, "size", 0));
    if (form.hasWord("blind") || form.hasWord("buried") || form.hasWord("micro")) {
      type.kind = form.hasWord("micro") ? pcb::ViaKind::micro : pcb::ViaKind::blindOrBuried;
      type.top = layerOf(form, form["layers"].text(0));
      type.bottom = layerOf(form, form["layers"].text(1));
      if (type.top > type.bottom) std::swap(type.top, type.bottom);
    }
    if (const pcb::LayerMask left =
            type.layers() & ~readBackdrills(form, pointIn(form["at"]), names_, board_);
        left != 0) {
      type.top = pcb::firstLayer(left);
      type.bottom = static_cast<int>(std::bit_width(left)) - 1;
    }
    board_.wiring.vias.push_back({pointIn(form["at"]), type, names_.netOf(form), isLocked(form),
                                  static_cast<int>(board_.wiring.vias.size()), mask_.exposureOf(form)});
    file_.viaSpans.push_back({form.begin, form.end});
  }

  void readFootprint(const Sexpr& footprint) {
    const PartFrame frame = frameOf(footprint);
    const int part = static_cast<int>(board_.parts.size());
    board_.parts.push_back({fieldOf(footprint, "REFERENCE").value_or(""), frame.origin});
    board_.parts.back().footprint = footprint.atoms.empty() ? "" : footprint.text();
    board_.parts.back().allowsMaskBridges =
        footprint.find("attr") && footprint["attr"].hasWord("allow_soldermask_bridges");
    const PadDefaults defaults =
        PadDefaults{.maskMargin = mask_.boardMargin()}.overriddenBy(footprint, file_.version);
    PartItems items{.firstPad = board_.pads.size()};
    for (const Sexpr& form : footprint.lists) {
      if (form.keyword == "pad") {
        readPad(form, frame, defaults, names_, mask_, file_);
        items.padNumbers.resize(board_.pads.size() - items.firstPad, form.text());
      } else if (form.keyword == "zone") {
        zones_.push_back(form);
      } else {
        const std::size_t first = board_.art.size();
        readGraphic(form, {variables_, &footprint, frame}, part);
        if (first < board_.art.size() && !board_.art[first].text)
          items.drawings.emplace_back(first, board_.art.size());
      }
      origins_.note(form, board_, part);
    }
    readNetTies(footprint, items, file_);
    readJumpers(footprint, items, board_);
  }

  void readGraphic(const Sexpr& form, const LetteringScope& scope, int part) {
    if (form.keyword == "stackup") return;  // a footprint's list of layers, and no drawing
    const std::string layer = textOr(form, "layer", "");
    const bool cut = sameIgnoringCase(layer, "Edge.Cuts");
    if (cut || (sameIgnoringCase(layer, "Margin") && names_.copper(layer) == 0)) {
      if (const std::optional<KicadGraphic> drawing = readDrawing(form, scope.frame, cut)) {
        append(board_.edges, cut ? geo::strokes(drawing->path(), 0) : drawing->shapes());
        if (cut) cuts_.push_back(drawing->path());
      }
      return;
    }
    const pcb::LayerMask copper = names_.copperOf(form);
    const pcb::LayerMask bare = names_.underMaskOf(form);
    if (copper == 0 && bare == 0) return;
    const std::optional<KicadGraphic> drawing = readDrawing(form, scope.frame);
    const Lettering drawn = drawing ? Lettering{drawing->shapes(), {}} : readLettering(form, scope);
    if (copper == 0) {
      mask_.addOpening(drawn.shapes, pcb::firstLayer(bare), part);
      return;
    }
    const bool box = form.keyword.ends_with("text_box");
    for (const geo::Shape& shape : drawn.shapes)
      board_.art.push_back(
          {copper, shape, names_.netOf(form), part, !drawing, false, bare & copper, {}, box});
    for (const geo::Shape& hull : drawn.hulls)
      board_.art.push_back({.layers = copper,
                            .shape = hull,
                            .part = part,
                            .text = true,
                            .onlyForPours = true,
                            .textBox = box});
  }

  const Sexpr& root_;
  BoardFile& file_;
  pcb::Board& board_;
  BoardNames names_;
  MaskReader mask_;
  TextVariables variables_;
  ItemOrigins origins_;
  std::vector<Sexpr> zones_;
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
  const KicadTree tree(file.source);
  const std::vector<Sexpr>& forms = tree.roots;
  if (forms.empty() || forms.front().keyword != "kicad_pcb")
    file.source.fail(0, "not a KiCad board: it does not start with (kicad_pcb");
  if (forms.size() > 1) forms[1].fail("comes after the end of the board; is there a ')' too many above it?");
  file.version = integerIn(forms.front()["version"], 0, std::numeric_limits<int>::max());
  file.board.name = withoutCompression(file.source.path).stem().string();
  if (file.version > newestVersion) {
    file.board.warnings.push_back(fmt::format(
        "The board's format, {}, is newer than KiCad 10's. Anything new in it is kept but not understood.",
        file.version));
  }
  BoardReader(forms.front(), rules, file).read(rules);
  return file;
}

}  // namespace tollway::io::kicad
