#include "engine/chip/placed/track_map.hpp"

#include <bit>

namespace tollway {

TrackMap::TrackMap(const PlacedChip& design, int layer, const GcellLines& rows,
                   std::vector<TrackStretch> stretches, SignalPins pins)
    : layer_(design.layers[layer]),
      stretches_(std::move(stretches)),
      words_((stretches_.size() + 63) / 64),
      blocked_(words_ * layer_.tracks.size()) {
  for (int row = 0; row <= rows.count(); ++row)
    firstTracks_.push_back(
        static_cast<int>(std::ranges::lower_bound(layer_.tracks, rows[row]) - layer_.tracks.begin()));
  for (const PlacedChip::FixedMetal& metal : design.fixedMetal)
    if (metal.rect.layer == layer) block(metal);

  std::vector<std::vector<PlacedChip::FixedMetal>> byMaster;
  for (const PlacedChip::Master& master : design.masters) {
    std::vector<PlacedChip::FixedMetal>& here = byMaster.emplace_back();
    for (const PlacedChip::FixedMetal& metal : master.obstructions)
      if (metal.rect.layer == layer) here.push_back(metal);
    for (const PlacedChip::MasterPin& pin : master.pins) {
      for (const LayerRect& shape : pin.shapes)
        if (shape.layer == layer && (pin.supply || pins == SignalPins::Block))
          here.push_back({shape, layer_.spacing});
    }
  }
  for (const PlacedChip::Cell& cell : design.cells)
    for (const PlacedChip::FixedMetal& metal : byMaster[cell.master])
      block({cell.transform(metal.rect), metal.spacing});
}

void TrackMap::block(const PlacedChip::FixedMetal& metal) {
  const LayerRect& rect = metal.rect;
  const std::int64_t from = layer_.horizontal ? rect.left : rect.bottom,
                     to = layer_.horizontal ? rect.right : rect.top;
  const std::int64_t low = layer_.horizontal ? rect.bottom : rect.left,
                     high = layer_.horizontal ? rect.top : rect.right;
  const std::int64_t reach = std::int64_t{metal.spacing} + layer_.width / 2;
  const std::size_t first =
      std::ranges::lower_bound(stretches_, from, {}, &TrackStretch::to) - stretches_.begin();
  const std::size_t end =
      std::ranges::upper_bound(stretches_, to, {}, &TrackStretch::from) - stretches_.begin();
  if (first >= end) return;
  for (auto track = std::ranges::upper_bound(layer_.tracks, low - reach);
       track != layer_.tracks.end() && *track < high + reach; ++track) {
    std::uint64_t* bits = &blocked_[(track - layer_.tracks.begin()) * words_];
    for (std::size_t word = first / 64; word <= (end - 1) / 64; ++word) {
      bits[word] |= (word == first / 64 ? UINT64_MAX << first % 64 : UINT64_MAX) &
                    (word == (end - 1) / 64 ? UINT64_MAX >> (63 - (end - 1) % 64) : UINT64_MAX);
    }
  }
}

int TrackMap::freeIn(int row, std::size_t stretch) const {
  int count = tracksIn(row);
  for (int track = firstTracks_[row]; track < firstTracks_[row + 1]; ++track)
    count -= static_cast<int>(blocked_[track * words_ + stretch / 64] >> stretch % 64 & 1);
  return count;
}

void TrackMap::countFreeInPairs(int row, std::vector<Amount>& counts) const {
  constexpr std::uint64_t evenBits = UINT64_MAX / 3;
  counts.assign(stretches_.size() / 2, tracksIn(row));
  for (int track = firstTracks_[row]; track < firstTracks_[row + 1]; ++track) {
    for (std::size_t word = 0; word < words_; ++word) {
      const std::uint64_t bits = blocked_[track * words_ + word];
      for (std::uint64_t pairs = (bits | bits >> 1) & evenBits; pairs != 0; pairs &= pairs - 1)
        --counts[32 * word + std::countr_zero(pairs) / 2];
    }
  }
}

}  // namespace tollway
