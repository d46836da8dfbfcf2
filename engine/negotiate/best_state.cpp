#include "engine/negotiate/best_state.hpp"

namespace tollway {

void BestState::noteChange(NetId net, Route& old) {
  if (!score_ || changed_[idx(net)]) return;
  changed_[idx(net)] = true;
  undo_.emplace_back(net, std::move(old));
}

void BestState::consider(const Score& score) {
  if (score_ && *score_ < score) return;
  score_ = score;
  forgetChanges();
}

bool BestState::restore(Routing& routing) {
  const bool any = !undo_.empty();
  for (auto& [net, route] : undo_) routing.assign(net, std::move(route));
  forgetChanges();
  return any;
}

void BestState::forgetChanges() {
  for (const auto& change : undo_) changed_[idx(change.first)] = false;
  undo_.clear();
}

}  // namespace tollway
