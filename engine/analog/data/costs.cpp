#include "engine/analog/data/costs.hpp"

namespace tollway::layout {
namespace {

/// Sizes the index of wires before there are any. Generous, since a long wire lies in many of its cells.
constexpr std::size_t typicalWiresPerNet = 32;

bool ruleCovers(const CostRule& rule, int net, int layer) {
  return (rule.layers.empty() || rule.layers[layer]) && (rule.nets.empty() || rule.nets[net]);
}

/// -1 for each that the rule does not give. Metal, corners and vias are never quite free, or a search would
/// scatter them at will.
Rates ratesOfRule(const CostRule& rule) {
  Rates rates;
  for (std::size_t term = 0; term < termCount; ++term) {
    const auto kind = static_cast<CostTerm>(term);
    const Cost least = kind == CostTerm::metal || kind == CostTerm::corner || kind == CostTerm::via ? 1 : 0;
    const std::optional<double>& value = rule.values[term];
    rates.hundredths[term] = value ? std::max(least, geo::nearest(100 * *value)) : -1;
  }
  return rates;
}

template <typename Merge>
void mergeRates(const Rates& given, Rates& rates, Merge merge) {
  for (std::size_t term = 0; term < termCount; ++term)
    if (given.hundredths[term] >= 0)
      rates.hundredths[term] = merge(rates.hundredths[term], given.hundredths[term]);
}

void applyRates(const Rates& given, Rates& rates) {
  mergeRates(
      given, rates, [](Cost /*before*/, Cost after) { return after; });
}

Coord lengthWithin(const Box& line, const Box& box) {
  const Box inside = overlapOf(line, box);
  return inside.empty() ? 0 : inside.width() + inside.height();
}

}  // namespace

CostModel::CostModel(const Layout& layout, std::vector<CostRule> rules, const Wiring& wiring)
    : layout_(&layout),
      rules_(std::move(rules)),
      pitch_(layout.pitch()),
      wires_(layout, typicalWiresPerNet * layout.nets.size()),
      blocks_(layout.area, layout.blocks.size()) {
  for (const CostRule& rule : rules_) {
    const Rates& given = rates_.emplace_back(ratesOfRule(rule));
    chargesCrossings_ = chargesCrossings_ || given[CostTerm::crossing] > 0;
  }
  for (std::size_t i = 0; i < layout.blocks.size(); ++i)
    blocks_.insert(static_cast<int>(i), layout.blocks[i].box);
  for (int net = 0; net < layout.netCount() && chargesCrossings_; ++net) {
    wires_.insert(layout.nets[net].fixed, net);
    if (!wiring.empty()) wires_.insert(wiring[net].wires, net);
  }
}

void CostModel::replaceWires(int net, const NetWiring& before, const NetWiring& after) {
  if (!chargesCrossings_) return;
  for (const Rect& wire : before.wires) wires_.erase(wire, net);
  wires_.insert(after.wires, net);
}

Rates CostModel::ratesAt(int net, int layer, Point at) const {
  Rates rates = rates_.front();
  for (std::size_t i = 1; i < rules_.size(); ++i) {
    const CostRule& rule = rules_[i];
    // A region owns its low edges and not its high ones, so that neighbours do not overlap.
    const bool here = !rule.region || (rule.region->contains(at) && rule.region->contains(at + Point{1, 1}));
    if (here && ruleCovers(rule, net, layer)) applyRates(rates_[i], rates);
  }
  return rates;
}

Cost CostModel::metalRate(const Rates& rates, int layer, bool horizontal) const {
  const bool against =
      layout_->layers[layer].direction == (horizontal ? Direction::vertical : Direction::horizontal);
  return rates[CostTerm::metal] + (against ? rates[CostTerm::wrongWay] : 0);
}

Cost CostModel::wire(int net, int layer, Point a, Point b) const {
  const auto along = a.y == b.y ? &Point::x : &Point::y;
  Box rest = Box::around(a, b);
  Cost cost = 0;
  while (rest.low != rest.high) {
    Box piece = rest;
    for (const CostRule& rule : rules_) {
      if (!rule.region) continue;
      for (const Coord border : {rule.region->low.*along, rule.region->high.*along})
        if (border > piece.low.*along) piece.high.*along = std::min(piece.high.*along, border);
    }
    cost += evenWire(net, layer, piece);
    rest.low = piece.high;
  }
  return cost;
}

/// Of a stretch that no region's border divides.
Cost CostModel::evenWire(int net, int layer, const Box& line) const {
  const Rates rates = ratesAt(net, layer, line.low);
  Cost cost = (line.width() + line.height()) * metalRate(rates, layer, line.height() == 0);
  if (rates[CostTerm::block] > 0) {
    blocks_.forEach(
        line, [&](int i) { cost += rates[CostTerm::block] * lengthWithin(line, layout_->blocks[i].box); });
  }
  for (int other = layer - 1; other <= layer + 1 && rates[CostTerm::crossing] > 0; other += 2) {
    wires_.forEach(
        other, line,
        [&](const NetRect& wire) {
          // Straight across counts once. Running along a wire counts once for each of its widths.
          if (wire.net == net) return;
          const Cost rate = rates[CostTerm::crossing] * pitch_ / narrowSide(wire.rect.box);
          cost += std::max<Cost>(rate, 1) * lengthWithin(line, wire.rect.box);
        });
  }
  return cost;
}

CostModel::RateRange CostModel::range(int net, int layer) const {
  Rates least;
  Rates most;
  for (std::size_t i = 0; i < rules_.size(); ++i) {
    const CostRule& rule = rules_[i];
    if (!ruleCovers(rule, net, layer)) continue;
    if (rule.region) {
      mergeRates(
          rates_[i], least, [](Cost a, Cost b) { return std::min(a, b); });
      mergeRates(rates_[i], most, [](Cost a, Cost b) { return std::max(a, b); });
    } else {
      applyRates(rates_[i], least);
      applyRates(rates_[i], most);
    }
  }
  const bool overBlocks = most[CostTerm::block] > 0 && !layout_->blocks.empty();
  return {.horizontal = metalRate(least, layer, true),
          .vertical = metalRate(least, layer, false),
          .via = least[CostTerm::via] * pitch_,
          .corner = most[CostTerm::corner] * pitch_,
          .maxRate = *std::max_element(most.hundredths.begin(), most.hundredths.end()),
          .uniform = least.hundredths == most.hundredths && most[CostTerm::crossing] == 0 && !overBlocks};
}

}  // namespace tollway::layout
