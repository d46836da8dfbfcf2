#include "engine/model/routing.hpp"

namespace tollway {

Routing::Routing(const Fabric& fabric, std::span<const std::uint16_t> districts)
    : fabric_(fabric),
      districts_(districts),
      ledger_(fabric),
      routes_(fabric.facts().nets),
      state_(routes_.size(), State::Unrouted) {}

void Routing::assign(NetId net, Route route) {
  auto& [before, after] = scratch_;
  footprintsOfMove(net, route, before, after);
  ledger_.lift(before);
  ledger_.place(after);
  exchange(net, route);
}

void Routing::keep(NetId net, Route route) {
  assign(net, std::move(route));
  state_[idx(net)] = State::Kept;
  keepsAny_ = true;
}

void Routing::lock(NetId net, Route route) {
  assign(net, std::move(route));
  state_[idx(net)] = State::Locked;
}

void Routing::exchange(NetId net, Route& route) {
  Route& held = routes_[idx(net)];
  cost_ += route.cost - held.cost;
  open_ += route.open - held.open;
  std::swap(held, route);
  state_[idx(net)] = State::Free;
}

void Routing::footprintsOfMove(NetId net, const Route& next, Footprint& before, Footprint& after) const {
  for (Footprint* footprint : {&before, &after}) {
    footprint->uses.clear();
    footprint->shadows.clear();
  }
  if (routed(net)) fabric_.uses(net, route(net), before.uses);
  fabric_.uses(net, next, after.uses);
  if (!facts().castsShadows) return;
  if (routed(net))
    fabric_.changedShadows(net, route(net), next, before.shadows, after.shadows);
  else
    fabric_.shadows(net, next, after.shadows);
}

Progress Routing::progress() const {
  return {.totalOverflow = ledger_.totalOverflow(),
          .maxOverflow = ledger_.maxOverflow(),
          .cost = static_cast<double>(cost_) / facts().costPerLength};
}

}  // namespace tollway
