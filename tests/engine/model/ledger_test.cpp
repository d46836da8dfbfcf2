#include <gtest/gtest.h>

#include <algorithm>

#include "engine/model/tolls.hpp"
#include "engine/negotiate/initial.hpp"
#include "engine/negotiate/minimax.hpp"

namespace tollway::test {
namespace {

/// Nets choose one of nine parallel lanes. A thin net clears thin ones by 1 lane, and a wide net clears
/// everything by 2. A resource is a lane as seen by one of the two classes.
class Lanes final : public Fabric {
 public:
  static constexpr int lanes = 9;

  explicit Lanes(std::vector<bool> wide)
      : wide_(std::move(wide)), facts_{.nets = wide_.size(), .resources = 2 * lanes, .castsShadows = true} {}

  static Route in(int lane) { return {{StepId(lane)}, 1024 * (1 + std::abs(lane - lanes / 2))}; }
  static int laneOf(const Route& route) { return static_cast<int>(idx(route.steps[0])); }
  int reach(NetId net, bool otherIsWide) const { return wide_[idx(net)] || otherIsWide ? 2 : 1; }

  const FabricFacts& facts() const override { return facts_; }
  Amount capacity(ResourceId /*r*/) const override { return 1; }
  std::string netName(NetId net) const override { return std::to_string(idx(net)); }
  std::string resourceName(ResourceId r) const override { return std::to_string(idx(r)); }
  void uses(NetId net, const Route& route, std::vector<Use>& uses) const override {
    uses.push_back({ResourceId(2 * laneOf(route) + (wide_[idx(net)] ? 1 : 0)), 1});
  }
  void shadows(NetId net, const Route& route, Shadows& shadows) const override {
    for (int r = 0; r < 2 * lanes; ++r) {
      const bool own = r / 2 == laneOf(route) && (r % 2 == 1) == wide_[idx(net)];
      if (!own && std::abs(r / 2 - laneOf(route)) <= reach(net, r % 2 == 1))
        shadows.push_back({0, std::uint64_t{1} << r});
    }
  }
  std::unique_ptr<Searcher> searcher() const override { return std::make_unique<Chooser>(*this); }

 private:
  struct Chooser final : Searcher {
    explicit Chooser(const Lanes& of) : fabric(of) {}
    std::int64_t work() const override { return 0; }
    bool reroute(NetId net, const Route& current, const Request& request, Route& found) override {
      const bool wide = fabric.wide_[idx(net)];
      Cost least = infiniteCost;
      for (int lane = 0; lane < lanes; ++lane) {
        const bool own =
            !current.steps.empty() && std::abs(lane - laneOf(current)) <= fabric.reach(net, wide);
        const Cost cost = in(lane).cost + request.tolls.toll(ResourceId(2 * lane + (wide ? 1 : 0)),
                                                             request.tolls.demand(1), own ? 1 : 0);
        if (cost < least) found = in(lane);
        least = std::min(least, cost);
      }
      return true;
    }
    const Lanes& fabric;
  };

  std::vector<bool> wide_;
  FabricFacts facts_;
};

TEST(Ledger, ShadowsMayOverlapButNotFallOnAnotherNet) {
  const Lanes lanes({false, false, true});
  Routing routing(lanes);
  routing.assign(NetId{0}, Lanes::in(0));
  routing.assign(NetId{1}, Lanes::in(2));
  routing.assign(NetId{2}, Lanes::in(5));
  EXPECT_EQ(routing.ledger().totalOverflow(), 0);
  routing.assign(NetId{2}, Lanes::in(4));
  EXPECT_EQ(routing.ledger().totalOverflow(), 2);
  routing.assign(NetId{2}, Lanes::in(8));
  EXPECT_EQ(routing.ledger().totalOverflow(), 0);
}

TEST(Negotiation, SeparatesTwoClearanceClasses) {
  const Lanes lanes({false, true, false, false});
  Routing routing(lanes);
  Monitor monitor;
  Negotiator negotiator(routing, monitor, 1);
  routeInitially(negotiator, {});
  ASSERT_GT(routing.ledger().totalOverflow(), 0);
  lowerOverflow(negotiator, {});
  for (std::uint32_t a = 0; a < 4; ++a) {
    for (std::uint32_t b = 0; b < a; ++b) {
      EXPECT_GT(std::abs(Lanes::laneOf(routing.route(NetId{a})) - Lanes::laneOf(routing.route(NetId{b}))),
                a == 1 || b == 1 ? 2 : 1);
    }
  }
}

}  // namespace
}  // namespace tollway::test
