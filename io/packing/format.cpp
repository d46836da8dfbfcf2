#include <fmt/core.h>

#include <cmath>

#include "engine/api/run.hpp"
#include "io/certificate/certificate_file.hpp"
#include "io/document/document.hpp"
#include "io/packing/packing_file.hpp"
#include "io/report/scene_graph.hpp"
#include "io/text/output_file.hpp"

namespace tollway::io {
namespace {

class PackingDocument final : public Document {
 public:
  explicit PackingDocument(const Path& folder)
      : files_(packingFiles(folder)), graph_(readPacking(folder, &warnings_)) {
    solution_.wiring.routes.resize(graph_.nets.size());
  }

  std::vector<std::string> outputExtensions() const override { return {".sol"}; }
  std::vector<Path> companions() const override { return files_; }
  void loadSolution(const Source& solution, bool lenient) override {
    solution_ = readPackingSolution(solution, graph_, lenient);
  }
  Outcome route(const Settings& settings, Monitor& monitor) override {
    Result<GraphWiring> result =
        routePacking(graph_, settings, monitor, settings.keep ? &solution_.wiring : nullptr);
    addWarnings(result.outcome);
    solution_ = {std::move(result.wiring)};
    return std::move(result.outcome);
  }
  Outcome check(const Settings& settings) const override {
    Outcome outcome = checkPacking(graph_, solution_.wiring, settings);
    addWarnings(outcome);
    const double cost = packingCost(graph_, solution_.wiring), claim = solution_.claimedCost.value_or(cost);
    if (std::abs(claim - cost) > costRounding * cost) {
      outcome.findings.push_back(
          {.kind = "wrong_cost",
           .message = fmt::format("The solution claims a cost of {}, and its edges cost {}.", claim, cost),
           .fault = true});
      outcome.status = Status::Incomplete;
    }
    return outcome;
  }
  void checkCertificate(const Source& certificate, const Settings& settings,
                        Outcome& outcome) const override {
    checkCertificateFile(graph_, solution_.wiring, certificate, settings, outcome);
  }
  void write(const Path& output) const override {
    writeFile(output, packingSolutionText(graph_, solution_.wiring));
  }
  void draw(const Outcome& outcome, Scene& scene) const override {
    scene = report::sceneOf(graph_, solution_.wiring, outcome);
  }

 private:
  static constexpr double costRounding = 1e-9;

  void addWarnings(Outcome& outcome) const {
    for (const auto* list : {&solution_.warnings, &warnings_})
      outcome.warnings.insert(outcome.warnings.begin(), list->begin(), list->end());
  }

  std::vector<Path> files_;
  std::vector<std::string> warnings_;
  Graph graph_;
  PackingSolution solution_;
};

}  // namespace

Format packingFormat() {
  return {.name = "QOBLIB Steiner packing folder",
          .recognises =
              [](const Source& source) { return source.text.empty() && !packingFiles(source.path).empty(); },
          .open = [](Source&& source, const Settings& /*settings*/) -> std::unique_ptr<Document> {
            return std::make_unique<PackingDocument>(source.path);
          }};
}

}  // namespace tollway::io
