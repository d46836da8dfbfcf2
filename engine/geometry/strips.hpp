#pragma once

#include <functional>
#include <mutex>
#include <unordered_map>
#include <vector>

#include "engine/geometry/shape.hpp"

namespace tollway::geo {

using Rings = std::vector<Ring>;

struct RingOperation {
  std::function<Rings(const Rings&, const Rings&)> apply;
  std::uint64_t name;  ///< a hash of all else that the result depends on
  Coord reach = 0;     ///< the result at any place depends only on what lies this near
};

/// The results of recent strips. A pour is filled again after each small change, which leaves most of its
/// strips as they were. Any thread may use it, and it changes no result.
class StripMemo {
 public:
  Rings resultOf(const RingOperation& operation, Rings first, Rings second);

 private:
  using Results = std::unordered_map<std::uint64_t, Rings>;  // by a hash of the operation and its rings

  void keep(std::uint64_t key, Rings result);

  std::mutex mutex_;
  Results newer_, older_;
  std::size_t newerCorners_ = 0;
};

/// Applies an operation to two sets of rings, in upright strips if they are large, and joins the results. A
/// sweep line's time grows with the corners times the sides that it crosses, and in a strip it crosses few.
Rings inStrips(const Rings& first, const Rings& second, const RingOperation& operation, StripMemo* memo);

}  // namespace tollway::geo
