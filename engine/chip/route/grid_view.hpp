#pragma once

#include <array>
#include <bit>
#include <span>
#include <vector>

#include "engine/base/limits.hpp"
#include "engine/chip/route/grid.hpp"
#include "engine/model/tolls.hpp"
#include "engine/search/view.hpp"

namespace tollway {

/// A window on the grid, as one net sees it. A node is x, y and layer packed into bits, and a step is a node
/// and an axis, so scratch space grows with the window and not with the grid.
class GridView {
 public:
  static constexpr bool chargesNodes = false;
  static constexpr bool evenSteps = true;

  explicit GridView(const Grid& grid)
      : grid_(grid),
        decode_(grid),
        plane_(grid.plane()),
        nodes_(grid.nodeCount()),
        columns_(grid.columns),
        layerCount_(grid.layerCount()) {}

  /// Frames the pins and the route, with a margin. If `placed`, the route is the net's load in the ledger.
  void open(const Tolls& tolls, Amount width, std::span<const Tile> pins, std::span<const StepId> route,
            bool placed, int margin);

  const std::vector<std::uint32_t>& pinNodes() const { return pins_; }
  const std::vector<std::uint32_t>& routeSteps() const { return route_; }

  std::uint32_t nodeAt(int x, int y, int layer) const {
    return (x - left_) | (y - low_) << xBits_ | layer << planeBits_;
  }
  std::uint32_t onLayer(std::uint32_t node, int layer) const {
    return (node & ((1U << planeBits_) - 1)) | layer << planeBits_;
  }
  static std::uint32_t stepFrom(std::uint32_t node, Axis axis) {
    return node << 2 | static_cast<std::uint32_t>(axis);
  }
  static Axis axisOf(std::uint32_t step) { return static_cast<Axis>(step & 3); }
  int layerOf(std::uint32_t node) const { return static_cast<int>(node >> planeBits_); }
  StepId gridStep(std::uint32_t step) const { return StepId{(step & 3) * nodes_ + gridNode(step >> 2)}; }

  std::uint32_t nodeCount() const { return static_cast<std::uint32_t>(layerCount_) << planeBits_; }
  std::pair<std::uint32_t, std::uint32_t> ends(std::uint32_t step) const {
    return {step >> 2, (step >> 2) + strides_[step & 3]};
  }
  SearchBox placeOf(std::uint32_t node) const {
    const int x = xOf(node), y = yOf(node), z = layerOf(node);
    return {x, x, y, y, z, z};
  }
  SearchBox everywhere() const { return {0, lastX_, 0, lastY_, 0, layerCount_ - 1}; }
  Cost planarCost(int distance) const { return wire_ * distance; }
  Charge nodeCharge(std::uint32_t /*node*/) const { return {}; }

  Charge stepCharge(std::uint32_t step) const {
    const std::uint32_t node = step >> 2;
    if (axisOf(step) == Axis::Z) return grid_.viaLimit ? viaCharge(node) : Charge{via_};
    const ResourceId resource{idx(gridStep(step))};
    const Tolls::Demand& demand = layers_[layerOf(node)].demand;
    const Amount own = (owned_[node] >> (step & 3) & 1) * demand.amount;
    return {wire_ + outsideCost(node), tolls_->toll(resource, demand, own),
            tolls_->blames(resource, demand.amount, own)};
  }

  [[gnu::always_inline]] Cost estimate(std::uint32_t node, const SearchBox& goal) const {
    const int x = xOf(node), y = yOf(node);
    const int dx = std::max(std::max(goal.x0 - x, x - goal.x1), 0),
              dy = std::max(std::max(goal.y0 - y, y - goal.y1), 0);
    if (layerCount_ == 1) return wire_ * (dx + dy);
    return wire_ * (dx + dy) +
           via_ * grid_.fewestVias(goal.z0, goal.z1)[4 * layerOf(node) + (dx > 0) + 2 * (dy > 0)];
  }

  template <class Visit>
  [[gnu::always_inline]] void forEachArc(std::uint32_t node, Visit visit) const {
    const int x = xOf(node), y = yOf(node), z = layerOf(node);
    const LayerDemand& layer = layers_[z];
    const std::uint32_t at = gridNode(node), up = strides_[1];
    const auto wire = [&](std::uint32_t next, std::uint32_t from, std::uint32_t axis, std::uint32_t edge)
        __attribute__((always_inline)) {
      const Amount own = (owned_[from] >> axis & 1) * layer.demand.amount;
      visit(next, from << 2 | axis,
            wire_ + outsideCost(from) + tolls_->toll(ResourceId{edge}, layer.demand, own));
    };
    if (z > 0) visit(node - strides_[2], stepFrom(node - strides_[2], Axis::Z), viaArcCost(node));
    if (z + 1 < layerCount_) visit(node + strides_[2], stepFrom(node, Axis::Z), viaArcCost(node));
    if (layer.alongX) {
      if (x > 0) wire(node - 1, node - 1, 0, at - 1);
      if (x < lastX_) wire(node + 1, node, 0, at);
    }
    if (layer.alongY) {
      if (y > 0) wire(node - up, node - up, 1, nodes_ + at - columns_);
      if (y < lastY_) wire(node + up, node, 1, nodes_ + at);
    }
  }

 private:
  struct LayerDemand {
    Tolls::Demand demand;
    bool alongX = false, alongY = false;
  };

  int xOf(std::uint32_t node) const { return static_cast<int>(node & (strides_[1] - 1)); }
  int yOf(std::uint32_t node) const { return static_cast<int>((node & (strides_[2] - 1)) >> xBits_); }
  std::uint32_t gridNode(std::uint32_t node) const {
    return corner_ + layerOf(node) * plane_ + yOf(node) * columns_ + xOf(node);
  }
  Cost outsideCost(std::uint32_t node) const {
    if (outside_ == 0) [[likely]]
      return 0;
    return placeOf(node).within(pinBox_, 0) ? 0 : outside_;
  }
  Cost viaArcCost(std::uint32_t node) const { return grid_.viaLimit ? via_ + viaCharge(node).toll : via_; }
  Charge viaCharge(std::uint32_t node) const;
  void frame(const SearchBox& box, int margin);

  const Grid& grid_;
  StepDecoder decode_;
  std::uint32_t plane_, nodes_, columns_;
  int layerCount_;

  const Tolls* tolls_ = nullptr;
  Cost wire_ = 0, via_ = 0, outside_ = 0;
  std::array<LayerDemand, limits::layers> layers_;
  int left_ = 0, low_ = 0, lastX_ = 0, lastY_ = 0;
  std::uint32_t corner_ = 0, xBits_ = 0, planeBits_ = 0;
  std::array<std::uint32_t, 4> strides_{};
  SearchBox pinBox_;
  std::vector<std::uint32_t> pins_, route_;
  std::vector<std::pair<Tile, Axis>> decoded_;
  std::vector<std::uint8_t> owned_;  // by node: a bit for each axis along which the net has a step
};

}  // namespace tollway
