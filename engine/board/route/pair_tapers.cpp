#include "engine/board/route/pair_tapers.hpp"

#include "engine/board/check/rule_checks.hpp"
#include "engine/board/optimise/chains.hpp"
#include "engine/board/rules/connectivity.hpp"

namespace tollway::pcb {
namespace {

/// Each trial checks all the pairs, so a board on which tapers do not help must not try them all.
constexpr int maxTaperTrials = 300;

std::vector<Violation> gapFaults(const Rules& rules, const Wiring& wiring) {
  std::vector<Violation> faults = findPairViolations(rules, wiring);
  std::erase_if(faults, [](const Violation& fault) { return fault.kind != "diff_pair_gap_out_of_range"; });
  return faults;
}

/// The wirings in which the track and a neighbour have become one that fits.
std::vector<Wiring> tapersAt(const Rules& rules, const Wiring& wiring, int track) {
  const Obstacles obstacles(rules, wiring);
  std::vector<Wiring> tapers;
  for (const Chain& chain : chainsOf(obstacles, wiring, wiring.tracks[track].net, true)) {
    for (std::size_t i = 1; i < chain.places.size(); ++i) {
      Track chord = chain.tracks[i - 1];
      chord.b = chain.tracks[i].b;
      chord.width = std::min(chord.width, chain.tracks[i].width);
      if ((chain.places[i - 1] != track && chain.places[i] != track) || !obstacles.fits(chord)) continue;
      Wiring& tapered = tapers.emplace_back(wiring);
      tapered.tracks[chain.places[i - 1]] = chord;
      tapered.tracks.erase(tapered.tracks.begin() + chain.places[i]);
    }
  }
  return tapers;
}

}  // namespace

void taperPairs(const Rules& rules, const std::vector<bool>& mayChange, Wiring& wiring) {
  if (!rules.has(ConstraintKind::pairGap)) return;
  std::vector<Violation> faults = gapFaults(rules, wiring);
  int trials = 0;
  const auto mend = [&](std::vector<int> tracks) {
    std::ranges::stable_sort(tracks, {}, [&](int track) { return lengthOf(wiring.tracks[track]); });
    for (const int track : tracks) {
      if (!mayChange[wiring.tracks[track].net]) continue;
      for (Wiring& tapered : tapersAt(rules, wiring, track)) {
        ++trials;
        std::vector<Violation> left = gapFaults(rules, tapered);
        if (left.size() >= faults.size() ||
            findTrackShapeViolations(rules, tapered).size() >
                findTrackShapeViolations(rules, wiring).size() ||
            findConnectivity(rules.board(), tapered).openCount() >
                findConnectivity(rules.board(), wiring).openCount())
          continue;
        wiring = std::move(tapered);
        faults = std::move(left);
        return true;
      }
    }
    return false;
  };
  for (std::size_t next = 0; next < faults.size() && trials < maxTaperTrials;)
    next = mend(faults[next].tracks) ? 0 : next + 1;
}

}  // namespace tollway::pcb
