#include "engine/board/rules/zone_filler.hpp"

#include "engine/board/rules/knock_out.hpp"
#include "engine/board/rules/pour_core.hpp"

namespace tollway::pcb {
namespace {

/// KiCad's outlines and ours may differ by this much.
constexpr Coord outlineDoubt = 1'500;
/// A pad's hole is cut this much wider, so that no fill touches a pad that is all hole.
constexpr Coord holeOversize = 100;

/// Pads that lie on each other, as in a USB-C socket, have their tips on the very ends of each other's
/// spokes. KiCad takes such a tip to be inside only if the spoke points left or down, as if it lay this far
/// off.
constexpr Point tieBreak{40, -10};

/// Finds the pieces of a region by place.
class PieceFinder {
 public:
  explicit PieceFinder(const geo::Region& region) {
    for (const geo::Polygon& polygon : region) pieces_.emplace_back(std::span(&polygon, 1));
  }

  bool reaches(int piece, Point at, Coord reach) const {
    return pieces_[piece].bounds().grown(reach).contains(at) &&
           pieces_[piece].touches(geo::disc(at, 0), reach);
  }
  int pieceAt(Point at, Coord reach) const {
    for (int piece = 0; piece < std::ssize(pieces_); ++piece)
      if (reaches(piece, at, reach)) return piece;
    return none;
  }

 private:
  std::vector<geo::PolygonIndex> pieces_;
};

std::vector<Fill> asFills(geo::Region region, const PourSite& site, Coord margin) {
  std::vector<Fill> fills;
  for (geo::Polygon& polygon : region)
    fills.push_back({site.self.index, site.layer, std::move(polygon), margin});
  return fills;
}

/// Whether the spoke and one of another pad hold each other's tips, when both are narrowed by `inset`.
bool facesAnother(const Spoke& spoke, const std::vector<Spoke>& others, Coord inset) {
  const Shape bar = spoke.shape(inset);
  const Box box = geo::boundsOf(bar);
  return std::ranges::any_of(others, [&](const Spoke& other) {
    return other.pad != spoke.pad && box.contains(other.tip) && geo::contains(bar, other.tip + tieBreak) &&
           geo::contains(other.shape(inset), spoke.tip + tieBreak);
  });
}

class ZoneFiller {
 public:
  explicit ZoneFiller(const PourSite& site) : site_(site) {}

  std::vector<Fill> fill() {
    chooseSpokes();
    geo::Region core = coreWithSpokes();
    std::erase_if(core, [&](const geo::Polygon& piece) { return !isLargeEnough(piece, site_.zone); });
    core = hatched(std::move(core), site_);
    geo::Region copper = geo::offset(core, site_.radius, geo::Corners::round, site_.error, site_.memo);
    const std::size_t unbridged = copper.size();
    geo::Region cuts = padHoles();
    if (site_.zone.hatchWidth == 0) addBridges(core, copper);
    if (site_.merged || spokesStickOut_) {
      const Box all = geo::boundsOf(copper).grown(1);
      append(cuts, geo::subtract({{geo::rectangle(all).core, {}}}, site_.extent));
      append(cuts, site_.higherPriority);
    }
    if (!cuts.empty() || copper.size() > unbridged) copper = geo::subtract(copper, cuts, site_.memo);
    return withSpokesNoted(std::move(copper));
  }

 private:
  /// How far the tip lies within the fill that the zone would have without spokes.
  enum class Landing : std::uint8_t { outside, doubtful, inside };

  Landing landingOf(Point tip) const {
    const Box point{tip, tip};
    const bool inCore = site_.innerIndex.contains(tip) && !site_.foreignFillIndex.contains(tip) &&
                        !site_.knockOutIndex.any(
                            point, [&](int id) { return geo::contains(site_.knockOuts[id].grown, tip); });
    if (inCore) return Landing::inside;
    // A chamfered corner of the core grows by less than one and a half radii.
    const Coord reach = site_.radius * 3 / 2 + 2 * outlineDoubt;
    const Shape window = geo::rectangle(point.grown(2 * reach));
    const bool covered = site_.knockOutIndex.any(point, [&](int id) {
      const PourSite::KnockOut& knockOut = site_.knockOuts[id];
      const Item& item = *knockOut.item;
      const bool mayLackRing = item.isPad() && site_.board.pads[item.index].optionalLayers != 0;
      return !mayLackRing && knockOut.gap > outlineDoubt &&
             geo::closerThan(item.shape, tip, tip, knockOut.gap - outlineDoubt);
    });
    if (covered || !site_.innerIndex.touches(geo::disc(tip, 0), reach)) return Landing::outside;
    geo::Region blocked = site_.foreignFillIndex.touches(window) ? site_.foreignFills : geo::Region{};
    site_.knockOutIndex.forEach(geo::boundsOf(window),
                                [&](int id) { append(blocked, site_.knockOuts[id].grown); });
    geo::Region room{{window.core, {}}};
    if (!site_.innerIndex.encloses(window)) room = geo::intersect(room, site_.inner);
    const geo::PolygonIndex area(
        geo::offset(geo::subtract(room, blocked), site_.radius, geo::Corners::chamfered));
    if (area.bounds().empty()) return Landing::outside;
    if (area.nearBoundary(geo::disc(tip, 0), outlineDoubt)) return Landing::doubtful;
    return area.contains(tip) ? Landing::inside : Landing::outside;
  }

  void chooseSpokes() {
    for (const Spoke& spoke : site_.spokes) {
      const Landing landing = landingOf(spoke.tip);
      if (landing == Landing::inside || facesAnother(spoke, site_.spokes, 0))
        spokes_.push_back(spoke);
      else if (landing == Landing::doubtful)
        doubts_.emplace_back(spoke.pad, spoke.tip);
    }
  }

  geo::Region coreWithSpokes() {
    const geo::PolygonIndex body(site_.body);
    geo::Region bars;
    geo::Region stickingOut;
    for (const Spoke& spoke : spokes_) {
      bars.push_back({spoke.shape().core, {}});
      if (!body.encloses(spoke.shape())) stickingOut.push_back(bars.back());
    }
    geo::BoxIndex barIndex(body.bounds(), bars.size());
    for (int i = 0; i < std::ssize(bars); ++i) barIndex.insert(i, geo::boundsOf(bars[i].outer));
    geo::Region blocked = site_.foreignFills;
    for (const PourSite::KnockOut& knockOut : site_.knockOuts) {
      geo::Region crossing;
      if (knockOut.thermal)
        barIndex.forEach(geo::boundsOf(knockOut.grown), [&](int bar) { crossing.push_back(bars[bar]); });
      if (crossing.empty()) {
        append(blocked, knockOut.grown);
      } else {
        append(blocked, geo::offset(geo::subtract(site_.outlineOf(knockOut), crossing), site_.radius,
                                    geo::Corners::chamfered));
      }
    }
    spokesStickOut_ = !stickingOut.empty();
    if (!spokesStickOut_) return geo::subtract(site_.inner, blocked, site_.memo);
    return geo::subtract(
        geo::offset(geo::unite(site_.body, stickingOut), -site_.radius, geo::Corners::chamfered), blocked,
        site_.memo);
  }

  /// They part the spokes of a through-hole pad from each other.
  geo::Region padHoles() const {
    geo::Region holes;
    for (const PourSite::KnockOut& knockOut : site_.knockOuts) {
      if (!knockOut.thermal) continue;
      if (const std::optional<Shape>& hole = site_.board.pads[knockOut.item->index].hole)
        append(holes, knockOutOf(*hole, holeOversize, 0, site_.error));
    }
    return holes;
  }

  /// A bridge is wider than its neck, so what it passes is cut out of it again.
  void addBridges(const geo::Region& core, geo::Region& copper) {
    geo::Region bridges;
    std::vector<int> passed;
    bool nearFills = false;
    for (const PourBridge& bridge : bridgesOf(core, site_.zone.minThickness)) {
      const Shape line = geo::stroke(bridge.from, bridge.to, 0);
      site_.knockOutIndex.forEach(geo::boundsOf(line), [&](int id) {
        const PourSite::KnockOut& knockOut = site_.knockOuts[id];
        if (bridge.sure && !knockOut.thermal) passed.push_back(id);
        if (!bridge.sure && knockOut.thermal) noteDoubt(knockOut.item->index, line);
      });
      if (!bridge.sure) continue;
      append(bridges, knockOutOf(line, site_.inset, 0, site_.error));
      nearFills = nearFills || site_.foreignFillIndex.touches(line, site_.error);
    }
    if (bridges.empty()) return;
    sortUnique(passed);
    geo::Region barred;
    if (nearFills)
      barred = geo::offset(site_.foreignFills, -site_.radius, geo::Corners::round, site_.error / 3);
    for (const int id : passed) append(barred, site_.outlineOf(site_.knockOuts[id]));
    append(copper, geo::intersect(geo::subtract(bridges, barred), site_.extent));
  }

  void noteDoubt(PadId pad, const Shape& bridge) {
    for (const Spoke& spoke : spokes_)
      if (spoke.pad == pad && geo::touches(spoke.shape(), bridge)) doubts_.emplace_back(pad, spoke.tip);
  }

  std::vector<Fill> withSpokesNoted(geo::Region copper) const {
    if (spokes_.empty() && doubts_.empty()) return asFills(std::move(copper), site_, 0);
    const PieceFinder finder(copper);
    std::vector<Fill> fills = asFills(std::move(copper), site_, 0);
    for (const Spoke& spoke : spokes_) {
      const int piece = finder.pieceAt(spoke.tip, site_.radius);
      if (piece != none && finder.reaches(piece, spoke.padEdge, spoke.width / 2))
        fills[piece].spokePads.push_back(spoke.pad);
    }
    for (const auto& [pad, tip] : doubts_)
      if (const int piece = finder.pieceAt(tip, site_.radius); piece != none)
        fills[piece].doubtfulPads.push_back(pad);
    return fills;
  }

  const PourSite& site_;
  std::vector<Spoke> spokes_;
  std::vector<std::pair<PadId, Point>> doubts_;  // the tips of spokes that KiCad may have, and we lack
  bool spokesStickOut_ = false;                  // of the zone's outline
};

/// A draft's spoke, and where it meets the core.
struct DraftSpoke {
  PadId pad;
  Point landing;
};

/// A spoke is poured if its tip lies in the fill, but it joins the two only if the minimum thickness fits
/// along some lane of it, all the way from the pad's copper to the core.
class DraftFiller {
 public:
  explicit DraftFiller(const PourSite& site)
      : site_(site), slack_(site.radius - site.inset * 2 / 3 + site.error) {}

  std::vector<Fill> fill() {
    geo::Region blocked = site_.foreignFills;
    for (const PourSite::KnockOut& knockOut : site_.knockOuts) append(blocked, knockOut.grown);
    geo::Region core = geo::subtract(site_.inner, blocked, site_.memo);
    std::vector<bool> anchored(core.size());
    std::vector<Spoke> unattached;
    if (!site_.spokes.empty()) {
      const PieceFinder finder(core);
      for (const Spoke& spoke : site_.spokes) {
        if (!meetsCopper(spoke)) continue;
        if (const int piece = attach(spoke, finder); piece != none)
          anchored[piece] = true;
        else if (isLaneClear(spoke, {}, site_.inset))
          unattached.push_back(spoke);
      }
    }
    geo::Region kept;
    for (std::size_t i = 0; i < core.size(); ++i)
      if (anchored[i] || isLargeEnough(core[i], site_.zone)) kept.push_back(std::move(core[i]));
    kept = hatched(std::move(kept), site_);
    for (const Spoke& spoke : unattached) {
      if (!facesAnother(spoke, unattached, site_.inset) || !site_.innerIndex.contains(spoke.tip)) continue;
      kept.push_back({spoke.shape(site_.inset).core, {}});
      spokes_.push_back({spoke.pad, spoke.tip});
    }
    if (site_.merged) kept = geo::intersect(kept, geo::subtract(site_.extent, site_.higherPriority));
    return withSpokesListed(std::move(kept));
  }

 private:
  bool meetsCopper(const Spoke& spoke) const {
    const Pad& pad = site_.board.pads[spoke.pad];
    return pad.covers(site_.layer, spoke.padEdge) &&
           site_.innerIndex.touches(geo::disc(spoke.padEdge, 0), site_.inset) &&
           !(pad.hole && geo::closerThan(*pad.hole, spoke.padEdge, spoke.padEdge, 2 * site_.error)) &&
           !geo::contains(site_.higherPriority, spoke.padEdge);
  }

  /// `shift` is the lane's distance from the spoke's middle. It ends `shortBy` before the tip.
  bool isLaneClear(const Spoke& spoke, Point shift, Coord shortBy) const {
    const Point along = spoke.tip - spoke.root;
    const Point edge = spoke.padEdge + shift;
    const bool onPad = site_.board.pads[spoke.pad].covers(site_.layer, edge);
    const Point from = onPad ? edge + geo::withLength(along, geo::real(site_.inset) / 2) : spoke.root + shift;
    return site_.isClear(from, spoke.tip + shift - geo::withLength(along, geo::real(shortBy)));
  }

  int attach(const Spoke& spoke, const PieceFinder& finder) {
    const Point side =
        geo::withLength(geo::perpendicular(spoke.tip - spoke.root), geo::real(spoke.width / 2 - site_.inset));
    const Point half{side.x / 2, side.y / 2};
    const Coord tipReach = std::max(site_.inset, site_.radius - site_.inset + site_.error);
    const int piece = finder.pieceAt(spoke.tip, tipReach);
    if (piece == none) return none;
    for (const Point shift : {Point{}, side, -side, half, -half}) {
      if (finder.reaches(piece, spoke.tip + shift, slack_) && isLaneClear(spoke, shift, slack_)) {
        spokes_.push_back({spoke.pad, spoke.tip + shift});
        return piece;
      }
    }
    return none;
  }

  std::vector<Fill> withSpokesListed(geo::Region core) const {
    const PieceFinder finder(spokes_.empty() ? geo::Region{} : core);
    std::vector<Fill> fills = asFills(std::move(core), site_, site_.radius);
    for (const DraftSpoke& spoke : spokes_)
      if (const int piece = finder.pieceAt(spoke.landing, slack_); piece != none)
        fills[piece].spokePads.push_back(spoke.pad);
    return fills;
  }

  const PourSite& site_;
  Coord slack_;  // a lane may end this far from the core: so short a gap is always bridged
  std::vector<DraftSpoke> spokes_;
};

}  // namespace

std::vector<Fill> finalFills(const PourSite& site) {
  return site.inner.empty() ? std::vector<Fill>{} : ZoneFiller(site).fill();
}

std::vector<Fill> coreFills(const PourSite& site) {
  return site.inner.empty() ? std::vector<Fill>{} : DraftFiller(site).fill();
}

}  // namespace tollway::pcb
