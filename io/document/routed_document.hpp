#pragma once

#include "engine/api/run.hpp"
#include "io/certificate/certificate_file.hpp"
#include "io/document/document.hpp"
#include "io/report/scene_chip.hpp"
#include "io/report/scene_graph.hpp"

namespace tollway::io {

/// What the documents of chips and graphs have in common.
template <class Design, class Wiring>
class RoutedDocument : public Document {
 public:
  explicit RoutedDocument(Design design) : design_(std::move(design)) {}

  Outcome route(const Settings& settings, Monitor& monitor) override {
    Result<Wiring> result = tollway::route(design_, settings, monitor, settings.keep ? &wiring_ : nullptr);
    wiring_ = std::move(result.wiring);
    return std::move(result.outcome);
  }
  Outcome check(const Settings& settings) const override {
    return tollway::check(design_, wiring_, settings);
  }
  void checkCertificate(const Source& certificate, const Settings& settings,
                        Outcome& outcome) const override {
    checkCertificateFile(design_, wiring_, certificate, settings, outcome);
  }
  void draw(const Outcome& outcome, Scene& scene) const override {
    scene = report::sceneOf(design_, wiring_, outcome);
  }

 protected:
  Design design_;
  Wiring wiring_;
};

}  // namespace tollway::io
