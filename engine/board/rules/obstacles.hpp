#pragma once

#include <vector>

#include "engine/board/rules/rules.hpp"
#include "engine/geometry/box_index.hpp"
#include "engine/geometry/polygon_index.hpp"

namespace tollway::pcb {

/// Everything on a board that a track or via must respect, indexed by place, with exact tests.
/// Tests may run in parallel while nothing is added or removed. The rules must outlive it.
class Obstacles {
 public:
  /// The board's fixed items and `wiring`. Pass Board::wiring to include what the file holds.
  explicit Obstacles(const Rules& rules, const Wiring& wiring = {});

  const Rules& rules() const { return *rules_; }
  /// Every item ever added. One that was removed has no layers.
  const std::vector<Item>& items() const { return items_; }

  /// `index` is the caller's name for it, such as its position in a wiring.
  void add(const auto& trackOrVia, int index) { insert(itemsOf(trackOrVia, index)); }
  void remove(const auto& trackOrVia, int index) { erase(itemsOf(trackOrVia, index)); }

  /// Whether `test(item)` holds for an item on one of `layers` whose bounds meet `box`.
  template <typename Test>
  bool any(const Box& box, LayerMask layers, Test test) const {
    return index_.any(
        box, [&](int id) { return (items_[id].layers & layers) != 0 && test(items_[id]); });
  }
  /// Calls `visit(item)` for each item on one of `layers` whose bounds meet `box`.
  template <typename Visit>
  void forEach(const Box& box, LayerMask layers, Visit visit) const {
    index_.forEach(
        box,
        [&](int id) {
          if ((items_[id].layers & layers) != 0) visit(items_[id]);
        });
  }

  /// An item that this one is too close to, with `margin` added to each clearance, or null.
  const Item* blocker(const Item& item, Coord margin = 0) const;
  /// Whether it is on the board, allowed there, and clear of everything. Custom rules make its sizes count
  /// too.
  bool fits(const auto& trackOrVia, Coord margin = 0) const { return allFit(itemsOf(trackOrVia), margin); }
  /// True everywhere if the board has no outline.
  bool onBoard(Point p) const;

 private:
  void insert(std::vector<Item> items);
  void erase(const std::vector<Item>& items);
  bool allFit(const std::vector<Item>& items, Coord margin) const;

  const Rules* rules_;
  std::vector<Item> items_;
  geo::BoxIndex index_;
  geo::PolygonIndex outline_;
};

}  // namespace tollway::pcb
