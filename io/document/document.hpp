#pragma once

#include <filesystem>
#include <memory>
#include <string>
#include <vector>

#include "engine/api/any_design.hpp"
#include "engine/base/outcome.hpp"
#include "engine/graph/data/graph.hpp"
#include "io/report/scene.hpp"
#include "io/text/output_set.hpp"
#include "io/text/source.hpp"

namespace tollway::io {

/// A design opened from a file, with the wiring that it has so far. The commands know no more of a format
/// than this.
class Document {
 public:
  using FilePath = std::filesystem::path;

  virtual ~Document() = default;

  /// The extensions that `write` understands, in lower case with their dots. The first is the default, and
  /// is also how a path with no format's extension is written.
  virtual std::vector<std::string> outputExtensions() const = 0;
  /// Other files that were read with the input, such as a project file. They are protected as it is.
  virtual std::vector<FilePath> companions() const { return {}; }
  /// Called before routing, for a design whose copper may show its file's name.
  virtual void expectOutput(const FilePath& /*output*/) {}
  virtual bool showsFileName() const { return false; }
  /// Other files that writing to `output` makes.
  virtual std::vector<FilePath> companionsOf(const FilePath& /*output*/) const { return {}; }
  /// The files beside `output` that writing to it now would move out of the way.
  virtual std::vector<FilePath> displacedBy(const FilePath& /*output*/) const { return {}; }
  /// Whether the reader passed over something that no wiring can break. It has a warning, and fails only a
  /// strict run.
  virtual bool hasOmissions() const { return false; }

  /// As plain data. The design lives as long as the document.
  virtual AnyDesign design() const = 0;
  virtual AnyWiring wiring() const = 0;
  /// `wiring` must have passed `validateWiring`.
  virtual void setWiring(AnyWiring wiring) = 0;

  /// Replaces the wiring with a solution file's. With `lenient`, as for `--keep` after an edit, routes of
  /// nets or on parts that the design no longer has are dropped, and not an error.
  virtual void loadSolution(const Source& solution, bool lenient) = 0;
  /// Replaces the wiring with a new one. With `settings.keep`, the present wiring is the start.
  virtual Outcome route(const Settings& settings, Monitor& monitor) = 0;
  /// Judges the present wiring from the design alone.
  virtual Outcome check(const Settings& settings) const = 0;
  /// Confirms a certificate, and adds what it proves to `outcome`. A rejection is a finding with `fault` set.
  virtual void checkCertificate(const Source& certificate, const Settings& settings, Outcome& outcome) const;
  /// The graph that a board or a chip is routed on globally. Throws `Error` for any other design.
  virtual Graph channelGraph(const Settings& settings, std::vector<std::string>& warnings) const;
  /// A board's own file can hold wiring, so that `check` needs no solution file.
  virtual bool isBoard() const { return false; }

  /// Adds the result, and the files that go beside it, to `files`.
  virtual void write(const FilePath& output, OutputSet& files) const = 0;
  virtual bool reportsCongestion() const { return false; }
  /// The text of that report, in the format of the path's extension.
  virtual std::string congestionReport(const FilePath& /*output*/) const { return {}; }
  /// Draws the design and the present wiring.
  virtual report::Scene draw(const Outcome& outcome) const = 0;
};

/// One kind of input. io/NAME/format.cpp defines `Format NAMEFormat()`, which io/formats lists.
struct Format {
  std::string name;  ///< for messages: "KiCad board"
  /// For our JSON formats, their "kind". Otherwise empty, and `recognises` decides.
  std::string jsonKind;
  /// From the content. For a folder, the text is empty and the path says where to look.
  bool (*recognises)(const Source& source) = nullptr;
  std::unique_ptr<Document> (*open)(Source&& source, const Settings& settings) = nullptr;
};

/// `Format::open` for a document with such a constructor.
template <class Opened>
std::unique_ptr<Document> openAs(Source&& source, const Settings& settings) {
  return std::make_unique<Opened>(std::move(source), settings);
}

}  // namespace tollway::io
