#include "io/job/outputs.hpp"

#include <algorithm>
#include <array>
#include <set>

#include "engine/base/words.hpp"
#include "io/text/existing_file.hpp"

namespace tollway::io {
namespace {

/// Our own formats, and others that lie in a design's folder. KiCad's all start with .kicad_.
constexpr auto formatExtensions = std::to_array<std::string_view>(
    {".dsn", ".ses",  ".rules",  ".gr",     ".sol",    ".json",   ".gds",    ".gds2", ".gdsii",
     ".svg", ".html", ".htm",    ".mps",    ".csv",    ".md",     ".lef",    ".def",  ".guide",
     ".oas", ".sch",  ".brd",    ".pro",    ".lib",    ".lbr",    ".mod",    ".net",  ".scr",
     ".lpp", ".pcb",  ".pcbdoc", ".schdoc", ".prjpcb", ".pcblib", ".schlib", ".epro", ".gbr",
     ".drl", ".dxf",  ".step",   ".stp",    ".pdf",    ".png",    ".zip",    ".xml"});

void refuseOtherFormat(const PlannedOutput& output) {
  if (output.extensions.empty() || isStream(output.path)) return;
  std::error_code absent;
  for (const auto& name : {output.path, resolvedPath(output.path, absent)}) {
    const std::string extension = extensionOf(name);
    const bool known =
        extension.starts_with(".kicad_") || std::ranges::count(formatExtensions, extension) > 0;
    if (known && std::ranges::count(output.extensions, extension) == 0) {
      throw Error(name.string(), output.what + " cannot be written as a " + extension +
                                     " file; give it a name that ends in " + alternatives(output.extensions));
    }
  }
}

void refuseInput(const Job& job, const std::filesystem::path& output) {
  std::error_code absent;
  // A terminal can be both read and written.
  if (job.spec.force || std::filesystem::is_other(output, absent)) return;
  const auto isOutput = [&](const auto& input) { return std::filesystem::equivalent(output, input, absent); };
  if (std::ranges::any_of(job.filesRead, isOutput))
    throw Error(output.string(), "is an input; choose another name, or give --force to write over it");
}

}  // namespace

PlannedOutput plannedSummary(const std::string& path) { return {path, "the summary", {".json"}}; }
PlannedOutput plannedReport(const std::string& path) { return {path, "the report", {".html", ".htm"}}; }

PlannedOutput plannedCongestion(const Job& job, const std::string& path) {
  if (!path.empty() && !job.document->reportsCongestion())
    throw Error(path,
                "only a placed chip has a congestion report; --report draws the congestion of any design");
  return {path, "the congestion report", {".rpt", ".csv"}};
}

std::string freeDefaultOutput(const Job& job, std::string path) {
  if (std::error_code absent; !job.spec.force && std::filesystem::exists(path, absent))
    throw Error(path, "already exists; give --force to replace it, or choose a name with -o");
  return path;
}

void guardOutputs(const Job& job, const std::vector<PlannedOutput>& outputs) {
  std::set<std::filesystem::path> seen;
  for (const PlannedOutput& output : outputs) {
    const std::filesystem::path& path = output.path;
    if (path.empty()) continue;
    refuseInput(job, path);
    refuseOtherFormat(output);
    probeWritable(path);
    if (isStream(path)) continue;
    if (!output.extensions.empty()) refuseIfOpen(path);
    if (std::error_code ignored; !seen.insert(resolvedPath(path, ignored)).second)
      throw Error(path.string(), "is named for two different outputs");
  }
}

}  // namespace tollway::io
