#include "engine/api/run.hpp"
#include "io/document/document.hpp"
#include "io/layout/gds.hpp"
#include "io/layout/layout_json.hpp"
#include "io/lef/lef.hpp"
#include "io/report/scene_layout.hpp"
#include "io/report/svg.hpp"

namespace tollway::io {
namespace {

layout::Layout readWithTechnology(const Source& source, const std::vector<std::string>& lefFiles) {
  const LefLibrary library = readLefFiles(lefFiles);
  return readLayout(source, lefFiles.empty() ? nullptr : &library);
}

class LayoutDocument final : public Document {
 public:
  LayoutDocument(const Source& source, const Settings& settings)
      : lefFiles_(settings.lef),
        design_(readWithTechnology(source, lefFiles_)),
        name_(withoutCompression(source.path).stem().string()),
        gdsLayers_(gdsLayerMap(design_, settings.layout.gdsLayers)),
        result_{layout::Wiring(design_.nets.size())} {}

  std::vector<std::string> outputExtensions() const override {
    return {".json", ".gds", ".gds2", ".gdsii", ".svg"};
  }

  std::vector<FilePath> companions() const override { return {lefFiles_.begin(), lefFiles_.end()}; }

  void loadSolution(const Source& solution, bool lenient) override {
    if (solution.text.starts_with("<svg") || solution.text.starts_with("<?xml")) {
      solution.fail(
          0,
          "this is a picture, which Tollway writes but does not read. To check or keep a layout's result, "
          "route it with -o NAME.json");
    }
    result_ = {readLayoutSolution(solution, design_, lenient)};
  }

  Outcome route(const Settings& settings, Monitor& monitor) override {
    result_ = layout::route(design_, settings, monitor, settings.keep ? &result_.wiring : nullptr);
    return result_.outcome;
  }

  AnyDesign design() const override { return &design_; }
  AnyWiring wiring() const override { return result_.wiring; }
  void setWiring(AnyWiring wiring) override { result_ = {std::get<layout::Wiring>(std::move(wiring))}; }

  Outcome check(const Settings& settings) const override {
    return layout::check(design_, result_.wiring, settings);
  }

  void write(const FilePath& output, OutputSet& files) const override {
    const std::string extension = extensionOf(output);
    if (extension.starts_with(".gds"))
      for (const std::string& warning : gdsLayers_.warnings) files.warn(warning);
    files.add(output).write(extension.starts_with(".gds")
                                ? gdsBytes(design_, result_.wiring, gdsLayers_.layers, name_)
                            : extension == ".svg" ? report::sceneSvg(draw(result_.outcome))
                                                  : layoutSolutionText(design_, result_.wiring));
  }

  report::Scene draw(const Outcome& outcome) const override {
    return report::sceneOf(design_, result_.wiring, outcome, result_.prices);
  }

 private:
  std::vector<std::string> lefFiles_;
  layout::Layout design_;
  std::string name_;
  GdsLayerMap gdsLayers_;
  layout::LayoutResult result_;
};

}  // namespace

Format layoutFormat() { return {.name = "layout", .jsonKind = "layout", .open = openAs<LayoutDocument>}; }

}  // namespace tollway::io
