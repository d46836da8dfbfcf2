#include "engine/flow/prove.hpp"

namespace tollway {

void prove(const Chip&, const Routing&, const Settings&, Monitor&, Outcome&) {}
void prove(const Graph&, const Routing&, const Settings&, Monitor&, Outcome&) {}

}  // namespace tollway
