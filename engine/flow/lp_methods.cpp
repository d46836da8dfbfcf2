#include "engine/flow/lp_methods.hpp"

#include "engine/lp/solver.hpp"

namespace tollway {

std::vector<std::string> lpMethodNames() { return {}; }
std::string lpSolverName() { return lp::solverInUse(); }
void runLpMethod(Routing&, const Settings&, Monitor&, Outcome&) {}
void startPricesFromLp(Routing&, const Settings&, Monitor&) {}

}  // namespace tollway
