#include "io/chip/chip_file.hpp"
#include "io/document/routed_document.hpp"
#include "io/text/tokenizer.hpp"

namespace tollway::io {
namespace {

class ChipDocument final : public RoutedDocument<Chip, ChipWiring> {
 public:
  explicit ChipDocument(const Source& source) : RoutedDocument(Chip{}) {
    design_ = readChip(source, &problemWarnings_);
  }

  std::vector<std::string> outputExtensions() const override { return {".sol"}; }
  void loadSolution(const Source& solution, bool lenient) override {
    resultWarnings_.clear();
    wiring_ = readChipResult(solution, design_, lenient, &resultWarnings_);
  }
  Outcome route(const Settings& settings, Monitor& monitor) override {
    Outcome outcome = withWarnings(RoutedDocument::route(settings, monitor));
    resultWarnings_.clear();
    return outcome;
  }
  Outcome check(const Settings& settings) const override {
    return withWarnings(RoutedDocument::check(settings));
  }
  void write(const Path& output) const override { writeChipResult(output, design_, wiring_); }

 private:
  Outcome withWarnings(Outcome outcome) const {
    for (const auto* list : {&resultWarnings_, &problemWarnings_})
      outcome.warnings.insert(outcome.warnings.begin(), list->begin(), list->end());
    return outcome;
  }

  std::vector<std::string> problemWarnings_, resultWarnings_;
};

}  // namespace

Format chipFormat() {
  return {.name = "Labyrinth or ISPD 2007/2008 chip",
          .recognises = [](const Source& source) { return Tokenizer(source).eatKeyword("grid"); },
          .open = [](Source&& source, const Settings& /*settings*/) -> std::unique_ptr<Document> {
            return std::make_unique<ChipDocument>(source);
          }};
}

}  // namespace tollway::io
