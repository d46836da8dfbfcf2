#pragma once

#include <array>
#include <optional>
#include <vector>

#include "engine/analog/data/rect_index.hpp"
#include "engine/base/cost.hpp"

namespace tollway::layout {

/// Van den Akker's costs, and one for leaving a layer's direction.
enum class CostTerm : std::uint8_t {
  metal,     ///< for each pitch of wire
  wrongWay,  ///< more for each pitch against the layer's direction
  corner,
  via,       ///< from this layer up
  crossing,  ///< for passing across another net's wire, on the layer above or below
  block,     ///< for each pitch over or under a block
};
constexpr std::size_t termCount = 6;

/// Sets some costs for part of a layout. Of the rules that apply and give a cost, the last decides.
struct CostRule {
  std::array<std::optional<double>, termCount> values;
  std::vector<bool> layers;  ///< empty for all
  std::vector<bool> nets;    ///< empty for all
  std::optional<Box> region;
};

/// Costs in hundredths.
struct Rates {
  std::array<Cost, termCount> hundredths{};

  Cost operator[](CostTerm term) const { return hundredths[static_cast<std::size_t>(term)]; }
};

/// What wiring costs, in whole numbers of which `unit()` make a cost of 1. Lengths add up exactly, so a wire
/// costs the same in one piece as in many. The layout must outlive this.
class CostModel {
 public:
  /// The first rule must give every cost, everywhere. `wiring`, which may be empty, is there to be crossed.
  CostModel(const Layout& layout, std::vector<CostRule> rules, const Wiring& wiring);

  Cost unit() const { return hundredths * pitch_; }
  /// Changes what there is to cross. Not while another thread asks.
  void replaceWires(int net, const NetWiring& before, const NetWiring& after);

  /// Of a horizontal or vertical wire whose centre line joins the two points.
  Cost wire(int net, int layer, Point a, Point b) const;
  Cost corner(int net, int layer, Point at) const {
    return ratesAt(net, layer, at)[CostTerm::corner] * pitch_;
  }
  Cost via(int net, int layer, Point at) const { return ratesAt(net, layer, at)[CostTerm::via] * pitch_; }

  /// The range of a net's costs on a layer, over all places.
  struct RateRange {
    Cost horizontal = 0;  ///< the least for one unit of length
    Cost vertical = 0;
    Cost via = 0;     ///< the least
    Cost corner = 0;  ///< the most
    Cost maxRate = 0;
    bool uniform = true;  ///< the figures above are exact everywhere
  };
  RateRange range(int net, int layer) const;
  bool chargesCrossings() const { return chargesCrossings_; }

 private:
  static constexpr Cost hundredths = 100;

  Rates ratesAt(int net, int layer, Point at) const;
  Cost metalRate(const Rates& rates, int layer, bool horizontal) const;
  Cost evenWire(int net, int layer, const Box& line) const;

  const Layout* layout_;
  std::vector<CostRule> rules_;
  std::vector<Rates> rates_;  // what each rule gives
  Coord pitch_;
  bool chargesCrossings_ = false;
  RectIndex wires_;
  geo::BoxIndex blocks_;
};

}  // namespace tollway::layout
