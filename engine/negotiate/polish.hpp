#pragma once

#include "engine/negotiate/negotiate.hpp"

namespace tollway {

/// With capacities hard and prices gone, takes back every detour and via that can go. Overflow never rises.
void polish(Negotiator& negotiator, const Plan& plan);

}  // namespace tollway
