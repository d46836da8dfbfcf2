#include <algorithm>
#include <charconv>
#include <thread>

#include "engine/base/error.hpp"
#include "engine/base/words.hpp"
#include "tools/cli/job_options.hpp"
#include "tools/cli/terminal.hpp"
#include "tools/view/server.hpp"

namespace tollway::cli {
namespace {

constexpr std::chrono::milliseconds interruptPoll{50};

int portOf(const std::string& text) {
  std::uint16_t port = 0;
  const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), port);
  if (error != std::errc() || end != text.data() + text.size())
    throw Error("--port takes a number from 0 to 65535, not " + inQuotes(text));
  return port;
}

int runView(const Command& command, const Arguments& arguments) {
  const int port = portOf(arguments.one("--port").value_or("0"));
  io::Job job = openJob(arguments.one("INPUT").value(), command, arguments);
  view::ViewSession session(*job.document, job.spec, arguments.one("SOLUTION"), ".");

  Monitor interrupt;
  const InterruptGuard guard(interrupt);
  const view::ViewServer server(session, port);
  printTo(stdout, "Open " + server.address() + " in a browser. Ctrl-C ends it.\n");
  while (!interrupt.cancelled()) std::this_thread::sleep_for(interruptPoll);
  return exitLegal;
}

}  // namespace

Command viewCommand() {
  std::vector<Option> options{{"INPUT", "FILE", "A design of any kind, or a run file", "", false, true},
                              {"SOLUTION", "FILE", "A result to show; without one, the design is routed"},
                              {"--port", "N", "The port on 127.0.0.1; any free one by default"}};
  std::ranges::copy(settingOptions(), std::back_inserter(options));
  return {
      "view", "Look at a design in 2D and 3D in a browser, and steer its routing",
      "Examples:\n"
      "  tollway view configs/layout.json\n"
      "  tollway view chip.gr chip.sol --port 8080\n\n"
      "The page is served to this machine alone, and needs no network. Save writes to the current folder.",
      options, runView};
}

}  // namespace tollway::cli
