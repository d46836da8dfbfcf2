#include <fmt/core.h>

#include "engine/base/vectors.hpp"
#include "engine/base/words.hpp"
#include "io/job/results.hpp"
#include "tools/cli/job_options.hpp"
#include "tools/cli/terminal.hpp"

namespace tollway::cli {
namespace {

int runExport(const Command& command, const Arguments& arguments) {
  const io::Job job = openJob(arguments.one("INPUT").value(), command, arguments);
  std::string output = arguments.one("--output").value_or("");
  Outcome outcome;
  std::string sizes;
  const auto channels = [&] {
    Graph graph = job.document->channelGraph(job.spec.settings, outcome.warnings);
    sizes = fmt::format("{} nodes, {} edges and {} nets", graph.nodes.size(), graph.edges.size(),
                        graph.nets.size());
    return graph;
  };
  append(outcome.warnings, io::saveGraph(job, channels, output, false));
  printWarnings(outcome);
  if (!job.spec.quiet) printTo(stdout, fmt::format("Wrote {}: {}\n", printable(output), sizes));
  return exitLegal;
}

}  // namespace

Command exportCommand() {
  std::vector<Option> options{
      {"INPUT", "FILE", "A board or a chip, or a run file", "", false, true},
      {"-o,--output", "FILE.json", "The graph; by default NAME.channels.json beside the input"},
      {"--force", "", "Allow writing over a default-named output", "force"},
      {"-q,--quiet", "", "Say nothing", "quiet"}};
  for (const Option& option : settingOptions())
    if (!steersOnlySearch(option)) options.push_back(option);
  return {"export", "Write the channel graph of a board or a chip, as a graph that can be routed",
          "Example:\n  tollway export amp.kicad_pcb -o amp.json", options, runExport};
}

}  // namespace tollway::cli
