#include "engine/api/run.hpp"
#include "io/certificate/certificate_file.hpp"
#include "io/def/congestion_file.hpp"
#include "io/def/def_file.hpp"
#include "io/def/guide_file.hpp"
#include "io/document/document.hpp"
#include "io/report/scene_placed.hpp"

namespace tollway::io {
namespace {

class PlacedDocument final : public Document {
 public:
  PlacedDocument(const Source& source, const Settings& settings)
      : design_(readDef(source, readLefFiles(settings.lef), warnings_)), settings_(settings) {
    guides_.starts.resize(design_.nets.size() + 1);
  }

  std::vector<std::string> outputExtensions() const override { return {".guide"}; }
  std::vector<FilePath> companions() const override { return {settings_.lef.begin(), settings_.lef.end()}; }

  AnyDesign design() const override { return &design_; }
  AnyWiring wiring() const override { return guides_; }
  void setWiring(AnyWiring wiring) override {
    guides_ = std::get<RouteGuides>(std::move(wiring));
    gcells_.reset();
  }

  void loadSolution(const Source& solution, bool lenient) override {
    guides_ = readGuides(solution, design_, lenient);
    gcells_.reset();
  }
  Outcome route(const Settings& settings, Monitor& monitor) override {
    PlacedResult result = tollway::route(design_, settings, monitor, settings.keep ? &guides_ : nullptr);
    guides_ = std::move(result.wiring);
    return adopt(std::move(result));
  }
  Outcome check(const Settings& settings) const override { return adopt(trace(design_, guides_, settings)); }
  void checkCertificate(const Source& certificate, const Settings& settings,
                        Outcome& outcome) const override {
    confirm(readCertificate(certificate), design_, settings, outcome);
  }
  Graph channelGraph(const Settings& settings, std::vector<std::string>& warnings) const override {
    return tollway::channelGraph(design_, settings, warnings);
  }

  void write(const FilePath& output, OutputSet& files) const override {
    writeGuides(files.add(output), design_, guides_);
  }
  bool reportsCongestion() const override { return true; }
  std::string congestionReport(const FilePath& output) const override {
    return extensionOf(output) == ".csv" ? congestionTable(design_, gcells())
                                         : congestionMarkers(design_, gcells());
  }
  report::Scene draw(const Outcome& outcome) const override {
    return report::sceneOf(design_, gcells(), outcome);
  }

 private:
  Outcome adopt(PlacedResult result) const {
    gcells_ = std::move(result.gcells);
    result.outcome.warnings.insert(result.outcome.warnings.begin(), warnings_.begin(), warnings_.end());
    return std::move(result.outcome);
  }
  const GcellRouting& gcells() const {
    return gcells_ ? *gcells_ : gcells_.emplace(trace(design_, guides_, settings_).gcells);
  }

  std::vector<std::string> warnings_;
  PlacedChip design_;
  Settings settings_;
  RouteGuides guides_;
  mutable std::optional<GcellRouting> gcells_;  // what the guides stand for, by the last run or check
};

}  // namespace

Format placedFormat() {
  return {.name = "DEF placed chip", .recognises = looksLikeDef, .open = openAs<PlacedDocument>};
}

}  // namespace tollway::io
