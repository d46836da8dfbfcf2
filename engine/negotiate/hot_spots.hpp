#pragma once

#include <vector>

#include "engine/model/routing.hpp"

namespace tollway {

struct BusyResource {
  ResourceId resource;
  std::vector<NetId> nets;
};

/// The resources with the most overflow, and after them those with the highest price, with their nets.
std::vector<BusyResource> busiestResources(const Routing& routing, std::size_t most);

}  // namespace tollway
