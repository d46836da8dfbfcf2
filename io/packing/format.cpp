#include <fmt/core.h>

#include <cmath>

#include "io/document/routed_document.hpp"
#include "io/packing/packing_file.hpp"

namespace tollway::io {
namespace {

class PackingDocument final : public RoutedDocument<Graph, GraphWiring> {
 public:
  PackingDocument(const Source& folder, const Settings& /*settings*/) : files_(packingFiles(folder.path)) {
    design_ = readPacking(folder.path, &designWarnings_);
    wiring_.routes.resize(design_.nets.size());
  }

  std::vector<std::string> outputExtensions() const override { return {".sol"}; }
  std::vector<FilePath> companions() const override { return files_; }
  void setWiring(AnyWiring wiring) override {
    RoutedDocument::setWiring(std::move(wiring));
    claimedCost_.reset();
  }
  void loadSolution(const Source& source, bool lenient) override {
    PackingSolution solution = readPackingSolution(source, design_, lenient);
    wiring_ = std::move(solution.wiring);
    claimedCost_ = solution.claimedCost;
    solutionWarnings_ = std::move(solution.warnings);
  }
  Outcome route(const Settings& settings, Monitor& monitor) override {
    claimedCost_.reset();
    return adopt(routePacking(design_, settings, monitor, settings.keep ? &wiring_ : nullptr));
  }
  Outcome check(const Settings& settings) const override {
    Outcome outcome = withWarnings(checkPacking(design_, wiring_, settings));
    const double cost = packingCost(design_, wiring_), claim = claimedCost_.value_or(cost);
    if (std::abs(claim - cost) > costRounding * cost) {
      outcome.findings.push_back(
          {.kind = "wrong_cost",
           .message = fmt::format("The solution claims a cost of {}, and its edges cost {}.", claim, cost),
           .fault = true});
      outcome.status = Status::Incomplete;
    }
    return outcome;
  }
  void write(const FilePath& output, OutputSet& files) const override {
    files.add(output).write(packingSolutionText(design_, wiring_));
  }

 private:
  static constexpr double costRounding = 1e-9;

  std::vector<FilePath> files_;
  std::optional<double> claimedCost_;
};

}  // namespace

Format packingFormat() {
  return {.name = "QOBLIB Steiner packing folder",
          .recognises =
              [](const Source& source) { return source.text.empty() && !packingFiles(source.path).empty(); },
          .open = openAs<PackingDocument>};
}

}  // namespace tollway::io
