#include "engine/board/diagnose/mask_remedy.hpp"

#include <algorithm>

#include "engine/base/words.hpp"

namespace tollway::pcb {
namespace {

constexpr Coord settingStep = 5 * geo::micrometre;

using MaskChange = void (*)(Board&, Coord most);

void limitMargins(Board& board, Coord most) {
  board.mask.viaMargin = std::min(board.mask.viaMargin, most);
  for (Pad& pad : board.pads) pad.maskMargin = std::min(pad.maskMargin, most);
  for (MaskOpening& opening : board.maskOpenings) opening.margin = std::min(opening.margin, most);
}
void limitWeb(Board& board, Coord most) { board.limits.maskWeb = std::min(board.limits.maskWeb, most); }
void limitGapToCopper(Board& board, Coord most) {
  board.limits.maskToCopper = std::min(board.limits.maskToCopper, most);
}
void limitAll(Board& board, Coord most) {
  for (const MaskChange change : {limitMargins, limitWeb, limitGapToCopper}) change(board, most);
}
void tentVias(Board& board, Coord /*most*/) {
  board.limits.viasTented = true;
  board.mask.backViasTented.reset();
}

/// Tries the probe under other settings. They move no item, so the board's obstacles still serve.
class MaskTrial {
 public:
  MaskTrial(const WiredBoard& wired, const Probe& probe, const Enclosure& enclosure, std::int64_t& work)
      : wired_(wired), probe_(probe), enclosure_(enclosure), work_(work) {}

  bool getsOut(const Rules& rules) {
    Probe probe = probe_;
    probe.rules = &rules;
    const FloodResult reach = reachWithin(wired_, probe, enclosure_.from, enclosure_.to, enclosure_.window);
    work_ -= reach.work;
    return !reach.enclosed();
  }

  bool getsOut(MaskChange change, Coord most) {
    Board changed = wired_.board;
    change(changed, most);
    return getsOut(Rules(changed, probe_.rules->margins()));
  }

  /// The largest value of a setting that will do.
  std::optional<Coord> largest(MaskChange change) {
    if (!getsOut(change, 0)) return std::nullopt;
    Coord good = 0;
    for (Coord bad = probe_.rules->maxClearance() / settingStep + 1; bad - good > 1;) {
      const Coord middle = (good + bad) / 2;
      (getsOut(change, middle * settingStep) ? good : bad) = middle;
    }
    return good * settingStep;
  }

 private:
  const WiredBoard& wired_;
  const Probe& probe_;
  const Enclosure& enclosure_;
  std::int64_t& work_;
};

}  // namespace

std::string maskRemedy(const WiredBoard& wired, const Probe& probe, const Enclosure& enclosure,
                       std::int64_t& work) {
  ExtraMargins unmasked = probe.rules->margins();
  if (!std::exchange(unmasked.avoidMask, false)) return {};
  MaskTrial trial(wired, probe, enclosure, work);
  if (!trial.getsOut(Rules(wired.board, unmasked))) return {};
  std::vector<std::string> settings;
  const auto offer = [&](MaskChange change, const std::string& name) {
    if (const std::optional<Coord> most = trial.largest(change))
      settings.push_back(name + " of " + describeAtMost(*most));
  };
  offer(limitMargins, "a solder mask expansion (the board's, or the pads' own)");
  if (wired.board.limits.maskToCopper > 0) offer(limitGapToCopper, "a solder mask to copper clearance");
  if (wired.board.limits.maskWeb > 0) offer(limitWeb, "a solder mask minimum web width");
  if (wired.board.exposedViaLayers() != 0 && trial.getsOut(tentVias, 0)) settings.emplace_back("tented vias");
  if (settings.empty()) offer(limitAll, "a solder mask expansion, minimum web width and clearance to copper");
  if (settings.empty())
    settings.emplace_back("bridged solder mask apertures allowed in the footprint that has the opening");
  settings.emplace_back("solder mask bridges set to a warning");
  return "its way would make a solder mask bridge; it would get out with " + alternatives(settings);
}

}  // namespace tollway::pcb
