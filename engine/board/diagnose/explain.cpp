#include "engine/board/diagnose/explain.hpp"

#include <algorithm>
#include <cctype>

#include "engine/board/diagnose/mask_remedy.hpp"
#include "engine/board/diagnose/neck.hpp"
#include "engine/board/diagnose/wall.hpp"

namespace tollway::pcb {
namespace {

/// Corners of polygons, for all the connections together. More finds walls that lie further from their pads.
constexpr std::int64_t explainingWork = 2'000'000;
/// Enough for a look around both pads. When little is left, the first connections get this and the rest none.
constexpr std::int64_t minShare = 30'000;

class Explainer {
 public:
  Explainer(const Rules& rules, const Wiring& fixed, const Wiring& routed, const FabLimits& fab)
      : rules_(rules), stated_(rules.board()), fab_(fab), fixed_(rules, fixed), routed_(rules, routed) {}

  /// Returns the work done, which can be more than `share` by that of describing one wall.
  std::int64_t explainOne(OpenConnection& open, std::int64_t share) {
    work_ = share;
    const Probe full = classProbe(rules_, open.net, fab_);
    const Probe narrowest = narrowestProbe(rules_, open.net, fab_);
    const WallSearch built = search(fixed_, full, open, share / 2);
    const bool closed = built.enclosure && isEnclosed(narrowest, *built.enclosure);
    const WallSearch inWiring =
        closed ? WallSearch{} : search(routed_, built.enclosure ? narrowest : full, open, share / 2);
    if (inWiring.enclosure) {
      describeWall(open, routed_, built.enclosure ? narrowest : full, *inWiring.enclosure, work_);
    } else if (built.enclosure) {
      describeWall(open, fixed_, full, *built.enclosure, work_);
      open.provedImpossible = closed && isProved(open.net, *built.enclosure);
    } else {
      describeStraightWay(open, full, inWiring.passes);
    }
    if (built.enclosure && !inWiring.enclosure)
      blameMask(open, fixed_, closed ? narrowest : full, *built.enclosure);
    if (inWiring.enclosure) blameMask(open, routed_, built.enclosure ? narrowest : full, *inWiring.enclosure);
    return share - work_;
  }

  /// For a connection whose reason is known already. Returns the work done.
  std::int64_t checkMask(OpenConnection& open, std::int64_t share) {
    if (!rules_.margins().avoidMask) return 0;
    work_ = share;
    const Probe probe = narrowestProbe(rules_, open.net, fab_);
    if (const WallSearch built = search(fixed_, probe, open, share); built.enclosure)
      blameMask(open, fixed_, probe, *built.enclosure);
    return share - work_;
  }

 private:
  static int groupAt(const WiredBoard& wired, const OpenConnection& open, int end) {
    if (open.pads[end] != noPad) return wired.connectivity.groupOfPad[open.pads[end]];
    int group = none;
    wired.obstacles.forEach({open.ends[end], open.ends[end]}, everyLayer, [&](const Item& item) {
      if (item.net == open.net && item.isCopper() && geo::contains(item.shape, open.ends[end]))
        group = wired.groupOf(item);
    });
    return group;
  }

  void blameMask(OpenConnection& open, const WiredBoard& wired, const Probe& probe,
                 const Enclosure& enclosure) {
    if (std::string remedy = maskRemedy(wired, probe, enclosure, work_); !remedy.empty()) {
      open.remedy = std::move(remedy);
      open.remedyIsGeneral = false;
    }
  }

  WallSearch search(const WiredBoard& wired, const Probe& probe, const OpenConnection& open,
                    std::int64_t allowed) {
    const std::array groups{groupAt(wired, open, 0), groupAt(wired, open, 1)};
    if (allowed <= 0 || groups[0] == none || groups[1] == none || groups[0] == groups[1]) return {};
    std::int64_t left = allowed;
    WallSearch found = findEnclosure(wired, probe, groups, left);
    work_ -= allowed - left;
    return found;
  }

  bool isEnclosed(const Probe& probe, const Enclosure& enclosure) {
    const FloodResult reach = reachWithin(fixed_, probe, enclosure.from, enclosure.to, enclosure.window);
    work_ -= reach.work;
    return reach.enclosed();
  }

  /// Designers get out of pads with finer tracks and vias than their classes, so a limit that the reader had
  /// to assume proves nothing there.
  bool isProved(BoardNetId net, const Enclosure& enclosure) {
    Probe probe = smallestLegalProbe(stated_, net, fab_);
    if (fixed_.board.limits.assumed) {
      if (crowdsAnotherPad(enclosure.from)) return false;
      probe.width = std::min(probe.width, finestTrack);
      for (ViaType& via : probe.vias)
        via = {std::min(via.diameter, finestVia), 0, via.top, via.bottom, via.kind};
    }
    return probesAreExact(fixed_.board, net) && isEnclosed(probe, enclosure);
  }

  /// Such a pad has a clearance of its own, which the file left out.
  bool crowdsAnotherPad(int group) const {
    const Box near = fixed_.boundsOfGroup(group).grown(stated_.maxClearance());
    return fixed_.obstacles.any(near, everyLayer, [&](const Item& pad) {
      if (!pad.isPad() || fixed_.groupOf(pad) != group) return false;
      const Item asTrack{ItemKind::track, none, pad.net, pad.layers, pad.shape};
      const Box around = geo::boundsOf(pad.shape).grown(stated_.maxClearance());
      return fixed_.obstacles.any(around, pad.layers, [&](const Item& other) {
        const Coord gap = other.isPad() ? stated_.clearance(asTrack, other) : unconstrained;
        return gap != unconstrained && geo::closerThan(pad.shape, other.shape, gap - proofTolerance);
      });
    });
  }

  void describeStraightWay(OpenConnection& open, const Probe& probe, bool passes) const {
    open.reason = passes ? "there is still a way, but the router did not find it" : "no free way was found";
    open.remedy = "try a higher effort, or another seed";
    open.remedyIsGeneral = true;
    const LayerMask atPad =
        open.pads[0] == noPad ? 0 : routed_.board.pads[open.pads[0]].layers() & probe.layers;
    if (probe.layers == 0) return;
    const LayerId layer = firstLayer(atPad != 0 ? atPad : probe.layers);
    const Track straight{open.ends[0], open.ends[1], probe.width, layer, open.net};
    if (const Item* item = routed_.obstacles.blocker(itemsOf(straight)[0])) {
      open.reason += "; the straight way on " + routed_.board.layers[layer].name + " is blocked by " +
                     describe(routed_.board, *item);
    }
  }

  const Rules& rules_;
  Rules stated_;
  FabLimits fab_;
  WiredBoard fixed_;
  WiredBoard routed_;
  std::int64_t work_ = 0;
};

bool obstructs(const Obstruction& obstruction, const OpenConnection& open) {
  if (obstruction.pad != noPad) return std::ranges::count(open.pads, obstruction.pad) != 0;
  return std::ranges::count(obstruction.nets, open.net) != 0 &&
         separates(obstruction.line, open.ends[0], open.ends[1]);
}

}  // namespace

void explain(std::vector<OpenConnection>& open, const Rules& rules, const Wiring& fixed, const Wiring& routed,
             const FabLimits& fab, std::span<const Obstruction> obstructions, const Monitor& monitor) {
  if (open.empty()) return;
  Explainer explainer(rules, fixed, routed, fab);
  std::int64_t work = monitor.stopped() ? explainingWork / 4 : explainingWork;
  for (std::size_t index = 0; index < open.size(); ++index) {
    OpenConnection& connection = open[index];
    const Obstruction* cause = nullptr;
    for (const Obstruction& obstruction : obstructions)
      if ((cause == nullptr || (obstruction.proved && !cause->proved)) && obstructs(obstruction, connection))
        cause = &obstruction;
    if (cause != nullptr && !cause->reason.empty()) {
      connection.reason = cause->reason;
      connection.remedy = cause->remedy;
      connection.evidence = cause->evidence;
      if (!cause->proved && work > 0)
        work -= explainer.checkMask(connection, std::max(minShare, work / std::ssize(open)));
    } else {
      // Behind a neck that lets nothing through, the wall is certain to be found, so it is worth all that is
      // left.
      const std::int64_t share = cause != nullptr ? work : std::max(minShare, work / std::ssize(open));
      work -= explainer.explainOne(connection, work <= 0 || monitor.cancelled() ? 0 : share);
    }
    for (std::string* sentence : {&connection.reason, &connection.remedy})
      if (!sentence->empty()) sentence->front() = static_cast<char>(std::toupper(sentence->front()));
    connection.provedImpossible = connection.provedImpossible || (cause != nullptr && cause->proved);
  }
}

}  // namespace tollway::pcb
