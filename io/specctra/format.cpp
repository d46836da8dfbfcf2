#include "io/document/board_document.hpp"
#include "io/specctra/session.hpp"

namespace tollway::io {
namespace specctra {
namespace {

Design designOf(const Source& source, const SpecctraSettings& settings) {
  if (settings.rules.empty()) return readDesign(source, nullptr, settings);
  const Source rules = loadSource(settings.rules);
  return readDesign(source, &rules, settings);
}

/// Specctra allows no tracks on a power layer. But KiCad lets an outer layer be typed so by mistake, so one
/// that has surface pads stays open.
void closePowerLayers(pcb::Board& board) {
  pcb::LayerMask withPads = 0;
  for (const pcb::Pad& pad : board.pads) withPads |= pad.surface ? pad.layers() : 0;
  for (int layer = 0; layer < board.layerCount(); ++layer)
    if (board.layers[layer].type == pcb::LayerType::power && !pcb::hasLayer(withPads, layer))
      board.layers[layer].routable = false;
}

class SpecctraDocument final : public BoardDocument {
 public:
  SpecctraDocument(Source source, const Settings& settings)
      : BoardDocument(settings),
        source_(std::move(source)),
        rulesFile_(settings.specctra.rules),
        design_(designOf(source_, settings.specctra)) {
    result_.wiring = design_.board.wiring;
  }

  std::vector<std::string> outputExtensions() const override { return {".ses", ".dsn"}; }
  std::vector<FilePath> companions() const override {
    return rulesFile_.empty() ? std::vector<FilePath>{} : std::vector{rulesFile_};
  }

  bool hasOmissions() const override { return design_.hasOmissions; }

  void setWiring(AnyWiring wiring) override {
    BoardDocument::setWiring(std::move(wiring));
    forbiddenChanges_.clear();
  }

  void loadSolution(const Source& solution, bool lenient) override {
    SpecctraSession session = readSession(solution, design_, lenient);
    setSolution(std::move(session.wiring));
    forbiddenChanges_ = std::move(session.forbiddenChanges);
  }

  Outcome route(const Settings& settings, Monitor& monitor) override {
    const pcb::Board board = boardToRoute(settings);
    Outcome outcome = routeOn(board, settings, monitor);
    outcome.settingsUsed.add({"specctra.*"});
    forbiddenChanges_.clear();
    if (!design_.assumptions.empty()) outcome.warnings.push_back(design_.assumptions);
    outcome.advice.emplace_back(
        board.zones.empty()
            ? "Import the result, and run your board tool's own rule check."
            : "Import the result, refill the planes, and run your board tool's own rule check.");
    return outcome;
  }

  Outcome check(const Settings& settings) const override {
    Outcome outcome = BoardDocument::check(settings);
    outcome.settingsUsed.add({"specctra.*"});
    for (const std::string& message : forbiddenChanges_) {
      outcome.findings.push_back({.kind = "violations", .message = message, .fault = true});
      outcome.status = Status::Incomplete;
    }
    if (!design_.assumptions.empty()) outcome.warnings.push_back(design_.assumptions);
    return outcome;
  }

  void write(const FilePath& output, OutputSet& files) const override {
    files.add(output).write(extensionOf(output) == ".dsn" ? designText(source_, design_, result_.wiring)
                                                          : sessionText(design_, result_.wiring));
  }

 private:
  const pcb::Board& board() const override { return design_.board; }
  pcb::Board boardToRoute(const Settings& settings) const override {
    pcb::Board board = design_.board;
    if (settings.layers.empty()) closePowerLayers(board);
    return board;
  }

  Source source_;
  FilePath rulesFile_;
  Design design_;
  std::vector<std::string> forbiddenChanges_;
};

}  // namespace
}  // namespace specctra

Format specctraFormat() {
  return {.name = "Specctra design",
          .recognises = specctra::looksLikeDesign,
          .open = openAs<specctra::SpecctraDocument>};
}

}  // namespace tollway::io
