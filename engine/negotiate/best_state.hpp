#pragma once

#include <optional>
#include <tuple>
#include <vector>

#include "engine/model/routing.hpp"

namespace tollway {

/// The best routing seen, held as the routes that have changed since.
class BestState {
 public:
  /// Open connections, total overflow, highest overflow, cost. Less is better, in that order.
  using Score = std::tuple<std::int64_t, std::int64_t, std::int64_t, Cost>;

  explicit BestState(std::size_t nets) : changed_(nets) {}

  /// The net has just given up `old`, which this may take.
  void noteChange(NetId net, Route& old);
  /// The present routing has this score.
  void consider(const Score& score);
  /// Returns whether anything changed.
  bool restore(Routing& routing);

 private:
  void forgetChanges();

  std::optional<Score> score_;
  std::vector<bool> changed_;
  std::vector<std::pair<NetId, Route>> undo_;
};

}  // namespace tollway
