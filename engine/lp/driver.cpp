#include "engine/lp/driver.hpp"

#include <algorithm>
#include <array>

#include "engine/base/error.hpp"
#include "engine/base/words.hpp"
#include "engine/lp/behjat.hpp"
#include "engine/lp/candidates.hpp"
#include "engine/lp/column_generation.hpp"
#include "engine/lp/liu.hpp"
#include "engine/lp/model_exchange.hpp"

namespace tollway {
namespace {

constexpr std::string_view columnGeneration = "column-generation";
constexpr std::array<std::pair<std::string_view, lp::BehjatModel>, 4> behjatModels{
    {{"lp-wirelength", lp::BehjatModel::Wirelength},
     {"lp-congestion", lp::BehjatModel::Congestion},
     {"lp-penalty", lp::BehjatModel::Penalty},
     {"lp-combined", lp::BehjatModel::Combined}}};

/// In steps. A dual that is held at m says only that the candidates do not fit, and as a price it would send
/// every net on a detour.
constexpr double highestStartingPrice = 2;

bool isBehjats(std::string_view method) {
  return std::ranges::any_of(
      behjatModels, [&](const auto& model) { return model.first == method; });
}

lp::SolveContext lpContextOf(const RunSettings& settings, const LpSettings& own, Monitor& monitor) {
  lp::SolveContext context{monitor, own, static_cast<std::uint64_t>(settings.seed)};
  context.newSolver();  // a missing solver is refused before any work is done for it
  return context;
}

lp::SelectionSpec selectionSpecOf(const lp::TreePool& pool, const RunSettings& settings,
                                  const LpSettings& own) {
  // On a graph of uneven lengths, overflow must still cost more than the long way round.
  const double step = std::max(1.0, pool.steps(pool.fabric().facts().maxStepCost));
  lp::SelectionSpec spec{.dropIdleRows = own.dropRows};
  std::vector<double>& weights = spec.overflowWeights;
  weights.assign(pool.resourceCount(), own.overflowWeight * step);
  if (own.edgeWeights == "congestion") {
    const lp::ExpectedLoad demand(pool);
    for (std::size_t r = 0; r < weights.size(); ++r)
      weights[r] *= std::max(1.0, demand.expected[r] / std::max(1.0, pool.tracks(pool.capacity(r))));
  }
  for (std::uint32_t r = 0; r < weights.size() && !settings.overflowWeights.empty(); ++r) {
    const std::string name = pool.fabric().resourceName(ResourceId{r});
    weights[r] = longestMatch(settings.overflowWeights, name).value_or(weights[r]);
  }
  return spec;
}

lp::ColumnParams columnParamsOf(const RunSettings& settings, const LpSettings& own) {
  constexpr std::array warmRounds{10, 25, 50};  // by effort
  constexpr std::array solverRounds{10, 30, 100};
  constexpr std::array diveSteps{20, 60, 150};
  const auto effort = static_cast<std::size_t>(settings.effort);
  return {.warmRounds = static_cast<int>(own.warmRounds.value_or(warmRounds[effort])),
          .rounds = static_cast<int>(own.rounds.value_or(solverRounds[effort])),
          .diveSteps = static_cast<int>(own.diveSteps.value_or(diveSteps[effort]))};
}

lp::Selected selectAmongCandidates(lp::TreePool& pool, const RunSettings& settings,
                                   const lp::SolveContext& context) {
  const lp::SelectionSpec spec = selectionSpecOf(pool, settings, context.settings);
  for (const auto& [name, model] : behjatModels)
    if (name == settings.method) return lp::solveBehjat(pool, model, spec, context);

  if (settings.method == "lp-rounding") return lp::solveByRounding(pool, spec, context);
  if (settings.method == "lp-unimodular") return lp::solveUnimodular(pool, spec, context);
  return lp::solveBounded(pool, spec, context);
}

}  // namespace

std::vector<std::string> lpMethodNames() {
  std::vector<std::string> names;
  names.reserve(behjatModels.size());
  for (const auto& model : behjatModels) names.emplace_back(model.first);
  names.insert(names.end(), {"lp-rounding", "lp-unimodular", "lp-bounded", std::string(columnGeneration)});
  return names;
}

std::string lpSolverName(std::string_view backEnd) {
  const auto solver = lp::makeSolver(backEnd);
  return solver ? solver->name() : "none";
}

bool lpMethodWantsRepair(const RunSettings& settings, const LpSettings& own) {
  return own.repair == "always" || (own.repair == "auto" && settings.method == columnGeneration);
}

void runLpMethod(Routing& routing, const RunSettings& settings, const LpSettings& own, Monitor& monitor,
                 Outcome& outcome) {
  if (!own.solution.empty() && !own.solved)
    throw Error("lp.solution names a file, but `lp.solved` does not hold it");
  Monitor method = Monitor::within(monitor);
  lp::SolveContext context = lpContextOf(settings, own, own.solved ? method : monitor);
  if (monitor.stopped()) return;
  lp::TreePool pool(routing, true);
  // All but Behjat's weights are lengths, in steps.
  const double scale = isBehjats(settings.method) ? 1 : pool.length(1);
  lp::ModelExchange exchange(pool, own, scale, method);
  if (!own.mps.empty() || own.solved || settings.details) context.watcher = &exchange;
  lp::Selected selected;
  if (settings.method == columnGeneration) {
    monitor.beginPhase("columns");
    selected =
        lp::generateColumns(pool, lp::pricesOf(routing.ledger(), routing.facts()),
                            selectionSpecOf(pool, settings, own), columnParamsOf(settings, own), context);
  } else {
    monitor.beginPhase("candidates");
    lp::makeCandidates(pool, context);
    monitor.beginPhase("lp");
    selected = selectAmongCandidates(pool, settings, context);
  }
  if (selected.lpValue) *selected.lpValue *= scale;
  if (own.solved && !monitor.stopped()) selected = exchange.roundSolution(context.rounding());
  if (!own.mps.empty() || settings.details) exchange.write(outcome, settings.details);

  outcome.lpValue = selected.lpValue;
  outcome.fractionalNets = selected.fractionalNets;
  outcome.counters["candidate_trees"] = static_cast<double>(pool.treeCount());
  outcome.warnings.insert(outcome.warnings.end(), selected.warnings.begin(), selected.warnings.end());
  lp::setPrices(routing.ledger(), routing.facts(), selected.prices);
  lp::adopt(pool, selected, routing);
  monitor.report(routing.progress());
}

void lowerPricesForRepair(Routing& routing, const RunSettings& settings) {
  if (settings.method == columnGeneration) return;  // its trees could go round, so its prices are true ones
  lp::Prices prices = lp::pricesOf(routing.ledger(), routing.facts());
  for (double& price : prices) price = std::min(price, highestStartingPrice);
  lp::setPrices(routing.ledger(), routing.facts(), prices);
}

void noteLpSettings(const RunSettings& settings, const LpSettings& own, SettingsUsed& used) {
  const std::string& method = settings.method;
  const bool isLp = std::ranges::count(lpMethodNames(), method) > 0;
  used.add({"lp.solver", "lp.algorithm", "lp.drop_rows", "lp.overflow_weight", "lp.edge_weights",
            "price.overflow_weights"});
  if (method != columnGeneration) used.add({"lp.shortest_trees", "lp.extra_trees", "lp.detour"});
  if (!isLp) return;
  used.add({"lp.mps", "lp.solution", "lp.repair"});
  if (!own.mps.empty()) used.add({"lp.mps_integer"});
  if (isBehjats(method) || method == "lp-rounding" || own.solved) used.add({"lp.rounding"});
  if (used.has("lp.rounding") && own.rounding == "randomised") used.add({"lp.trials"});
  if (method == "lp-penalty" || method == "lp-combined")
    used.add({"lp.length_weight", "lp.bend_weight", "lp.congestion_weight"});
  if (method == "lp-combined") used.add({"lp.peak_weight"});
  if (method == "lp-unimodular" || method == "lp-bounded") used.add({"lp.reuse_duals", "lp.ties"});
  if (method == "lp-bounded") used.add({"lp.rule"});
  if (method != columnGeneration) return;
  const lp::ColumnParams params = columnParamsOf(settings, own);
  used.numbers.insert({{"lp.warm_rounds", params.warmRounds},
                       {"lp.rounds", params.rounds},
                       {"lp.dive_steps", params.diveSteps}});
  used.add({"lp.finish"});
  if (own.finish == "integer") used.add({"lp.node_limit"});
}

void startPricesFromLp(Routing& routing, const RunSettings& settings, const LpSettings& own,
                       Monitor& monitor) {
  if (!own.startPrices) return;
  lp::SolveContext context = lpContextOf(settings, own, monitor);
  context.settings.rounding = "largest";  // only the prices are used
  lp::TreePool pool(routing, true);
  lp::makeCandidates(pool, context);
  lp::SelectionSpec spec = selectionSpecOf(pool, settings, own);
  for (double& weight : spec.overflowWeights) weight = std::min(weight, highestStartingPrice);
  lp::setPrices(routing.ledger(), routing.facts(), lp::solveByRounding(pool, spec, context).prices);
}

}  // namespace tollway
