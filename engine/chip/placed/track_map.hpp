#pragma once

#include <cstdint>
#include <vector>

#include "engine/chip/data/gcell_grid.hpp"

namespace tollway {

/// Which tracks of one layer are blocked, in each of some stretches along them.
class TrackMap {
 public:
  /// A closed range of coordinates along the tracks. It may be a single one.
  struct TrackStretch {
    Dbu from, to;
  };
  enum class SignalPins : std::uint8_t { Block, LeaveFree };

  /// `stretches` are in rising order, and `rows` are the gcells' borders across the tracks.
  TrackMap(const PlacedChip& design, int layer, const GcellLines& rows, std::vector<TrackStretch> stretches,
           SignalPins pins);

  int tracksIn(int row) const { return firstTracks_[row + 1] - firstTracks_[row]; }
  /// Of the row's tracks, those that are free in the stretch.
  int freeIn(int row, std::size_t stretch) const;
  /// For each i, the row's tracks that are free in both stretch 2i and stretch 2i + 1.
  void countFreeInPairs(int row, std::vector<Amount>& counts) const;

 private:
  void block(const PlacedChip::FixedMetal& metal);

  const PlacedChip::Layer& layer_;
  std::vector<TrackStretch> stretches_;
  std::vector<int> firstTracks_;  // by row, and one more
  std::size_t words_;
  std::vector<std::uint64_t> blocked_;  // by track, a bit for each stretch
};

}  // namespace tollway
