#include "io/specctra/design.hpp"

#include <algorithm>
#include <memory>
#include <utility>

#include "engine/base/error.hpp"
#include "engine/base/words.hpp"
#include "io/specctra/kicad_export.hpp"
#include "io/specctra/repeats.hpp"

namespace tollway::io::specctra {
namespace {

/// How Microsoft's compound documents start, which is what OrCAD Capture saves as .dsn.
constexpr std::string_view compoundDocument = "\xD0\xCF\x11\xE0";

void refuseLookalikes(const Source& source) {
  const std::string name = source.path.string();
  if (source.text.starts_with(compoundDocument)) {
    throw Error(name,
                "this is a binary document such as an OrCAD schematic, not a Specctra design. "
                "Export a Specctra .dsn from the board editor");
  }
  const std::string keyword = rootKeyword(source);
  if (keyword == "session")
    throw Error(name, "this is a Specctra session, which is a result. Give the .dsn first");
  if (keyword != "pcb")
    throw Error(name, 1, "this is not a Specctra design, which is text that starts with '(pcb'");
}

std::vector<Section> sectionsOf(const Sexpr& root, std::string_view keyword, const SpecctraUnits& units) {
  std::vector<Section> sections;
  for (const Sexpr& form : root.all(keyword)) sections.push_back({&form, units.within(form)});
  return sections;
}

/// EasyEDA gives no `unit`, names mils in its resolution, and counts in tens of mils. Taken at its word, its
/// vias would be too small for any drill, and our own margins too coarse for its tracks.
double magnificationOf(const Sexpr& root) {
  constexpr double minRealVia = 8;  // mils
  const Sexpr* library = root.find("library");
  if (root.find("unit") != nullptr || root.option("resolution") != "mil" || library == nullptr) return 1;
  for (const Sexpr& padstack : library->all("padstack")) {
    const Sexpr* shape = padstack.find("shape");
    const Sexpr* circle = shape == nullptr ? nullptr : shape->find("circle");
    if (circle != nullptr && padstack.atom(0, "a name").text == "via0")
      return circle->number(1, "a diameter") < minRealVia ? 10 : 1;
  }
  return 1;
}

/// Returns the units of the file as a whole.
SpecctraUnits readHeader(const SpecctraTree& file, Design& design) {
  const Sexpr& root = file.root;
  design.board.name = root.atoms.empty() ? "" : root.atoms[0].name();
  design.quote = file.quote;
  if (const Sexpr* parser = root.find("parser")) {
    for (auto [keyword, into] :
         {std::pair{"host_cad", &design.hostCad}, {"host_version", &design.hostVersion}}) {
      const Sexpr* form = parser->find(keyword);
      if (form != nullptr && !form->atoms.empty()) *into = form->atoms[0].name();
    }
  }
  const double magnification = magnificationOf(root);
  if (magnification != 1) {
    design.board.warnings.emplace_back(
        "this design counts in tens of mils, as EasyEDA's do, though it says mils; "
        "lengths are reported at their true size, and the session counts as the design does");
  }
  if (const Sexpr* resolution = root.find("resolution"))
    design.resolution = Resolution::read(*resolution, magnification).fineEnough();
  constexpr double inch = 25'400'000;  // Specctra's unit where none is given
  return SpecctraUnits{inch, magnification}.within(root);
}

void locateWiring(const Sexpr& root, const SpecctraUnits& units, Design& design) {
  const auto wirings = root.all("wiring");
  if (wirings.size() > 1) wirings[1].get().fail("the design has a second 'wiring'");
  design.wiringBegin = wirings.empty() ? root.end - 1 : wirings[0].get().begin;
  design.wiringEnd = wirings.empty() ? root.end - 1 : wirings[0].get().end;
  design.wiringUnits = units;
}

bool allowsViasInPads(Sections structures) {
  return std::ranges::any_of(
      structures,
      [](const Section& structure) {
        const Sexpr* control = structure.form->find("control");
        return control != nullptr && control->option("via_at_smd") == "on";
      });
}

/// Older tools write Latin-1. In UTF-8, such a net can be shown, and named in the settings.
void decodeNetNames(ReaderState& state) {
  for (const pcb::BoardNetId net : state.board.netIds()) {
    std::string& name = state.board.nets[net].name;
    std::string decoded = asUtf8(name);
    if (decoded != name && state.nets.add(decoded))
      state.design.netSpellings[net] = std::exchange(name, std::move(decoded));
  }
}

}  // namespace

bool looksLikeDesign(const Source& source) {
  const std::string keyword = rootKeyword(source);
  return keyword == "pcb" || keyword == "session" ||
         (extensionOf(source.path) == ".dsn" && !source.text.empty() && keyword != "kicad_pcb");
}

Design readDesign(const Source& source, const Source* rules, const SpecctraSettings& settings) {
  refuseLookalikes(source);
  if (rules != nullptr && rootKeyword(*rules) != "rules")
    throw Error(rules->path.string(), 1, "this is not a rules file, which starts with '(rules'");
  const SpecctraTree file(source);
  const auto rulesFile = rules == nullptr ? nullptr : std::make_unique<SpecctraTree>(*rules);
  const Sexpr overrides = rulesFile ? rulesFile->root : Sexpr{};
  const Sexpr& root = file.root;
  Design design;
  checkRepeats(root, design.board.warnings);
  checkRepeats(overrides, design.board.warnings);
  ReaderState state(design);
  const SpecctraUnits units = readHeader(file, design);
  const std::vector<Section> structures = sectionsOf(root, "structure", units);
  const std::vector<Section> libraries = sectionsOf(root, "library", units);
  const std::vector<Section> networks = sectionsOf(root, "network", units);
  const auto overridden = [&](std::vector<Section> sections) {
    if (rules != nullptr) sections.push_back({&overrides, units.within(overrides)});
    return sections;
  };

  readLayers(state, overridden(structures));
  if (design.board.layers.empty()) root.fail("the design has no layers");
  state.viasAtSurfacePads = allowsViasInPads(structures);
  for (const Section& library : overridden(libraries)) readPadstacks(state, library);
  readParts(state, libraries, sectionsOf(root, "placement", units));
  readNets(state, networks);
  readAreas(state, structures);
  readWiring(state, sectionsOf(root, "wiring", units));
  readRules(state, overridden(structures), overridden(networks));
  locateWiring(root, units, design);

  state.skipOthers(root, {"parser", "structure", "library", "placement", "network", "wiring"});
  state.skipOthers(overrides, {"rule", "class", "class_class", "padstack", "via", "via_rule", "snap_angle",
                               "autoroute_settings"});
  state.listSkipped();
  decodeNetNames(state);
  undoExportErrors(design);
  assumeMissingRules(design, settings);
  return design;
}

}  // namespace tollway::io::specctra
