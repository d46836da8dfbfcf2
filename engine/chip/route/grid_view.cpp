#include "engine/chip/route/grid_view.hpp"

namespace tollway {

void GridView::open(const Tolls& tolls, Amount width, std::span<const Tile> pins,
                    std::span<const StepId> route, bool placed, int margin) {
  tolls_ = &tolls;
  wire_ = tolls.weights().wire * tileCost;
  via_ = tolls.weights().via * grid_.viaCost;
  outside_ = tolls.weights().outside;
  for (int l = 0; l < layerCount_; ++l) {
    const Grid::WireLayer& layer = grid_.layers[l];
    layers_[l] = {tolls.demand(layer.use(width)), layer.alongX, layer.alongY};
  }

  SearchBox box;
  for (const Tile pin : pins) box.add({pin.x, pin.x, pin.y, pin.y});
  decoded_.resize(route.size());
  for (std::size_t i = 0; i < route.size(); ++i) {
    const auto [tile, axis] = decoded_[i] = decode_(route[i]);
    box.add({tile.x, tile.x + (axis == Axis::X), tile.y, tile.y + (axis == Axis::Y)});
  }
  frame(box, margin);

  for (const std::uint32_t step : route_) owned_[step >> 2] = 0;
  if (owned_.size() < nodeCount()) owned_.resize(nodeCount());
  route_.resize(route.size());
  for (std::size_t i = 0; i < route.size(); ++i) {
    const auto [tile, axis] = decoded_[i];
    route_[i] = stepFrom(nodeAt(tile.x, tile.y, tile.layer), axis);
    if (placed) owned_[route_[i] >> 2] |= 1U << static_cast<int>(axis);
  }
  pins_.clear();
  pinBox_ = {};
  for (const Tile pin : pins) {
    pins_.push_back(nodeAt(pin.x, pin.y, pin.layer));
    pinBox_.add(placeOf(pins_.back()));
  }
}

void GridView::frame(const SearchBox& box, int margin) {
  left_ = std::max(0, box.x0 - margin);
  low_ = std::max(0, box.y0 - margin);
  lastX_ = std::min(grid_.columns - 1, box.x1 + margin) - left_;
  lastY_ = std::min(grid_.rows - 1, box.y1 + margin) - low_;
  corner_ = low_ * columns_ + left_;
  xBits_ = std::bit_width(static_cast<std::uint32_t>(lastX_));
  planeBits_ = xBits_ + std::bit_width(static_cast<std::uint32_t>(lastY_));
  strides_ = {1, 1U << xBits_, 1U << planeBits_, 0};
}

Charge GridView::viaCharge(std::uint32_t node) const {
  Amount own = 0;
  for (int layer = 0; layer < layerCount_; ++layer) own += owned_[onLayer(node, layer)] >> 2;
  const ResourceId allowance{2 * nodes_ + gridNode(onLayer(node, 0))};
  // The net's other vias here may stay, so only one of its own is taken to be free.
  own = std::min(own, 1);
  return {via_, tolls_->toll(allowance, tolls_->demand(1), own), tolls_->blames(allowance, 1, own)};
}

}  // namespace tollway
