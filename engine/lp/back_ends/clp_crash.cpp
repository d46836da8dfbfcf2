#include "engine/lp/back_ends/clp_crash.hpp"

// Idiot.hpp redefines the name of a class that Cbc uses, so the two cannot share a file.
#include <ClpPresolve.hpp>
#include <ClpSimplex.hpp>
#include <Idiot.hpp>
#include <memory>

namespace tollway::lp {
namespace {

/// Passes of Clp's approximate method, which finds the primal simplex method a start near the optimum.
constexpr int crashPasses = 40;
/// Bits of that method's strategy: work on the scaled model, and presolve on the way to a vertex.
constexpr int crashScaled = 32, crashPresolved = 512;
constexpr double presolveTolerance = 1e-8;

/// The approximate method has neither events nor a time limit, but it logs a line after each pass.
class CrashWatch final : public CoinMessageHandler {
 public:
  CrashWatch(Idiot* crash, const std::function<bool()>* stopped) : crash_(crash), stopped_(stopped) {
    setLogLevel(1);
  }
  int print() override {
    if ((*stopped_)()) crash_->setExitInfeasibility(COIN_DBL_MAX);
    return 0;
  }

 private:
  Idiot* crash_;
  const std::function<bool()>* stopped_;
};

void runCrash(ClpSimplex& model, const std::function<bool()>& stopped) {
  const int scaling = model.scalingFlag();
  Idiot crash(model);
  CrashWatch watch(&crash, &stopped);
  crash.setStrategy(crash.getStrategy() | crashScaled | crashPresolved);
  crash.crash(crashPasses, &watch, model.messagesPointer());
  model.scaling(scaling);
}

}  // namespace

bool solveFromCrash(ClpSimplex& model, const std::function<bool()>& stopped) {
  if (!model.statusExists())
    model.allSlackBasis();  // the crash reads the basis without asking if there is one
  ClpPresolve presolve;
  // Null if presolve finds the model infeasible or unbounded. The simplex method then tells which.
  const std::unique_ptr<ClpSimplex> reduced(presolve.presolvedModel(model, presolveTolerance, false));
  if (reduced) {
    reduced->defaultFactorizationFrequency();
    if (reduced->numberRows() > 0) runCrash(*reduced, stopped);
    if (!stopped()) reduced->primal(1);
    if (stopped()) return false;
    presolve.postsolve();
  }
  model.primal(1);
  return true;
}

}  // namespace tollway::lp
