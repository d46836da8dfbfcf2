#include "io/report/run_plots.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>

#include "io/report/chart.hpp"

namespace tollway::report {
namespace {

struct StageWords {
  std::string_view stage;
  std::string_view title;
  std::string_view note;
};

constexpr std::array<StageWords, 6> stageWords{
    {{"folded", "layers folded into two",
      "An easier problem with fewer vias. It can cost less than any real routing."},
     {"layers", "all layers", ""},
     {"all tracks", "with the reserved tracks", "The wires did not fit without them."},
     {"proof", "for the proof", "On all the free tracks, and with each pin in its usual gcell."},
     {"global", "channel graph", "Global routes, which only guide the tracks."},
     {"detail", "routing grid",
      "With the router's own weights. Conflicts that are left go to windows, which are not plotted."}}};

StageWords wordsFor(std::string_view stage) {
  const auto* known = std::ranges::find(stageWords, stage, &StageWords::stage);
  return known != stageWords.end() ? *known : StageWords{stage, stage, ""};
}

/// In the order in which they first come.
std::vector<std::string> namesInHistory(const std::vector<Progress>& history, std::string Progress::*member) {
  std::vector<std::string> names;
  for (const Progress& progress : history)
    if (std::ranges::count(names, progress.*member) == 0) names.push_back(progress.*member);
  return names;
}

/// A run may start afresh on other nets, or on a channel of another height. That is another problem too. A
/// phase that makes the first routes has one state, though it may report it twice.
bool startsProblem(const std::vector<Progress>& history, std::size_t at) {
  if (at == 0 || history[at].stage != history[at - 1].stage) return true;
  const Progress &now = history[at], &before = history[at - 1];
  const bool makesFirstRoutes = now.phase == "initial" || now.phase == "sequential";
  return makesFirstRoutes && (now.phase != before.phase || now.cost != before.cost);
}

/// A line for each phase of a stage, which starts where the one before it ended if both are of one problem.
template <class Value>
std::vector<Series> phaseLines(const std::vector<Progress>& history, const std::string& stage,
                               Value Progress::*member) {
  const std::vector<std::string> phases = namesInHistory(history, &Progress::phase);
  std::vector<Series> lines;
  double iteration = 0;
  for (std::size_t at = 0; at < history.size(); ++at) {
    const Progress& progress = history[at];
    if (progress.stage != stage) continue;
    const bool fresh = startsProblem(history, at);
    if (fresh || lines.back().name != progress.phase) {
      Series line{progress.phase,
                  {},
                  static_cast<std::size_t>(std::ranges::find(phases, progress.phase) - phases.begin()),
                  !fresh};
      if (!fresh) line.points.push_back(lines.back().points.back());
      lines.push_back(std::move(line));
    }
    lines.back().points.push_back({iteration++, static_cast<double>(progress.*member)});
  }
  return lines;
}

std::string stagePlots(const Outcome& outcome, const std::string& stage) {
  const std::vector<Progress>& history = outcome.history;
  const StageWords words = wordsFor(stage);
  const std::string named = stage.empty() ? "" : fmt::format(": {}", words.title);
  int problems = 0;
  for (std::size_t at = 0; at < history.size(); ++at)
    problems += history[at].stage == stage && startsProblem(history, at) ? 1 : 0;
  Chart overflow{"Overflow by iteration" + named,
                 {"iteration"},
                 {.label = "total overflow", .fromZero = true},
                 phaseLines(history, stage, &Progress::totalOverflow)};
  if (problems > 1)
    overflow.note = fmt::format("It started afresh, so there are {} separate lines.", problems);
  Chart cost{
      "Cost by iteration" + named, {"iteration"}, {"cost"}, phaseLines(history, stage, &Progress::cost)};
  cost.note = words.note;
  if (outcome.lowerBound && problems == 1 && stage == history.back().stage)
    cost.levels = {{"bound on legal routings", *outcome.lowerBound}};
  return chartFigure(overflow) + chartFigure(cost);
}

}  // namespace

std::string runPlots(const Outcome& outcome) {
  std::string figures;
  for (const std::string& stage : namesInHistory(outcome.history, &Progress::stage))
    figures += stagePlots(outcome, stage);
  std::vector<ChartBar> bars;
  bars.reserve(outcome.phaseTimes.size());
  for (const PhaseTime& time : outcome.phaseTimes)
    bars.push_back({time.phase, time.seconds, fmt::format("{:.3f} s", time.seconds)});
  if (!bars.empty()) figures += barFigure("Time by phase", bars);
  return figures.empty() ? "" : "<div class=\"figures\">" + figures + "</div>\n";
}

}  // namespace tollway::report
