#include "engine/analog/data/rect_index.hpp"

namespace tollway::layout {

std::vector<NetRect> allMetal(const Layout& layout, const Wiring& wiring) {
  std::vector<NetRect> metal;
  const auto add = [&](const std::vector<Rect>& rects, int net) {
    for (const Rect& rect : rects) metal.push_back({rect, net});
  };
  add(layout.blocks, noNet);
  for (int net = 0; net < layout.netCount(); ++net) {
    add(givenMetal(layout.nets[net]), net);
    if (!wiring.empty()) add(wiring[net].metal(), net);
  }
  return metal;
}

RectIndex indexOf(const Layout& layout, const std::vector<NetRect>& rects) {
  RectIndex index(layout, rects.size());
  for (const NetRect& item : rects) index.insert(item.rect, item.net);
  return index;
}

}  // namespace tollway::layout
