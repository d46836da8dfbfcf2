#include "engine/board/route/remedies.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <functional>

#include "engine/base/words.hpp"
#include "engine/board/rules/connectivity.hpp"

namespace tollway::pcb {
namespace {

/// With more, the board needs another placement or more layers, and the trials would take long.
constexpr std::size_t mostConnectionsToTry = 30;

/// Sizes that board makers offer, in millimetres, from the finest.
constexpr std::array trialWidths{0.075, 0.1, 0.125, 0.15};
constexpr std::array<std::array<double, 2>, 3> trialVias{{{0.25, 0.15}, {0.35, 0.15}, {0.45, 0.2}}};

/// A job's board and settings, to be loosened.
struct Loosening {
  Board board;
  BoardRunSettings settings;
  std::vector<std::string> changes = {};
  bool shrinksVias = false;
  bool ripsUp = false;

  void lower(double& setting, double to, std::string_view key) {
    if (setting <= to) return;
    setting = to;
    changes.push_back(fmt::format("{}={:g}", key, to));
  }
  void lower(Coord& limit, double to, std::string_view name) {
    if (limit <= geo::fromMillimetres(to)) return;
    limit = geo::fromMillimetres(to);
    changes.push_back(fmt::format("{} at {:g} mm", name, to));
  }
};

using Loosen = std::function<void(Loosening&)>;

void lowerWidth(Loosening& job, double width) {
  job.lower(job.settings.board.minWidth, width, "board.min_width");
  job.lower(job.board.limits.trackWidth, width,
            job.board.limits.assumed ? "specctra.min_width" : "the board's minimum track width");
}

void lowerClearance(Loosening& job, double clearance) {
  for (NetClass& netClass : job.board.classes)
    job.lower(netClass.clearance, clearance, "the clearance of class " + netClass.name);
  if (!job.changes.empty()) job.lower(job.board.limits.clearance, clearance, "the board's minimum clearance");
}

void lowerVias(Loosening& job, double diameter, double drill) {
  job.shrinksVias = true;
  job.lower(job.settings.board.minDrill, drill, "board.min_drill");
  job.lower(job.settings.board.minRing, (diameter - drill) / 2, "board.min_ring");
  job.lower(job.board.limits.viaDiameter, diameter, "the board's minimum via diameter");
  job.lower(job.board.limits.viaDrill, drill, "the board's minimum hole");
  job.lower(job.board.limits.annularWidth, (diameter - drill) / 2, "the board's minimum annular width");
}

void useAllLayers(Loosening& job) {
  if (chosenLayers(job.board, job.settings) == job.board.allLayers()) return;
  job.settings.layers.clear();
  for (Layer& layer : job.board.layers) {
    layer.routable = true;
    job.settings.layers.push_back(layer.name);
  }
  job.changes.push_back(fmt::format("layers={}", fmt::join(job.settings.layers, ",")));
}

/// Each family goes from its loosest change to its mildest.
std::vector<std::vector<Loosen>> families() {
  std::vector<std::vector<Loosen>> all(5);
  for (const double size : trialWidths) {
    all[0].emplace_back([size](Loosening& job) { lowerWidth(job, size); });
    all[1].emplace_back([size](Loosening& job) { lowerClearance(job, size); });
  }
  for (const std::array<double, 2>& via : trialVias)
    all[2].emplace_back([via](Loosening& job) { lowerVias(job, via[0], via[1]); });
  all[3].emplace_back([](Loosening& job) {
    job.ripsUp = true;
    if (!std::exchange(job.settings.board.viaInPad, true)) job.changes.emplace_back("board.via_in_pad=true");
  });
  all[4].emplace_back(useAllLayers);
  return all;
}

/// For each connection, whether a trial makes it.
std::vector<bool> madeUnder(const Loosening& loosened, const Wiring& routed,
                            const std::vector<OpenConnection>& open, const Monitor& monitor) {
  const BoardJob job(loosened.board, loosened.settings, nullptr);
  const Rules rules = job.rules(false);
  Monitor own = Monitor::within(monitor);
  BoardRouter router(job, rules, own);
  RoutingState state{routed, {}, open};
  Pass pass = joiningPass();
  if (loosened.shrinksVias) pass.neckDownScope = NeckDownScope::AllInCongestion;
  router.join(state, pass);
  // Tracks that knew nothing of a via in the pad may lie just where it would go.
  pass.ripUp = RipUp::AllButPairs;
  if (loosened.ripsUp) router.join(state, pass);
  const Connectivity joined = findConnectivity(job.board, state.wiring);
  std::vector<bool> made;
  for (const auto& connection : open) {
    const auto [from, to] = connection.pads;
    made.push_back(from != noPad && to != noPad
                       ? joined.groupOfPad[from] == joined.groupOfPad[to]
                       : std::ranges::count(state.open, connection.net, &OpenConnection::net) == 0);
  }
  return made;
}

}  // namespace

void tryRemedies(const BoardJob& job, const Wiring& routed, std::vector<OpenConnection>& open,
                 const Monitor& monitor) {
  if (open.empty() || open.size() > mostConnectionsToTry) return;
  std::vector<std::vector<std::string>> helps(open.size());
  for (const std::vector<Loosen>& family : families()) {
    std::vector<std::string> mildest(open.size());
    for (const Loosen& loosen : family) {
      Loosening loosened{job.design, job.settings};
      loosen(loosened);
      if (loosened.changes.empty() || monitor.stopped()) break;
      const std::vector<bool> made = madeUnder(loosened, routed, open, monitor);
      if (std::ranges::count(made, true) == 0) break;
      for (std::size_t i = 0; i < open.size(); ++i)
        if (made[i]) mildest[i] = listOf(loosened.changes, SIZE_MAX);
    }
    for (std::size_t i = 0; i < open.size(); ++i)
      if (!mildest[i].empty()) helps[i].push_back(std::move(mildest[i]));
  }
  for (std::size_t i = 0; i < open.size(); ++i) {
    std::string tried;
    for (const std::string& help : helps[i])
      tried += (tried.empty() ? "A trial made it with " : "; or with ") + help;
    if (tried.empty()) continue;
    // What explains a wall of solder mask, or a neck, stays.
    open[i].remedy = open[i].remedyIsGeneral ? tried : open[i].remedy + ". " + tried;
  }
}

}  // namespace tollway::pcb
