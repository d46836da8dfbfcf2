#include "io/chip/chip_file.hpp"
#include "io/routed_document.hpp"
#include "io/text/tokenizer.hpp"

namespace tollway::io {
namespace {

class ChipDocument final : public RoutedDocument<Chip, ChipWiring> {
 public:
  using RoutedDocument::RoutedDocument;

  std::vector<std::string> outputExtensions() const override { return {".sol"}; }
  void loadSolution(const Source& solution, bool lenient) override {
    wiring_ = readChipResult(solution, design_, lenient);
  }
  void write(const Path& output) const override { writeChipResult(output, design_, wiring_); }
};

}  // namespace

Format chipFormat() {
  return {.name = "Labyrinth or ISPD 2007/2008 chip",
          .recognises = [](const Source& source) { return Tokenizer(source).eatKeyword("grid"); },
          .open = [](Source&& source, const Settings& /*settings*/) -> std::unique_ptr<Document> {
            return std::make_unique<ChipDocument>(readChip(source));
          }};
}

}  // namespace tollway::io
