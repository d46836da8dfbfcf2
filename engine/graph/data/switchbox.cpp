#include "engine/graph/data/switchbox.hpp"

#include <algorithm>

#include "engine/base/validation.hpp"
#include "engine/base/vectors.hpp"

namespace tollway {

std::vector<int> Switchbox::netNumbers() const {
  std::vector<int> numbers;
  for (const auto* side : {&top, &bottom, &left, &right})
    numbers.insert(numbers.end(), side->begin(), side->end());
  std::erase(numbers, 0);
  return distinct(std::move(numbers));
}

std::vector<Switchbox::SidePin> Switchbox::pins(int height) const {
  const std::vector<int> numbers = netNumbers();
  std::vector<SidePin> all;
  const auto add = [&](int number, BoxPoint at, bool sideways) {
    if (number == 0) return;
    const auto holds = [&](const std::vector<int>& side, int y) {
      return at.y == y && !side.empty() && side[at.x] != 0 && side[at.x] != number;
    };
    if (sideways && layers > 1 && (holds(top, 0) || holds(bottom, height - 1))) at.layer = 2;
    const auto net = std::ranges::lower_bound(numbers, number) - numbers.begin();
    all.push_back({static_cast<std::uint32_t>(net), at, sideways});
  };
  for (int x = 0; x < std::ssize(top); ++x) add(top[x], {x, 0}, false);
  for (int x = 0; x < std::ssize(bottom); ++x) add(bottom[x], {x, height - 1}, false);
  for (int y = 0; y < std::ssize(left); ++y) add(left[y], {0, y}, true);
  for (int y = 0; y < std::ssize(right); ++y) add(right[y], {columns - 1, y}, true);
  return all;
}

void Switchbox::validate() const {
  const auto require = validator("switchbox");
  require(columns >= 1 && columns <= limits::gridSide && rows >= 0 && rows <= limits::gridSide,
          "its size is out of range");
  require(layers >= 1 && layers <= (model == Model::NodeDisjoint ? limits::layers : 1),
          "its layers are out of range");
  require(std::int64_t{columns} * rows * layers <= maxNodes, "it has too many nodes");
  require(viaCost >= 0 && viaCost <= limits::edgeLength, "its via cost is out of range");
  for (const auto* side : {&top, &bottom, &left, &right}) {
    require(side->empty() || std::ssize(*side) == (side == &top || side == &bottom ? columns : rows),
            "a side's pins do not match its length");
    require(std::ranges::all_of(*side, [](int net) { return net >= 0; }), "a net's number is negative");
  }
}

void Switchbox::validate(const SwitchboxWiring& wiring) const {
  const auto inside = [&](const BoxPoint& p) {
    return p.x >= 0 && p.x < columns && p.y >= 0 && p.y < wiring.rows && p.layer >= 1 && p.layer <= layers;
  };
  const auto fits = [&](const SwitchboxWiring::Segment& s) {
    const int changes = (s.from.x != s.to.x) + (s.from.y != s.to.y) + (s.from.layer != s.to.layer);
    return inside(s.from) && inside(s.to) && changes <= 1;
  };
  const bool rowsFit = isChannel()
                           ? wiring.rows >= 1 && std::int64_t{columns} * wiring.rows * layers <= maxNodes
                           : wiring.rows == rows;
  if (!rowsFit || wiring.routes.size() != netNumbers().size() ||
      !std::ranges::all_of(wiring.routes,
                           [&](const auto& route) { return std::ranges::all_of(route, fits); }))
    throw Error("invalid wiring: it needs a list of straight segments on the grid for each net");
}

}  // namespace tollway
