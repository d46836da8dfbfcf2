#include "engine/board/optimise/meander.hpp"

#include <array>
#include <numbers>
#include <optional>
#include <tuple>

#include "engine/board/rules/pairs.hpp"

namespace tollway::pcb {
namespace {

/// Kept beyond every clearance, since corners are rounded to whole nanometres.
constexpr Coord meanderMargin = 100;
/// Less than this is not worth a bump.
constexpr double minGain = 10 * geo::micrometre;
/// In leg pitches. Taller bumps need less track to sit on, and stray further from it.
constexpr double tallestBump = 4;
constexpr double tallestBumpOfPair = 3;
/// The heights that are tried in turn, as shares of the best one. Each is tried along the whole net before
/// the next, since a few tall bumps look better than many ripples, and uncouple less of a pair.
constexpr std::array heightShares{1.0, 0.7, 0.5, 0.35, 0.25, 0.15};
/// What each 45° corner of size 1 takes off the length of a square bump.
constexpr double cornerSaving = 2 - std::numbers::sqrt2;

/// Folds one straight track. A bump's legs are `pitch_` apart, and so are neighbouring bumps.
class MeanderBuilder {
 public:
  MeanderBuilder(const Obstacles& obstacles, const Track& host, int index, double heightShare)
      : obstacles_(obstacles), host_(host), index_(index) {
    const Rules& rules = obstacles.rules();
    pitch_ =
        geo::real(host.width + std::max(host.width, rules.trackClearance(host.net, host.net, host.layer)));
    tallest_ = heightShare * pitch_ * (rules.pairOf(host.net) == none ? tallestBump : tallestBumpOfPair);
  }

  /// The corners of the folded track, ends included. Takes what it gains off `wanted`.
  std::vector<Point> fold(double& wanted) const {
    std::vector<Point> line{host_.a};
    const double length = lengthOf(host_);
    for (double from = pitch_ / 2; wanted >= minGain && from + 2 * pitch_ <= length;) {
      const std::optional<Bump> bump = bumpAt(from, wanted);
      if (bump) {
        append(line, cornersOf(*bump));
        wanted -= gainOf(bump->height);
      }
      from += bump ? 2 * pitch_ : pitch_ / 2;
    }
    line.push_back(host_.b);
    line.erase(std::unique(line.begin(), line.end()), line.end());
    return line;
  }

 private:
  struct Bump {
    double from;
    double height;
    int side;
  };

  double cornerFor(double height) const { return std::min(height / 2, pitch_ / 4); }
  double gainOf(double height) const { return 2 * height - 4 * cornerSaving * cornerFor(height); }
  double heightFor(double gain) const {
    return gain <= gainOf(pitch_ / 2) ? gain / (2 - 2 * cornerSaving) : (gain + cornerSaving * pitch_) / 2;
  }

  std::vector<Point> cornersOf(const Bump& bump) const {
    const Point step = host_.b - host_.a;
    const auto at = [&](double along, double out) {
      return host_.a + geo::withLength(step, bump.from + along) +
             geo::withLength(geo::perpendicular(step), out * bump.side);
    };
    const double c = cornerFor(bump.height);
    const double h = bump.height;
    if (h <= 2 * c) return {at(0, 0), at(h, h), at(h + pitch_ / 2, h), at(2 * h + pitch_ / 2, 0)};
    return {at(0, 0),          at(c, c),
            at(c, h - c),      at(2 * c, h),
            at(pitch_, h),     at(pitch_ + c, h - c),
            at(pitch_ + c, c), at(pitch_ + 2 * c, 0)};
  }

  /// Copper of the same net would short the bump out, or hang on the stretch that it replaces.
  bool meetsOwnNet(const Shape& shape, Coord gap) const {
    return obstacles_.any(
        geo::boundsOf(shape).grown(gap), layerBit(host_.layer),
        [&](const Item& item) {
          const bool isHost = item.kind == ItemKind::track && item.index == index_;
          return item.net == host_.net && item.isCopper() && !isHost &&
                 geo::closerThan(item.shape, shape, gap);
        });
  }

  bool fits(const Bump& bump) const {
    const std::vector<Point> corners = cornersOf(bump);
    if (meetsOwnNet(geo::stroke(corners.front(), corners.back(), host_.width), 0)) return false;
    for (std::size_t i = 1; i < corners.size(); ++i) {
      const Track piece{corners[i - 1], corners[i], host_.width, host_.layer, host_.net};
      // The first and last pieces start on the host, which may itself be at its exact clearance.
      const bool foot = i == 1 || i + 1 == corners.size();
      if (!obstacles_.fits(piece, foot ? -meanderMargin : meanderMargin) ||
          meetsOwnNet(shapesOf(piece).front(), foot ? 0 : host_.width / 2))
        return false;
    }
    return true;
  }

  std::optional<Bump> bumpAt(double from, double wanted) const {
    // Equal bumps look better than full ones and a remainder.
    const double height = heightFor(wanted / std::ceil(wanted / gainOf(tallest_)));
    for (const int side : {1, -1})
      if (fits({from, height, side})) return Bump{from, height, side};
    return std::nullopt;
  }

  const Obstacles& obstacles_;
  Track host_;
  int index_;
  double pitch_;
  double tallest_;
};

/// The net's new straight tracks: those that no partner runs beside first, then the longest.
std::vector<int> hostsFor(const Rules& rules, const Wiring& wiring, BoardNetId net) {
  std::vector<std::tuple<bool, double, int>> ranked;
  for (int i = 0; i < std::ssize(wiring.tracks); ++i) {
    const Track& track = wiring.tracks[i];
    if (track.net != net || track.source != none || track.arcMid) continue;
    ranked.emplace_back(coupledLength(rules, track, wiring.tracks) > lengthOf(track) / 2, -lengthOf(track),
                        i);
  }
  std::ranges::sort(ranked);
  std::vector<int> hosts;
  hosts.reserve(ranked.size());
  for (const auto& entry : ranked) hosts.push_back(std::get<int>(entry));
  return hosts;
}

}  // namespace

double addMeanders(Obstacles& obstacles, Wiring& wiring, BoardNetId net, double wanted) {
  double left = wanted;
  std::vector<int> hosts = hostsFor(obstacles.rules(), wiring, net);
  for (const double share : heightShares) {
    std::vector<int> stillStraight;
    for (const int index : hosts) {
      const Track host = wiring.tracks[index];
      const std::vector<Point> line = MeanderBuilder(obstacles, host, index, share).fold(left);
      stillStraight.push_back(index);
      if (line.size() <= 2) continue;
      obstacles.remove(host, index);
      for (std::size_t i = 1; i < line.size(); ++i) {
        const int place = i == 1 ? index : static_cast<int>(wiring.tracks.size());
        if (i > 1) wiring.tracks.emplace_back();
        wiring.tracks[place] = {line[i - 1], line[i], host.width, host.layer, net};
        obstacles.add(wiring.tracks[place], place);
        if (i > 1 && geo::closerThan(host.a, host.b, geo::midpoint(line[i - 1], line[i]), meanderMargin))
          stillStraight.push_back(place);
      }
    }
    hosts = std::move(stillStraight);
  }
  return wanted - left;
}

}  // namespace tollway::pcb
