#include "io/specctra/design.hpp"

#include <algorithm>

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

std::vector<Section> sectionsOf(const Form& root, std::string_view keyword, const Units& units) {
  std::vector<Section> sections;
  for (const Form& form : root.all(keyword)) sections.push_back({&form, units.within(form)});
  return sections;
}

/// EasyEDA gives no `unit`, names mils in its resolution, and counts in tens of mils. Taken at its word, its
/// vias would be too small for any drill, and our own margins too coarse for its tracks.
double magnificationOf(const Form& root) {
  constexpr double smallestRealVia = 8;  // mils
  const Form* library = root.find("library");
  if (root.find("unit") != nullptr || root.option("resolution") != "mil" || library == nullptr) return 1;
  for (const Form& padstack : library->all("padstack")) {
    const Form* shape = padstack.find("shape");
    const Form* circle = shape == nullptr ? nullptr : shape->find("circle");
    if (circle != nullptr && padstack.word(0, "a name").text == "via0") {
      return circle->number(1, "a diameter") < smallestRealVia ? 10 : 1;
    }
  }
  return 1;
}

/// Returns the units of the file as a whole.
Units readHeader(const FormFile& file, Design& design) {
  const Form& root = file.root;
  design.board.name = root.words.empty() ? "" : root.words[0].name();
  design.quote = file.quote;
  if (const Form* parser = root.find("parser")) {
    for (auto [keyword, into] :
         {std::pair{"host_cad", &design.hostCad}, {"host_version", &design.hostVersion}}) {
      const Form* form = parser->find(keyword);
      if (form != nullptr && !form->words.empty()) *into = form->words[0].name();
    }
  }
  const double magnification = magnificationOf(root);
  if (magnification != 1) {
    design.board.warnings.emplace_back(
        "this design counts in tens of mils, as EasyEDA's do, though it says mils; "
        "lengths are reported at their true size, and the session counts as the design does");
  }
  if (const Form* resolution = root.find("resolution")) {
    design.resolution = Resolution::read(*resolution, magnification).fineEnough();
  }
  constexpr double inch = 25'400'000;  // Specctra's unit where none is given
  return Units{inch, magnification}.within(root);
}

void locateWiring(const Form& root, const Units& units, Design& design) {
  const auto wirings = root.all("wiring");
  if (wirings.size() > 1) wirings[1].get().fail("the design has a second 'wiring'");
  design.wiringBegin = wirings.empty() ? root.end - 1 : wirings[0].get().begin;
  design.wiringEnd = wirings.empty() ? root.end - 1 : wirings[0].get().end;
  design.wiringUnits = units;
}

bool allowsViasInPads(Sections structures) {
  return std::ranges::any_of(structures, [](const Section& structure) {
    const Form* control = structure.form->find("control");
    return control != nullptr && control->option("via_at_smd") == "on";
  });
}

}  // namespace

bool looksLikeDesign(const Source& source) {
  const std::string keyword = rootKeyword(source);
  return keyword == "pcb" || keyword == "session" ||
         (extensionOf(source.path) == ".dsn" && !source.text.empty() && keyword != "kicad_pcb");
}

Design readDesign(const Source& source, const Source* rules, const SpecctraSettings& settings) {
  refuseLookalikes(source);
  if (rules != nullptr && rootKeyword(*rules) != "rules") {
    throw Error(rules->path.string(), 1, "this is not a rules file, which starts with '(rules'");
  }
  const FormFile file = parseForms(source);
  const FormFile overrides = rules == nullptr ? FormFile{} : parseForms(*rules);
  const Form& root = file.root;
  Design design;
  checkRepeats(root, design.board.warnings);
  checkRepeats(overrides.root, design.board.warnings);
  Reading reading(design);
  const Units units = readHeader(file, design);
  const std::vector<Section> structures = sectionsOf(root, "structure", units);
  const std::vector<Section> libraries = sectionsOf(root, "library", units);
  const std::vector<Section> networks = sectionsOf(root, "network", units);
  const auto overridden = [&](std::vector<Section> sections) {
    if (rules != nullptr) sections.push_back({&overrides.root, units.within(overrides.root)});
    return sections;
  };

  readLayers(reading, overridden(structures));
  if (design.board.layers.empty()) root.fail("the design has no layers");
  reading.viasAtSurfacePads = allowsViasInPads(structures);
  for (const Section& library : overridden(libraries)) readPadstacks(reading, library);
  readParts(reading, libraries, sectionsOf(root, "placement", units));
  readNets(reading, networks);
  readAreas(reading, structures);
  readWiring(reading, sectionsOf(root, "wiring", units));
  readRules(reading, overridden(structures), overridden(networks));
  locateWiring(root, units, design);

  reading.skipOthers(root, {"parser", "structure", "library", "placement", "network", "wiring"});
  reading.skipOthers(overrides.root, {"rule", "class", "class_class", "padstack", "via", "via_rule",
                                      "snap_angle", "autoroute_settings"});
  reading.listSkipped();
  undoExportErrors(design);
  assumeMissingRules(design, settings);
  return design;
}

}  // namespace tollway::io::specctra
