#include "io/kicad/outline.hpp"

#include "engine/geometry/polygon_index.hpp"
#include "io/kicad/drawings.hpp"

namespace tollway::io::kicad {
namespace {

/// Ends of the outline's lines this close are joined silently.
constexpr geo::Coord outlineTolerance = 25 * geo::micrometre;
/// A gap this wide is a slip of the mouse. Across a wider one, up to the second, the outline is a guess.
constexpr geo::Coord maxOutlineGap = geo::millimetre;
constexpr geo::Coord maxGuessedGap = 16 * geo::millimetre;

std::ptrdiff_t padsWithin(const pcb::Board& board, const geo::Region& region) {
  const geo::PolygonIndex index(region);
  return std::ranges::count_if(
      board.pads, [&](const pcb::Pad& pad) { return !pad.copper.empty() && index.contains(pad.at); });
}

/// If the true outline has a gap, the loops that do close are only its cut-outs.
bool holdsMostPads(const pcb::Board& board, const geo::Region& region) {
  return !region.empty() && 2 * padsWithin(board, region) >= std::ssize(board.pads);
}

geo::Region withoutPanelFrame(geo::Region region, pcb::Board& board) {
  if (region.size() != 1 || padsWithin(board, region) > 0) return region;
  geo::Region inner = geo::enclosedBy(region.front().holes);
  if (padsWithin(board, inner) == 0) return region;
  board.warnings.emplace_back(
      "Every pad lies in a cut-out, so the outermost line on Edge.Cuts was taken for a panel's frame.");
  return inner;
}

void guessOutline(const std::vector<std::vector<geo::Point>>& cuts, const std::string& fault,
                  pcb::Board& board) {
  for (geo::Coord gap = 2 * maxOutlineGap; gap <= maxGuessedGap; gap *= 2) {
    ChainedOutline guess = chainOutline(cuts, gap);
    if (!holdsMostPads(board, guess.region)) continue;
    pcb::setOutline(board, std::move(guess.region));
    board.unhonoured.push_back(fault + ", so the board's shape is a guess. Close the outline.");
    return;
  }
  board.unhonoured.push_back(
      fault + ". Tracks keep clear of its lines, but may not stay inside them. Close the outline.");
}

}  // namespace

void closeOutline(const std::vector<std::vector<geo::Point>>& cuts, pcb::Board& board) {
  ChainedOutline outline = chainOutline(cuts, outlineTolerance);
  if (outline.looseEnds.empty()) {
    board.outline = withoutPanelFrame(std::move(outline.region), board);
    if (board.outline.empty())
      board.warnings.emplace_back(
          "The board has no outline on Edge.Cuts, so tracks may go anywhere near its parts.");
    return;
  }
  const std::string place = pcb::describe(outline.looseEnds.front());
  const std::string fault = "The drawing on Edge.Cuts does not close at " + place;
  ChainedOutline bridged = chainOutline(cuts, maxOutlineGap);
  const bool mended = bridged.looseEnds.empty() && !bridged.region.empty();
  if (geo::Region closed = mended ? geo::Region{} : withoutPanelFrame(std::move(outline.region), board);
      holdsMostPads(board, closed)) {
    board.outline = std::move(closed);
    board.warnings.push_back(fault + ". Tracks keep clear of its lines, but may not stay inside them.");
  } else if (mended || holdsMostPads(board, bridged.region)) {
    board.warnings.push_back("The drawing on Edge.Cuts has a gap at " + place +
                             ", which was taken as closed.");
    pcb::setOutline(board, std::move(bridged.region));
  } else {
    guessOutline(cuts, fault, board);
  }
}

}  // namespace tollway::io::kicad
