#pragma once

#include "engine/api/run.hpp"
#include "io/certificate/certificate_file.hpp"
#include "io/document/document.hpp"
#include "io/report/scene_chip.hpp"
#include "io/report/scene_graph.hpp"

namespace tollway::io {

/// What the documents of chips, graphs and packings have in common.
template <class Problem, class Routes>
class RoutedDocument : public Document {
 public:
  AnyDesign design() const override { return &design_; }
  AnyWiring wiring() const override { return wiring_; }
  void setWiring(AnyWiring wiring) override {
    wiring_ = std::get<Routes>(std::move(wiring));
    solutionWarnings_.clear();
  }

  Outcome route(const Settings& settings, Monitor& monitor) override {
    return adopt(tollway::route(design_, settings, monitor, settings.keep ? &wiring_ : nullptr));
  }
  Outcome check(const Settings& settings) const override {
    return withWarnings(tollway::check(design_, wiring_, settings));
  }
  void checkCertificate(const Source& certificate, const Settings& settings,
                        Outcome& outcome) const override {
    confirm(readCertificate(certificate), design_, wiring_, settings, outcome);
  }
  report::Scene draw(const Outcome& outcome) const override {
    return report::sceneOf(design_, wiring_, outcome);
  }

 protected:
  /// Makes a new result the present wiring.
  Outcome adopt(Result<Routes> result) {
    wiring_ = std::move(result.wiring);
    Outcome outcome = withWarnings(std::move(result.outcome));
    solutionWarnings_.clear();
    return outcome;
  }
  Outcome withWarnings(Outcome outcome) const {
    for (const auto* list : {&solutionWarnings_, &designWarnings_})
      outcome.warnings.insert(outcome.warnings.begin(), list->begin(), list->end());
    return outcome;
  }

  Problem design_;
  Routes wiring_;
  std::vector<std::string> designWarnings_, solutionWarnings_;
};

}  // namespace tollway::io
