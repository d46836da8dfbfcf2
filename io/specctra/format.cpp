#include "engine/api/run.hpp"
#include "engine/api/settings.hpp"
#include "engine/board/check/outcome.hpp"
#include "io/document/document.hpp"
#include "io/report/scene_board.hpp"
#include "io/specctra/session.hpp"
#include "io/text/output_file.hpp"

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
  for (int layer = 0; layer < board.layerCount(); ++layer) {
    if (board.layers[layer].type == pcb::LayerType::power && !pcb::hasLayer(withPads, layer))
      board.layers[layer].routable = false;
  }
}

class DesignDocument : public Document {
 public:
  DesignDocument(Source source, const SpecctraSettings& settings)
      : source_(std::move(source)), rulesFile_(settings.rules), design_(designOf(source_, settings)) {
    result_.wiring = design_.board.wiring;
  }

  std::vector<std::string> outputExtensions() const override { return {".ses", ".dsn"}; }
  std::vector<Path> companions() const override {
    return rulesFile_.empty() ? std::vector<Path>{} : std::vector{rulesFile_};
  }
  bool holdsWiring() const override { return true; }

  void loadSolution(const Source& solution, bool lenient) override {
    Session session = readSession(solution, design_, lenient);
    result_ = {std::move(session.wiring)};
    tampering_ = std::move(session.tampering);
    origin_ = Origin::session;
  }

  Outcome route(const Settings& settings, Monitor& monitor) override {
    pcb::Board board = design_.board;
    if (settings.layers.empty()) closePowerLayers(board);
    Result<pcb::BoardResult> routed =
        tollway::route(board, settings, monitor, settings.keep ? &result_.wiring : nullptr);
    result_ = std::move(routed.wiring);
    Outcome outcome = std::move(routed.outcome);
    origin_ = Origin::router;
    tampering_.clear();
    if (!design_.assumptions.empty()) outcome.warnings.push_back(design_.assumptions);
    outcome.advice.emplace_back(
        board.zones.empty()
            ? "Import the result, and run your board tool's own rule check."
            : "Import the result, refill the planes, and run your board tool's own rule check.");
    return outcome;
  }

  Outcome check(const Settings& /*settings*/) const override {
    pcb::Wiring wiring = result_.wiring;
    if (origin_ == Origin::design) {  // with no session to judge, the design's own wiring is
      for (pcb::Track& track : wiring.tracks) track.source = pcb::none;
      for (pcb::Via& via : wiring.vias) via.source = pcb::none;
    }
    Outcome outcome = pcb::outcomeOf(design_.board, wiring, pcb::checkBoard(design_.board, wiring));
    for (const std::string& message : tampering_) {
      outcome.findings.push_back({.kind = "violations", .message = message, .fault = true});
      outcome.status = Status::Incomplete;
    }
    if (!design_.assumptions.empty()) outcome.warnings.push_back(design_.assumptions);
    return outcome;
  }

  void write(const Path& output) const override {
    writeFile(output, extensionOf(output) == ".dsn" ? designText(source_, design_, result_.wiring)
                                                    : sessionText(design_, result_.wiring));
  }

  void draw(const Outcome& /*outcome*/, Scene& scene) const override {
    scene = origin_ == Origin::router ? report::sceneOf(design_.board, result_)
                                      : report::checkedSceneOf(design_.board, result_.wiring);
  }

 private:
  enum class Origin : std::uint8_t { design, session, router };

  Source source_;
  Path rulesFile_;
  Design design_;
  pcb::BoardResult result_;
  Origin origin_ = Origin::design;
  std::vector<std::string> tampering_;
};

}  // namespace
}  // namespace specctra

Format specctraFormat() {
  return {.name = "Specctra design",
          .recognises = specctra::looksLikeDesign,
          .open = [](Source&& source, const Settings& settings) -> std::unique_ptr<Document> {
            return std::make_unique<specctra::DesignDocument>(std::move(source), settings.specctra);
          }};
}

}  // namespace tollway::io
