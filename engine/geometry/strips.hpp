#pragma once

#include <functional>
#include <vector>

#include "engine/geometry/shape.hpp"

namespace tollway::geo {

using Rings = std::vector<Ring>;
using RingOperation = std::function<Rings(const Rings&, const Rings&)>;

/// Applies an operation to two sets of rings, in upright strips if they are large, and joins the results. A
/// sweep line's time grows with the corners times the sides that it crosses, and in a strip it crosses few.
/// The result at any place must depend only on what lies within `reach` of it.
Rings inStrips(const Rings& first, const Rings& second, Coord reach, const RingOperation& operation);

}  // namespace tollway::geo
