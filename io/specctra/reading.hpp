#pragma once

#include <initializer_list>
#include <map>
#include <span>

#include "io/specctra/design.hpp"
#include "io/text/name_table.hpp"

/// What the readers of a design's sections share.
namespace tollway::io::specctra {

/// A shape as the file gives it: `(circle ...)`, `(rect ...)`, `(polygon ...)`, `(path ...)` or `(qarc ...)`.
struct SpecctraShape {
  pcb::LayerMask layers = 0;
  std::vector<geo::Point> points;
  geo::Coord width = 0;
  bool line = false;  ///< the points are an open line, and not the corners of an area

  std::vector<geo::Shape> shapes() const;
  /// What it encloses. A line is closed first, and its width is ignored.
  geo::Region area() const;
};

struct Padstack {
  std::string name;
  std::vector<pcb::LayerShape> copper;
  std::optional<geo::Shape> hole;
  bool plated = true;
  bool viaMayAttach = true;
};

/// How the coordinates of a part's image become the board's.
struct Placement {
  geo::Point at;
  double degrees = 0;  ///< from +x towards +y of the board
  bool back = false;   ///< x is mirrored before turning, and the layers are reversed

  geo::Point apply(geo::Point point) const;
  geo::Shape apply(geo::Shape shape) const;
};

class ReaderState {
 public:
  /// The layers and nets that the design already has are known by name.
  explicit ReaderState(Design& into);

  Design& design;
  pcb::Board& board;
  NameTable layers;
  NameTable nets;
  NameTable padstackNames;
  std::vector<Padstack> padstacks;
  /// The pads of each pin, under `pinKey`. Files repeat both references and pin names.
  NameTable pinNames;
  std::vector<std::vector<int>> padsOfPin;
  std::vector<bool> lockedNets;
  NameTable unplacedParts;
  bool viasAtSurfacePads = false;

  static std::string pinKey(std::string_view part, std::string_view pin);

  pcb::LayerId layerNamed(const Sexpr& form, const Atom& name) const;
  /// Adds the net if it is new. The empty name is no net.
  pcb::BoardNetId netNamed(const std::string& name);
  /// The same for a name that refers to a net, which may differ from it in letter case.
  pcb::BoardNetId netReferredTo(const Atom& name);
  /// Adds the padstack to the design's vias if it is new there.
  pcb::ViaType viaNamed(const Sexpr& form, const Atom& name);

  /// No value if the form is not a shape.
  std::optional<SpecctraShape> readShape(const Sexpr& form, const SpecctraUnits& units) const;
  /// The first shape directly inside `owner`, which must have one.
  SpecctraShape shapeIn(const Sexpr& owner, const SpecctraUnits& units) const;
  /// The area of the shape inside `owner`, less its windows.
  geo::Region areaIn(const Sexpr& owner, const SpecctraUnits& units) const;

  /// Notes a rule that a track or a via could break, and that is not kept. Each `what` gets one warning,
  /// however often it comes.
  void skip(const Sexpr& form, const std::string& what, const std::string& example = "");
  /// Likewise for what no wiring can break, such as a hint to the router. It gets a plain warning.
  void omit(const Sexpr& form, const std::string& what, const std::string& example = "");
  /// Skips the forms in `owner` that are not `known`, nor shapes, nor notes for people.
  void skipOthers(const Sexpr& owner, std::initializer_list<std::string_view> known);
  /// Puts what was skipped among the board's unhonoured rules, and what was omitted among its warnings.
  void listSkipped();

 private:
  struct Skipped {
    const Sexpr* first = nullptr;
    int count = 0;
    std::string example;
  };

  using SkippedKinds = std::map<std::string, Skipped>;

  static void describe(const SkippedKinds& kinds, std::string_view fate, std::vector<std::string>& into);
  pcb::LayerMask layersOf(const Sexpr& shape) const;

  SkippedKinds skipped_;
  SkippedKinds omitted_;
  std::map<int, int> viaOfPadstack_;
};

/// One of the design's sections with its units, or the whole of a rules file.
struct Section {
  const Sexpr* form = nullptr;
  SpecctraUnits units;
};
using Sections = std::span<const Section>;

void readLayers(ReaderState& state, Sections structures);
/// The outline, the keep-outs and the planes.
void readAreas(ReaderState& state, Sections structures);
std::vector<pcb::KeepOut> keepOutsIn(ReaderState& state, const Sexpr& owner, const SpecctraUnits& units);
/// Does nothing for an empty outline or no net.
void addPlane(ReaderState& state, pcb::BoardNetId net, pcb::LayerMask layers, geo::Region outline);
void readPadstacks(ReaderState& state, const Section& library);
void readParts(ReaderState& state, Sections libraries, Sections placements);
void readNets(ReaderState& state, Sections networks);
/// Makes the classes. What a later section says replaces what an earlier one did.
void readRules(ReaderState& state, Sections structures, Sections networks);
void readWiring(ReaderState& state, Sections wirings);
/// Supplies the rules that the format has no way to state.
void assumeMissingRules(Design& design, const SpecctraSettings& settings);

/// The tracks along a wire's line, on the resolution's steps.
std::vector<pcb::Track> tracksAlong(const SpecctraShape& line, pcb::BoardNetId net,
                                    const Resolution& resolution);
/// A via at each of the places that the form lists, likewise.
std::vector<pcb::Via> viasAt(const Sexpr& via, const SpecctraUnits& units, const pcb::ViaType& type,
                             pcb::BoardNetId net, const Resolution& resolution);
/// The round via that covers the padstack's copper.
pcb::ViaType viaTypeOf(const Padstack& padstack, const pcb::Board& board);

}  // namespace tollway::io::specctra
