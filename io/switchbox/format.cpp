#include <string>

#include "engine/api/run.hpp"
#include "io/certificate/certificate_file.hpp"
#include "io/document/document.hpp"
#include "io/report/scene_graph.hpp"
#include "io/switchbox/switchbox_file.hpp"

namespace tollway::io {
namespace {

class SwitchboxDocument final : public Document {
 public:
  SwitchboxDocument(const Source& source, const Settings& /*settings*/) : box_(readSwitchbox(source)) {
    wiring_.rows = box_.isChannel() ? 2 : box_.rows;
    wiring_.routes.resize(box_.netNumbers().size());
  }

  std::vector<std::string> outputExtensions() const override { return {".json"}; }
  AnyDesign design() const override { return &box_; }
  AnyWiring wiring() const override { return wiring_; }
  void setWiring(AnyWiring wiring) override { wiring_ = std::get<SwitchboxWiring>(std::move(wiring)); }
  void loadSolution(const Source& solution, bool lenient) override {
    wiring_ = readSwitchboxSolution(solution, box_, lenient);
  }
  Outcome route(const Settings& settings, Monitor& monitor) override {
    Result<SwitchboxWiring> result =
        tollway::route(box_, settings, monitor, settings.keep ? &wiring_ : nullptr);
    wiring_ = std::move(result.wiring);
    return std::move(result.outcome);
  }
  Outcome check(const Settings& settings) const override {
    Outcome outcome = tollway::check(box_, wiring_, settings);
    // Pictures find a resource by its number in the graph.
    const SwitchboxAsGraph drawn = asGraph(box_, wiring_, settings);
    outcome.hotSpots = tollway::check(drawn.graph, drawn.wiring, drawn.settings).hotSpots;
    return outcome;
  }
  void checkCertificate(const Source& certificate, const Settings& settings,
                        Outcome& outcome) const override {
    const SwitchboxAsGraph proved = asGraph(box_, wiring_, settings);
    confirm(readCertificate(certificate), proved.graph, GraphWiring(), proved.settings, outcome);
    if (!box_.isChannel()) return;
    outcome.warnings.push_back("the certificate speaks only of a height of " + std::to_string(wiring_.rows) +
                               " rows");
    if (outcome.status == Status::Unroutable) outcome.status = Status::Incomplete;
    if (outcome.status == Status::Optimal) outcome.status = Status::Routed;
  }
  void write(const FilePath& output, OutputSet& files) const override {
    files.add(output).write(switchboxSolutionText(box_, wiring_));
  }
  report::Scene draw(const Outcome& outcome) const override {
    const SwitchboxAsGraph drawn = asGraph(box_, wiring_, {});
    report::Scene scene = report::sceneOf(drawn.graph, drawn.wiring, outcome);
    if (box_.model == Switchbox::Model::Manhattan) scene.layers = {"Across", "Down"};
    return scene;
  }

 private:
  Switchbox box_;
  SwitchboxWiring wiring_;
};

}  // namespace

Format switchboxFormat() {
  return {.name = "JSON switchbox or channel", .jsonKind = "switchbox", .open = openAs<SwitchboxDocument>};
}

}  // namespace tollway::io
