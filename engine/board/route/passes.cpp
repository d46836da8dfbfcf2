#include "engine/board/route/passes.hpp"

namespace tollway::pcb {
namespace {

using enum NeckDownScope;
using enum RipUp;

/// On two layers the nets must first find their order, under a low present factor. On more they can pass each
/// other.
// clang-format off
//                          name    reach grid rips up      may shrink          factor step  patience margin
constexpr Pass onTwoLayers{"detail",  0,   2,   Nothing,     AtPads,             { 40,   0.3,    3,     8}};
constexpr Pass onMore     {"detail",  0,   2,   Nothing,     AtPads,             { 70,   0.3,    3,     8}};
constexpr Pass forSpokes  {"spokes", 10,   2,   AllButPairs, AtPads,             {150,   0.3,   10,     8}};
constexpr std::array inWindows{
                  Pass{"join",       12,   3,   Nothing,     TracksInCongestion, { 40,   0.3,    4,     8}},
                  Pass{"rip_up",     12,   3,   AllButPairs, AtPads,             {150,   0.3,   30,     8}},
                  Pass{"neck_down",  16,   3,   All,         TracksInCongestion, {150,   0.3,   30,     8}},
                  Pass{"finer",      16,   4,   All,         TracksInCongestion, {150,   0.3,   40,     8}},
                  Pass{"wider",      32,   3,   All,         TracksInCongestion, {150,   0.3,   30,     8}},
                  Pass{"small_vias", 16,   4,   All,         AllInCongestion,    {150,   0.3,   30,     8}}};
// clang-format on

/// With few conflicts a round costs little, so it may look far. Many are better left to the grid than to
/// windows, which know nothing of its prices.
constexpr std::array later{Negotiation{200, 0.6, 4, 24, 4}, Negotiation{200, 0.6, 15, 8},
                           Negotiation{200, 0.6, 40, 4, 40, 9}};

/// The same window would give the same result, so each lap has windows of another size.
constexpr std::array reachPercents{50, 75, 35, 120, 60, 42, 85, 100};
constexpr int lapsAtFullViaSize = 2;

}  // namespace

Pass mainPass(int layers) { return layers > 2 ? onMore : onTwoLayers; }
std::span<const Negotiation> laterNegotiations() { return later; }
Pass spokePass() { return forSpokes; }
std::vector<Pass> windowPasses(int lap) {
  std::vector<Pass> chosen(inWindows.begin(), inWindows.end());
  if (lap < lapsAtFullViaSize)
    std::erase_if(chosen, [](const Pass& pass) { return pass.neckDownScope == AllInCongestion; });
  for (Pass& pass : chosen) pass.reach = pass.reach * reachPercents[lap % reachPercents.size()] / 100;
  return chosen;
}
Pass joiningPass() { return inWindows.front(); }

EffortParams effortParamsFor(Effort effort) {
  if (effort == Effort::Fast) return {0.5, 1.4, 3, 1, 0, 1, 3e7};
  return effort == Effort::Normal ? EffortParams{1, 1.2, 4, 4, 0, 1, 1.2e8}
                                  : EffortParams{3, 1.07, 16, 8, 4, 3, 1e9};
}

}  // namespace tollway::pcb
