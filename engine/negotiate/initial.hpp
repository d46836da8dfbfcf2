#pragma once

#include "engine/negotiate/negotiate.hpp"

namespace tollway {

/// Gives a first route to every net that has none.
void routeInitially(Negotiator& negotiator, const Plan& plan);

}  // namespace tollway
