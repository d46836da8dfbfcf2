// Feeds libFuzzer's bytes to one of the readers. Anything but a result or an `Error` is a fault.
//
// TOLLWAY_FUZZ_ROLE says what the bytes are: a problem, a run file, or for the problem at
// TOLLWAY_FUZZ_PROBLEM a solution, a certificate, or the companion file at TOLLWAY_FUZZ_COMPANION. In the
// role "folder" they are all the files of the QOBLIB folder at TOLLWAY_FUZZ_PROBLEM, with a % between two.
// In the role "words" each line is a word of a Freerouting command line for that problem, or of its
// environment.
#include <algorithm>
#include <cstdint>
#include <cstdlib>
#include <fstream>

#include "engine/base/error.hpp"
#include "io/document/document.hpp"
#include "io/formats/formats.hpp"
#include "io/lp/lp_files.hpp"
#include "io/run/sweep.hpp"
#include "io/text/split.hpp"
#include "tools/cli/freerouting.hpp"

namespace tollway::io {
namespace {

std::string variable(const char* name) {
  const char* value = std::getenv(name);
  if (value == nullptr) throw std::logic_error(std::string(name) + " is not set");
  return value;
}

/// A file for which no part is left is removed, since two of them are optional.
void fillFolder(const std::filesystem::path& folder, std::string_view bytes) {
  std::size_t begin = 0;
  for (const char* name : {"arcs.dat", "terms.dat", "param.dat", "roots.dat"}) {
    std::filesystem::remove(folder / name);
    if (begin > bytes.size()) continue;
    const std::size_t end = std::min(bytes.find('%', begin), bytes.size());
    std::ofstream(folder / name, std::ios::binary) << bytes.substr(begin, end - begin);
    begin = end + 1;
  }
}

/// Such a line may hold `--set`, so this also reaches the reader of settings as they are typed.
void readWords(const std::string& design, const std::string& bytes) {
  std::vector<std::string> words{"-de", design}, environment;
  for (std::string& line : splitAt(bytes, '\n'))
    (line.starts_with("FREEROUTING") ? environment : words).push_back(std::move(line));
  RunSpec spec;
  for (const std::string& pair : cli::translateFreerouting(words, environment).arguments.all("--set")) {
    const std::size_t equals = pair.find('=');
    if (equals != std::string::npos)
      applySetting(spec, pair.substr(0, equals), pair.substr(equals + 1), "--set");
  }
}

Settings settingsFor(const std::string& role) {
  Settings settings;
  // Unlike KiCad's, Specctra's rules file is read only when it is named.
  if (role == "companion" && variable("TOLLWAY_FUZZ_COMPANION").ends_with(".rules"))
    settings.specctra.rules = variable("TOLLWAY_FUZZ_COMPANION");
  const std::filesystem::path first = variable("TOLLWAY_FUZZ_COMPANION");
  if (first.extension() == ".lef") settings.lef = {first.string()};
  if (first.stem() == "placed") settings.lef = {(first.parent_path() / "cells.lef").string()};
  return settings;
}

void feed(std::string bytes) {
  static const std::string role = variable("TOLLWAY_FUZZ_ROLE");
  static const Settings settings = settingsFor(role);
  const auto openProblem = [&] {
    return openDocument(loadInput(variable("TOLLWAY_FUZZ_PROBLEM")), settings);
  };
  if (role == "companion") {
    std::ofstream(variable("TOLLWAY_FUZZ_COMPANION"), std::ios::binary) << bytes;
    openProblem();
    return;
  }
  if (role == "folder") {
    fillFolder(variable("TOLLWAY_FUZZ_PROBLEM"), bytes);
    openProblem();
    return;
  }
  if (role == "words") {
    readWords(variable("TOLLWAY_FUZZ_PROBLEM"), bytes);
    return;
  }
  Source source = decodeSource("fuzz", std::move(bytes));
  if (role == "problem") {
    openDocument(std::move(source), settings);
  } else if (role == "run") {
    RunSpec spec;
    applyRunFile(source, spec);
    runFileText(spec, ".");
  } else if (role == "sweep") {
    const SweepFile sweep(std::move(source));
    sweep.variantsFor(sweep.inputs().front(), true, {});
  } else if (role == "lp-solution") {
    readSolverSolution(source);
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
