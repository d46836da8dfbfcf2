#include "engine/board/rules/obstacles.hpp"

namespace tollway::pcb {
namespace {

/// Room in the index for the wiring to come, per fixed item.
constexpr std::size_t cellsPerFixedItem = 2;

}  // namespace

Obstacles::Obstacles(const Rules& rules, const Wiring& wiring)
    : rules_(&rules), outline_(rules.board().outline) {
  std::vector<Item> fixed = fixedItems(rules.board());
  index_ = geo::BoxIndex(boundsOf(rules.board()), cellsPerFixedItem * fixed.size());
  insert(std::move(fixed));
  insert(itemsOf(wiring));
}

void Obstacles::insert(std::vector<Item> items) {
  for (Item& item : items) {
    index_.insert(static_cast<int>(items_.size()), geo::boundsOf(item.shape));
    items_.push_back(std::move(item));
  }
}

void Obstacles::erase(const std::vector<Item>& items) {
  for (const Item& item : items) {
    const Box box = geo::boundsOf(item.shape);
    int found = none;
    if (index_.any(box, [&](int id) {
          found = id;
          const Item& held = items_[id];
          return held.kind == item.kind && held.index == item.index && held.net == item.net &&
                 held.layers == item.layers && held.shape == item.shape;
        })) {
      index_.erase(found, box);
      items_[found].layers = 0;
    }
  }
}

const Item* Obstacles::blocker(const Item& item, Coord margin) const {
  const Box near = geo::boundsOf(item.shape).grown(rules_->maxClearance() + std::max<Coord>(margin, 0));
  const Item* found = nullptr;
  any(near, item.layers, [&](const Item& other) {
    const Coord gap = rules_->clearance(item, other);
    if (gap != unconstrained && geo::closerThan(other.shape, item.shape, gap + margin)) found = &other;
    return found != nullptr;
  });
  return found;
}

bool Obstacles::allFit(const std::vector<Item>& items, Coord margin) const {
  const Item& first = items.front();  // which speaks for a whole arc or via
  if (rules_->disallows(first) || (rules_->book() != nullptr && !rules_->hasLegalSize(first))) return false;
  return std::ranges::none_of(items, [&](const Item& item) { return blocker(item, margin) != nullptr; }) &&
         onBoard(items.front().shape.core.front());
}

bool Obstacles::onBoard(Point p) const { return outline_.bounds().empty() || outline_.contains(p); }

}  // namespace tollway::pcb
