// Feeds libFuzzer's bytes to one of the readers. Anything but a result or an `Error` is a fault.
//
// TOLLWAY_FUZZ_ROLE says what the bytes are: a problem, a run file, or for the problem at
// TOLLWAY_FUZZ_PROBLEM a solution, a certificate, or the companion file at TOLLWAY_FUZZ_COMPANION.
#include <cstdint>
#include <cstdlib>
#include <fstream>

#include "engine/base/error.hpp"
#include "io/document.hpp"
#include "io/run/run_spec.hpp"

namespace tollway::io {
namespace {

std::string variable(const char* name) {
  const char* value = std::getenv(name);
  if (value == nullptr) throw std::logic_error(std::string(name) + " is not set");
  return value;
}

void feed(std::string bytes) {
  static const std::string role = variable("TOLLWAY_FUZZ_ROLE");
  static const Settings settings;
  const auto openProblem = [&] {
    return openDocument(loadInput(variable("TOLLWAY_FUZZ_PROBLEM")), settings);
  };
  if (role == "companion") {
    std::ofstream(variable("TOLLWAY_FUZZ_COMPANION"), std::ios::binary) << bytes;
    openProblem();
    return;
  }
  Source source = decodeSource("fuzz", std::move(bytes));
  if (role == "problem") {
    openDocument(std::move(source), settings);
  } else if (role == "run") {
    RunSpec spec;
    applyRunFile(source, spec);
    runFileText(spec, ".");
  } else if (role == "solution") {
    static const std::unique_ptr<Document> document = openProblem();
    document->loadSolution(source, false);
    document->check(settings);
  } else {
    static const std::unique_ptr<Document> document = openProblem();
    Outcome outcome;
    document->checkCertificate(source, settings, outcome);
  }
}

}  // namespace
}  // namespace tollway::io

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  try {
    tollway::io::feed({reinterpret_cast<const char*>(data), size});
  } catch (const tollway::Error&) {
    return 0;  // a refusal with a message is the right answer to bad input
  }
  return 0;
}
