#include "engine/analog/route/notch_fill.hpp"

#include "engine/analog/data/process.hpp"
#include "engine/analog/data/rect_index.hpp"
#include "engine/analog/route/units.hpp"

namespace tollway::layout {
namespace {

/// A fill can leave a smaller notch beside it.
constexpr int maxFillRounds = 6;

class NotchFill {
 public:
  NotchFill(const Layout& layout, const std::vector<bool>& wanted, Wiring& wiring)
      : layout_(layout),
        wiring_(wiring),
        metal_(indexOf(layout, allMetal(layout, wiring))),
        symmetryOf_(heldSymmetries(layout, wanted)) {}

  void mergeCloseVias(int net) {
    std::vector<Rect> kept;
    for (const Rect& via : wiring_[net].vias) {
      const std::optional<ViaRule>& rule = layout_.layers[via.layer].via;
      const auto replaces = [&](const Rect& other) {
        return rule && other.layer == via.layer && closerThan(via.box, other.box, rule->spacing) &&
               join(net, {via.layer, via.box, other.box}) && join(net, {via.layer + 1, via.box, other.box});
      };
      if (std::ranges::none_of(kept, replaces)) kept.push_back(via);
    }
    wiring_[net].vias = std::move(kept);
  }

  /// Returns whether it added any metal.
  bool fill(int net) {
    const std::size_t before = wiring_[net].pads.size();
    for (const Notch& notch : notchesOf(layout_, net, wiring_[net])) join(net, notch);
    return wiring_[net].pads.size() > before;
  }

 private:
  /// Where the two face each other for less than a wire's width, the fill reaches further into one or both,
  /// so as to make no neck.
  bool join(int net, const Notch& notch) {
    const Coord width = layout_.layers[notch.layer].width, grid = layout_.grid;
    const Box gap = boxBetween(notch.first, notch.second), shared = overlapOf(notch.first, notch.second);
    Box hull = notch.first;
    hull.include(notch.second);
    const auto onGrid = [&](const Box& box) {
      return Rect{notch.layer,
                  {{floorToGrid(box.low.x, grid), floorToGrid(box.low.y, grid)},
                   {ceilToGrid(box.high.x, grid), ceilToGrid(box.high.y, grid)}}};
    };
    if (std::max(shared.width(), shared.height()) >= width) return add(net, onGrid(gap));
    if (std::max(shared.width(), shared.height()) > 0 && isBesideMetal(net, notch))
      return add(net, onGrid(gap));
    return add(net, onGrid(overlapOf(gap.grown(width), hull))) ||
           add(net, onGrid(overlapOf(gap.grown((3 * width + 3) / 4), hull)));
  }

  /// Whether a third rectangle joins the two already, along one side of the gap.
  bool isBesideMetal(int net, const Notch& notch) const {
    bool found = false;
    metal_.forEach(notch.layer, boxBetween(notch.first, notch.second), [&](const NetRect& item) {
      const Coord width = layout_.layers[notch.layer].width;
      found = found || (item.net == net && joins(item.rect.box, notch.first, width) &&
                        joins(item.rect.box, notch.second, width));
    });
    return found;
  }

  bool add(int net, const Rect& fill) {
    std::vector<NetRect> fills{{fill, net}};
    if (const Symmetry* pair = symmetryOf_[net])
      fills.push_back({pair->imageOf(fill), pair->first + pair->second - net});
    bool clear = true;
    for (const auto& [rect, owner] : fills) {
      clear = clear && layout_.area.contains(rect.box);
      metal_.forEachClash(rect, owner, layout_.layers[rect.layer].spacing,
                          [&](const NetRect&) { clear = false; });
    }
    for (const auto& [rect, owner] : fills) {
      if (!clear || narrowSide(rect.box) == 0 || std::ranges::count(wiring_[owner].pads, rect) > 0) continue;
      wiring_[owner].pads.push_back(rect);
      metal_.insert(rect, owner);
    }
    return clear;
  }

  const Layout& layout_;
  Wiring& wiring_;
  RectIndex metal_;
  std::vector<const Symmetry*> symmetryOf_;  // by net
};

}  // namespace

void fillNotches(const Layout& layout, const std::vector<bool>& wanted, Wiring& wiring) {
  NotchFill filler(layout, wanted, wiring);
  for (int net = 0; net < layout.netCount(); ++net)
    if (wanted[net]) filler.mergeCloseVias(net);
  bool added = true;
  for (int round = 0; round < maxFillRounds && added; ++round) {
    added = false;
    for (int net = 0; net < layout.netCount(); ++net) added = (wanted[net] && filler.fill(net)) || added;
  }
}

}  // namespace tollway::layout
