#include "io/chip/chip_file.hpp"
#include "io/document/routed_document.hpp"
#include "io/text/tokenizer.hpp"

namespace tollway::io {
namespace {

class ChipDocument final : public RoutedDocument<Chip, ChipWiring> {
 public:
  ChipDocument(const Source& source, const Settings& /*settings*/) {
    design_ = readChip(source, &designWarnings_);
  }

  std::vector<std::string> outputExtensions() const override { return {".sol"}; }
  void loadSolution(const Source& solution, bool lenient) override {
    solutionWarnings_.clear();
    wiring_ = readChipResult(solution, design_, lenient, &solutionWarnings_);
  }
  Graph channelGraph(const Settings& settings, std::vector<std::string>& warnings) const override {
    return tollway::channelGraph(design_, settings, warnings);
  }
  void write(const FilePath& output, OutputSet& files) const override {
    writeChipResult(files.add(output), design_, wiring_);
  }
};

}  // namespace

Format chipFormat() {
  return {.name = "Labyrinth or ISPD 2007/2008 chip",
          .recognises = [](const Source& source) { return Tokenizer(source).eatKeyword("grid"); },
          .open = openAs<ChipDocument>};
}

}  // namespace tollway::io
