#include "engine/model/routing.hpp"

namespace tollway {

Routing::Routing(const Fabric& fabric, std::span<const std::uint16_t> districts)
    : fabric_(fabric),
      districts_(districts),
      ledger_(fabric),
      routes_(fabric.facts().nets),
      state_(routes_.size(), State::Unrouted) {}

void Routing::assign(NetId net, Route route) {
  if (routed(net)) {
    footprintOf(net, routes_[idx(net)], scratch_);
    ledger_.lift(scratch_);
  }
  footprintOf(net, route, scratch_);
  ledger_.place(scratch_);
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

void Routing::footprintOf(NetId net, const Route& route, Footprint& footprint) const {
  footprint.uses.clear();
  footprint.shadows.clear();
  fabric_.uses(net, route, footprint.uses);
  if (facts().castsShadows) fabric_.shadows(net, route, footprint.shadows);
}

Progress Routing::progress() const {
  return {.totalOverflow = ledger_.totalOverflow(),
          .maxOverflow = ledger_.maxOverflow(),
          .cost = static_cast<double>(cost_) / facts().costPerLength};
}

}  // namespace tollway
