#include "io/document/routed_document.hpp"
#include "io/graph/graph_file.hpp"
#include "io/text/output_file.hpp"

namespace tollway::io {
namespace {

class GraphDocument final : public RoutedDocument<Graph, GraphWiring> {
 public:
  using RoutedDocument::RoutedDocument;

  std::vector<std::string> outputExtensions() const override { return {".json"}; }
  void loadSolution(const Source& solution, bool lenient) override {
    wiring_ = readGraphSolution(solution, design_, lenient);
  }
  void write(const Path& output) const override { writeFile(output, graphSolutionText(design_, wiring_)); }
};

}  // namespace

Format graphFormat() {
  return {.name = "JSON graph",
          .jsonKind = "graph",
          .open = [](Source&& source, const Settings& /*settings*/) -> std::unique_ptr<Document> {
            return std::make_unique<GraphDocument>(readGraph(source));
          }};
}

}  // namespace tollway::io
