#include "engine/exact/choice.hpp"

#include <algorithm>
#include <limits>

namespace tollway::exact {
namespace {

constexpr double noChoice = std::numeric_limits<double>::infinity();
/// Partial choices to try: the strength of the bound against the time of each price update.
constexpr int maxPartialChoices = 100'000;

class Chooser {
 public:
  Chooser(const std::vector<std::vector<Offer>>& offers, const Crossings& crossings, double limit)
      : offers_(offers),
        crossings_(crossings),
        limit_(limit),
        blocked_(crossings.patternCount() + 1),
        picks_(offers.size(), -1) {}

  PatternChoice run() {
    extend(0);
    if (tried_ <= maxPartialChoices) return best_;
    PatternChoice loose;
    for (const std::vector<Offer>& own : offers_) {
      const auto cheapest = std::ranges::min_element(own, {}, &Offer::cost);
      loose.cost += cheapest->cost;
      loose.picks.push_back(static_cast<int>(cheapest - own.begin()));
    }
    return loose;
  }

 private:
  bool isOpen(const Offer& offer) const { return blocked_[offer.pattern + 1] == 0; }

  void block(const Offer& offer, int change) {
    for (const int rival : crossings_.rivals(offer.pattern)) blocked_[rival + 1] += change;
  }

  /// Goes on with the net that has most to lose by its second choice.
  void extend(double spent) {
    if (++tried_ > maxPartialChoices) return;
    std::vector<int> picks = picks_;
    int next = -1;
    double bound = spent, maxRegret = -1;
    for (int net = 0; net < std::ssize(offers_); ++net) {
      if (picks_[net] >= 0) continue;
      double first = noChoice, second = noChoice;
      for (int i = 0; i < std::ssize(offers_[net]); ++i) {
        const Offer& offer = offers_[net][i];
        if (!isOpen(offer)) continue;
        second = std::min(second, std::max(first, offer.cost));
        if (offer.cost < first) first = offer.cost, picks[net] = i;
      }
      bound += first;
      if (first == noChoice) return;
      if (second - first > maxRegret && offers_[net][0].pattern >= 0) maxRegret = second - first, next = net;
    }
    if (bound > limit_ || bound >= best_.cost) return;
    if (next < 0) {
      best_ = {bound, std::move(picks)};
      return;
    }
    const int size = static_cast<int>(offers_[next].size());
    for (int turn = 0; turn < size; ++turn) {
      picks_[next] = (picks[next] + turn) % size;
      const Offer& offer = offers_[next][picks_[next]];
      const double raised = bound - offers_[next][picks[next]].cost + offer.cost;
      if (!isOpen(offer) || raised > limit_ || raised >= best_.cost) continue;
      block(offer, 1);
      extend(spent + offer.cost);
      block(offer, -1);
    }
    picks_[next] = -1;
  }

  const std::vector<std::vector<Offer>>& offers_;
  const Crossings& crossings_;
  double limit_;
  std::vector<int> blocked_;  // by pattern + 1: how many of those taken cross it
  std::vector<int> picks_;
  PatternChoice best_{noChoice};
  int tried_ = 0;
};

}  // namespace

PatternChoice choose(const std::vector<std::vector<Offer>>& offers, const Crossings& crossings,
                     double limit) {
  return Chooser(offers, crossings, limit).run();
}

}  // namespace tollway::exact
