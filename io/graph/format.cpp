#include "io/document/routed_document.hpp"
#include "io/graph/graph_file.hpp"

namespace tollway::io {
namespace {

class GraphDocument final : public RoutedDocument<Graph, GraphWiring> {
 public:
  GraphDocument(const Source& source, const Settings& /*settings*/) { design_ = readGraph(source); }

  std::vector<std::string> outputExtensions() const override { return {".json"}; }
  void loadSolution(const Source& solution, bool lenient) override {
    wiring_ = readGraphSolution(solution, design_, lenient);
  }
  void write(const FilePath& output, OutputSet& files) const override {
    files.add(output).write(graphSolutionText(design_, wiring_));
  }
};

}  // namespace

Format graphFormat() { return {.name = "JSON graph", .jsonKind = "graph", .open = openAs<GraphDocument>}; }

}  // namespace tollway::io
