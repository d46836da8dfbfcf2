#include "tools/cli/terminal.hpp"

#include <fmt/core.h>

#include <atomic>
#include <cerrno>
#include <cmath>
#include <csignal>
#include <cstring>
#include <map>
#include <thread>

#include "engine/base/error.hpp"
#include "engine/base/words.hpp"
#include "tools/cli/process.hpp"

namespace tollway::cli {
namespace {

constexpr double redrawSeconds = 0.05;
constexpr std::size_t maxListed = 10;  // of each kind; the summary has them all

#ifdef _WIN32
constexpr int stopSignal = SIGBREAK;
#else
constexpr int stopSignal = SIGTERM;
#endif

std::atomic<Monitor*> interruptible = nullptr;

void onInterrupt(int number) {
  if (Monitor* monitor = interruptible) monitor->cancel();
  if (number == SIGINT) std::signal(SIGINT, SIG_DFL);
}

std::string shownNumber(double value) {
  if (value == std::floor(value)) return fmt::format("{:.0f}", value + 0.0);  // adding 0 turns -0 into 0
  return std::abs(value) < 1 ? fmt::format("{:.4g}", value) : fmt::format("{:.3f}", value);
}

std::string reasonsFor(const Outcome& outcome) {
  std::string text;
  const auto line = [&](const std::string& words) { text += printable(words) + "\n"; };
  if (outcome.cut && outcome.cut->resources.empty()) {
    line("No routing exists: no edges join the pins of " + listOf(outcome.cut->nets) + ".");
  } else if (const std::optional<Cut>& cut = outcome.cut) {
    line(fmt::format("No routing exists: {} has capacity {}, and the nets that must cross it need {}.",
                     cut->description, cut->capacity, cut->demand));
    line("  cut:  " + listOf(cut->resources));
    line("  nets: " + listOf(cut->nets));
  }
  std::size_t spots = 0;
  for (const HotSpot& spot : outcome.hotSpots) {
    if (outcome.cut || spot.load <= spot.capacity || ++spots > maxListed) continue;
    line(fmt::format("{} carries {} and holds {}: {}", spot.resource, spot.load, spot.capacity,
                     listOf(spot.nets, 5)));
  }
  std::map<std::string, std::size_t> counts;
  for (const Finding& finding : outcome.findings)
    if (++counts[finding.kind] <= maxListed) line(finding.message);
  for (const auto& [kind, count] : counts)
    if (count > maxListed)
      line(fmt::format("--summary lists {} more under \"{}\".", count - maxListed, kind));
  return text.empty() ? text : "\n" + text;
}

}  // namespace

void printTo(std::FILE* stream, std::string_view text) {
  std::fwrite(text.data(), 1, text.size(), stream);
  std::fflush(stream);
}

void printResult(std::string_view text) {
  const bool printed =
      std::fwrite(text.data(), 1, text.size(), stdout) == text.size() && std::fflush(stdout) == 0;
  if (!printed && errno != EPIPE)
    throw Error("standard output", fmt::format("cannot write: {}", std::strerror(errno)));
}

ProgressLine::ProgressLine(bool wanted, bool ofBoard, bool supervised)
    : enabled_(supervised || (wanted && errorsGoToTerminal())), ofBoard_(ofBoard), supervised_(supervised) {}

void ProgressLine::show(const Progress& progress) {
  if (!enabled_ || (visible_ && progress.seconds - shownAt_ < redrawSeconds)) return;
  std::string line = fmt::format("{:6.1f} s  {:<9} ", progress.seconds, progress.phase);
  line += ofBoard_ ? fmt::format("places too close {}", progress.totalOverflow)
                   : fmt::format("cost {}  overflow {}", shownNumber(progress.cost), progress.totalOverflow);
  if (progress.dualValue) line += "  Dl " + shownNumber(*progress.dualValue);
  if (progress.bound) line += "  bound " + shownNumber(*progress.bound);
  if (progress.bound && *progress.bound > 0 && progress.totalOverflow == 0 &&
      progress.cost >= *progress.bound)
    line += fmt::format("  gap {:.2f}%", 100 * (progress.cost / *progress.bound - 1));
  printTo(stderr, supervised_ ? "progress: " + line + "\n" : "\r" + line + "\x1b[K");
  visible_ = true;
  shownAt_ = progress.seconds;
}

void ProgressLine::clear() {
  if (visible_ && !supervised_) printTo(stderr, "\r\x1b[K");
  visible_ = false;
}

InterruptGuard::InterruptGuard(Monitor& monitor, bool supervised) {
  interruptible = &monitor;
  std::signal(SIGINT, onInterrupt);
  std::signal(stopSignal, onInterrupt);
  if (!supervised) return;
  std::thread([] {
    awaitEndOfInput();
    onInterrupt(stopSignal);
  }).detach();
}

InterruptGuard::~InterruptGuard() {
  std::signal(SIGINT, SIG_DFL);
  std::signal(stopSignal, SIG_DFL);
  interruptible = nullptr;
}

std::string resultTable(const Outcome& outcome, double seconds) {
  std::string table;
  const auto row = [&](std::string_view name, const std::string& value) {
    table += fmt::format("{:<14}{}\n", name, value);
  };
  row("status", std::string(nameOf(outcome.status)));
  row("nets", std::to_string(outcome.nets));
  row("unrouted", std::to_string(outcome.unrouted));
  row("overflow", outcome.totalOverflow == 0
                      ? "0"
                      : fmt::format("{} in total, {} at most", outcome.totalOverflow, outcome.maxOverflow));
  row("wirelength", shownNumber(outcome.wirelength));
  row("vias", std::to_string(outcome.vias));
  row("cost", shownNumber(outcome.cost));
  if (outcome.lowerBound) row("lower bound", shownNumber(*outcome.lowerBound));
  if (outcome.latticeBound) row("lattice bound", shownNumber(*outcome.latticeBound));
  if (const std::optional<double> gap = outcome.gap()) row("gap", fmt::format("{:.3f}%", 100 * *gap));
  if (outcome.lpValue) row("LP value", shownNumber(*outcome.lpValue));
  row("seconds", fmt::format("{:.2f}", seconds));
  return table + reasonsFor(outcome);
}

std::string boardTable(const Outcome& outcome, double seconds) {
  std::string table;
  const auto row = [&](std::string_view name, const auto& value) {
    table += fmt::format("{:<18}{}\n", name, value);
  };
  row("status", nameOf(outcome.status));
  row("nets", outcome.nets);
  row("open connections", outcome.unrouted);
  if (outcome.counters.contains("left_out"))
    row("not asked for", shownNumber(outcome.counters.at("left_out")));
  row("track length", fmt::format("{:.1f} mm", outcome.wirelength));
  row("vias", outcome.vias);
  if (outcome.latticeBound && outcome.latticeCost)
    row("global routes", fmt::format("{:.1f} mm, with their vias", *outcome.latticeCost));
  if (outcome.latticeBound)
    row("lattice bound", fmt::format("{:.1f} mm, for global routes", *outcome.latticeBound));
  if (outcome.lpValue) row("LP value", shownNumber(*outcome.lpValue));
  row("seconds", fmt::format("{:.2f}", seconds));
  return table + reasonsFor(outcome);
}

std::string proofTable(const Outcome& outcome) {
  std::string table = outcome.status == Status::Unroutable ? "status        unroutable\n" : "";
  if (outcome.lowerBound) table += "lower bound   " + shownNumber(*outcome.lowerBound) + "\n";
  if (outcome.latticeBound) table += "lattice bound " + shownNumber(*outcome.latticeBound) + "\n";
  return table + reasonsFor(outcome);
}

void printWarnings(const Outcome& outcome) {
  for (const auto* list : {&outcome.warnings, &outcome.ignoredRules})
    for (const std::string& warning : *list) printTo(stderr, "warning: " + printable(warning) + "\n");
}

}  // namespace tollway::cli
