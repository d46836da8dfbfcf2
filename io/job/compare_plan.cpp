#include "io/job/compare_plan.hpp"
#include "io/text/system_files.hpp"

#include <algorithm>
#include <boost/algorithm/string/replace.hpp>

#include "engine/base/error.hpp"
#include "engine/base/vectors.hpp"
#include "engine/base/version.hpp"
#include "engine/base/words.hpp"
#include "io/formats/formats.hpp"
#include "io/job/results.hpp"
#include "io/run/sweep.hpp"
#include "io/text/existing_file.hpp"
#include "io/text/split.hpp"

namespace tollway::io {
namespace {

/// In the name of a file, these stand for the input's name without its folder and extensions, and for the
/// number of the row.
constexpr std::string_view inputMark = "{}";
constexpr std::string_view rowMark = "{row}";

std::string stemOfInput(const std::string& input) {
  std::filesystem::path own = normalPath(withoutCompression(input));
  if (!own.has_filename()) own = own.parent_path();
  return own.stem().string();
}

/// Splits at each separator that is not within the brackets of a JSON value.
std::vector<std::string> splitOutsideJson(const std::string& text, char separator) {
  std::vector<std::string> pieces(1);
  int depth = 0;
  for (const char letter : text) {
    depth += (letter == '{' || letter == '[' ? 1 : 0) - (letter == '}' || letter == ']' ? 1 : 0);
    if (letter == separator && depth <= 0)
      pieces.emplace_back();
    else
      pieces.back() += letter;
  }
  return pieces;
}

/// A comma parts methods, unless what follows it can go on with the list before it.
std::vector<std::string> typedMethods(const CompareRequest& request) {
  std::vector<std::string> methods;
  for (const std::string& list : request.methods) {
    std::string lastKey;
    for (const std::string& piece : splitOutsideJson(list, ',')) {
      if (mayBeListed(lastKey, splitOutsideJson(piece, ':').front()))
        methods.back() += "," + piece;
      else
        methods.push_back(piece);
      const std::vector<std::string> parts = splitOutsideJson(methods.back(), ':');
      lastKey = parts.size() > 1 ? parts.back().substr(0, parts.back().find('=')) : "";
    }
  }
  return methods;
}

/// "lp-bounded:lp.rule=2" is a method with settings of its own.
void applyMethod(const std::string& method, RunSpec& spec) {
  const std::vector<std::string> parts = splitOutsideJson(method, ':');
  applySetting(spec, "method", parts.front(), "--methods");
  for (std::size_t at = 1; at < parts.size(); ++at) {
    const std::size_t equals = parts[at].find('=');
    if (equals == std::string::npos) throw Error("--methods takes NAME:key=value, not " + inQuotes(method));
    applySetting(spec, parts[at].substr(0, equals), parts[at].substr(equals + 1),
                 "--methods " + parts.front());
  }
}

std::vector<RunVariant> typedVariants(const RunSpec& base, const CompareRequest& request) {
  std::vector<std::string> methods = typedMethods(request);
  if (methods.empty() && base.stated.contains("method")) methods = {base.settings.method};
  if (methods.empty()) {
    methods = methodNames();
    std::erase(methods, "exact");
  }
  std::vector<std::string> seeds;
  for (const std::string& list : request.seeds) append(seeds, splitAt(list, ','));
  if (seeds.empty()) seeds.push_back(std::to_string(base.settings.seed));
  std::vector<RunVariant> variants;
  for (const std::string& method : methods) {
    for (const std::string& seed : seeds) {
      RunSpec& spec = variants.emplace_back(RunVariant{method, method, base}).spec;
      applySetting(spec, "seed", seed, "--seeds");
      applyMethod(method, spec);
    }
  }
  return variants;
}

std::pair<std::string, std::string> namedSolution(const std::string& typed, const std::string& problem,
                                                  bool severalInputs) {
  std::error_code absent;
  const std::size_t equals = std::filesystem::exists(typed, absent) ? std::string::npos : typed.find('=');
  std::string path = equals == std::string::npos ? typed : typed.substr(equals + 1);
  const std::string name = equals == std::string::npos ? typed : typed.substr(0, equals);
  if (const std::size_t mark = path.find(inputMark); mark != std::string::npos)
    path.replace(mark, inputMark.size(), stemOfInput(problem));
  else if (severalInputs)
    throw Error("--solution " + inQuotes(typed) + " fits one input; write {} in it for each input's name");
  else if (!std::filesystem::exists(path, absent))
    throw Error(path, "does not exist");
  return {name, path};
}

/// What a bound depends on. A board's ranks set what a via costs on its channel graph.
std::string rulesText(const Settings& settings, bool isBoard) {
  Settings rules{.lef = settings.lef,
                 .nets = settings.nets,
                 .exclude = settings.exclude,
                 .layers = settings.layers,
                 .viaCost = settings.viaCost,
                 .viaLimit = settings.viaLimit,
                 .board = settings.board,
                 .specctra = settings.specctra,
                 .placed = settings.placed,
                 .layout = settings.layout};
  if (isBoard) rules.ranks = settings.ranks;
  rules.layout.trees = LayoutSettings().trees;
  return settingsJson(rules).str();
}

std::string checksumOfFiles(const std::vector<std::filesystem::path>& paths) {
  std::string sums;
  for (const std::filesystem::path& path : paths)
    if (!path.empty()) sums += checksumOf(loadSource(path).text);
  return sums;
}

class ComparePlanner {
 public:
  explicit ComparePlanner(const CompareRequest& request) : request_(request) {}

  ComparePlan plan() && {
    std::vector<JobRequest> inputs;
    JobRequest ofSweep;
    for (const JobRequest& input : request_.inputs)
      (takeSweep(input) ? ofSweep : inputs.emplace_back()) = input;
    const bool listed = sweep_ && inputs.empty();
    const std::vector<std::string> shared = listed ? sweep_->sharedInputs() : std::vector<std::string>{};
    ofSweep.text.reset();
    if (listed)
      for (const std::string& input : sweep_->inputs()) inputs.emplace_back(ofSweep).input = input;
    planTables();
    for (const JobRequest& input : inputs)
      addInput(input, !listed || std::ranges::count(shared, input.input) > 0, inputs.size() > 1);
    if (plan_.trials.empty())
      throw Error("there is nothing to run: each of the sweep's runs is for another input");
    guardOutputs({.spec = plan_.first, .filesRead = plan_.filesRead}, outputs_);
    return std::move(plan_);
  }

 private:
  bool takeSweep(const JobRequest& request) {
    const std::string& input = request.input;
    // A pipe can be read only once, so only a .json file is looked into.
    if (!request.text && extensionOf(input) != ".json") return false;
    Source source = request.text ? decodeSource(input, *request.text) : loadInput(input);
    if (jsonKind(source) != "sweep") return false;
    if (sweep_) throw Error(input, "is a second sweep; run one at a time");
    if (!request_.methods.empty() || !request_.seeds.empty()) {
      throw Error(input, std::string("is a sweep, which has its own 'runs' and 'vary' in place of ") +
                             (request_.methods.empty() ? "--seeds" : "--methods"));
    }
    plan_.variedKeys = sweep_.emplace(std::move(source)).variedKeys();
    if (!request.text) plan_.filesRead.push_back(std::filesystem::absolute(input));
    return true;
  }

  void planTables() {
    const auto pathsOf = [&](const std::vector<std::string>& given,
                             std::vector<std::string> (SweepFile::*inSweep)()
                                 const) { return sweep_ && given.empty() ? ((*sweep_).*inSweep)() : given; };
    plan_.tables = pathsOf(request_.tables, &SweepFile::tables);
    plan_.meansTables = pathsOf(request_.meansTables, &SweepFile::meansTables);
    plan_.reports = pathsOf(request_.reports, &SweepFile::reports);
    for (const std::string& table : plan_.tables) {
      comparisonWriterFor(table);
      outputs_.push_back({table, "the table", {".md", ".csv", ".json"}});
    }
    for (const std::string& table : plan_.meansTables) {
      meansWriterFor(table);
      outputs_.push_back({table, "the means", {".md", ".csv"}});
    }
    for (const std::string& report : plan_.reports) outputs_.push_back(plannedReport(report));
    if (outputs_.empty() || isStream(outputs_.front().path)) return;
    plan_.journal = outputs_.front().path.string() + ".progress";
    outputs_.push_back({plan_.journal, "the progress", {".progress"}});
  }

  void addInput(const JobRequest& request, bool shared, bool oneOfSeveral) {
    Job job = openJob(request);
    for (std::string* output : job.spec.outputs()) output->clear();
    const RunSpec base = job.spec;
    const std::string& input = request.input;
    if (plan_.trials.empty()) plan_.first = base;
    append(plan_.filesRead, job.filesRead);
    const std::string design = job.inputHash + checksumOfFiles(job.document->companions());
    const bool isBoard = job.document->isBoard();

    for (RunVariant& variant :
         sweep_ ? sweep_->variantsFor(input, shared, base) : typedVariants(base, request_)) {
      RunSpec& spec = job.spec = std::move(variant.spec);
      for (std::string* output : spec.outputs()) {
        boost::replace_all(*output, inputMark, stemOfInput(spec.input));
        boost::replace_all(*output, rowMark, std::to_string(plan_.trials.size() + 1));
      }
      boost::replace_all(spec.settings.lp.solution, inputMark, stemOfInput(spec.input));
      append(outputs_, plannedResults(job));
      std::vector<std::filesystem::path> read{spec.keep, spec.settings.lp.solution,
                                              spec.settings.specctra.rules};
      read.insert(read.end(), spec.settings.lef.begin(), spec.settings.lef.end());
      append(plan_.filesRead, read);
      RunSpec result = spec;
      result.settings.threads = 0;
      result.quiet = false;
      plan_.trials.push_back(
          {{input, variant.method, spec.settings.seed, {}, {}, "", variant.name, variant.varied},
           spec,
           "",
           design + rulesText(spec.settings, isBoard) + (isBoard ? spec.keep : ""),
           checksumOf(std::string(version()) + design + checksumOfFiles(read) + runFileText(result, "/")),
           job.text});
    }
    for (const std::string& typed : request_.solutions) {
      const auto [name, path] = namedSolution(typed, base.input, oneOfSeveral);
      plan_.filesRead.emplace_back(path);
      // Another router's wiring need not keep to our choice of layers.
      plan_.trials.push_back({{input, name},
                              base,
                              path,
                              base.settings.layers.empty() ? design + rulesText(base.settings, isBoard) : "",
                              "",
                              job.text});
    }
  }

  const CompareRequest& request_;
  std::optional<SweepFile> sweep_;
  std::vector<PlannedOutput> outputs_;
  ComparePlan plan_;
};

}  // namespace

ComparePlan planComparison(const CompareRequest& request) { return ComparePlanner(request).plan(); }

}  // namespace tollway::io
