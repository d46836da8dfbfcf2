#include "engine/board/intent/currents.hpp"

#include <cmath>
#include <numbers>

namespace tollway::pcb {
namespace {

constexpr Coord currentWidthGrain = 10 * geo::micrometre;

/// In square nanometres. The curve is I = 0.048 rise^0.44 area^0.725, for an area in square mils.
double crossSectionFor(double amperes, double rise) {
  constexpr double mil = 25'400;
  return std::pow(amperes / (0.048 * std::pow(rise, 0.44)), 1 / 0.725) * mil * mil;
}

}  // namespace

Coord widthForCurrent(double amperes, double rise, Coord thickness) {
  const double grains = crossSectionFor(amperes, rise) / geo::real(thickness) / geo::real(currentWidthGrain);
  return geo::nearest(std::ceil(grains)) * currentWidthGrain;
}

int viasForCurrent(double amperes, double rise, Coord drill) {
  const double barrel = std::numbers::pi * geo::real(drill) * geo::real(viaPlating);
  return static_cast<int>(std::ceil(crossSectionFor(amperes, rise) / barrel));
}

}  // namespace tollway::pcb
