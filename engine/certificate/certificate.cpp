#include "engine/certificate/certificate.hpp"

#include <cmath>

namespace tollway {

double Certificate::unitsOf(double length, double scale) {
  const double units = length * scale;
  const double nearest = std::round(units);
  return nearest - units <= units * 0x1p-51 ? nearest : std::floor(units);
}

}  // namespace tollway
