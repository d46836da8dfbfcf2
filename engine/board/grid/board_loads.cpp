// The part of BoardFabric that says which places a route uses and shadows.

#include "engine/base/parallel.hpp"
#include "engine/base/random.hpp"
#include "engine/board/grid/board_fabric.hpp"

namespace tollway::lattice {
namespace {

/// A path's load is forgotten once its net has been asked about so often without it.
constexpr std::uint64_t memoLife = 4;

}  // namespace

BoardFabric::Scratch& BoardFabric::scratch() const {
  std::optional<Scratch>& sets = scratch_[threadSlot()];
  const std::size_t places = field_.terrain().size();
  if (!sets) sets = Scratch{PlaceSet(places), PlaceSet(places), PlaceSet(places)};
  return *sets;
}

void BoardFabric::addShadow(Profile profile, int layer, std::span<const Point> corners,
                            PlaceSet& load) const {
  const Terrain& terrain = field_.terrain();
  const bool via = terrain.isVia(profile);
  const auto profiles = static_cast<Profile>(field_.outfits().sizes().size());
  for (Profile to = 0; to < profiles; ++to) {
    for (int on = via ? 0 : layer; on <= (via ? field_.lattice().layers() - 1 : layer); ++on) {
      const Coord reach = field_.reach(profile, to, on);
      if (reach == 0) continue;
      // A via stands only where all its layers agree on the node's position, so any of them will do.
      castShadow(terrain, to, on, corners, reach, load);
      if (terrain.isVia(to)) break;
    }
  }
}

BoardFabric::PathLoad BoardFabric::loadOf(const Unit& unit, const Path& path) const {
  PathLoad found;
  PlaceSet& load = scratch().path;
  load.clear();
  forEachUse(path, [&](std::uint32_t place) {
    found.uses.push_back(place);
    load.insert(place);
  });
  const auto cast = [&](Profile profile, int layer, std::span<const Point> corners) {
    addShadow(profile, layer, corners, load);
  };
  if (path.side == 0 || !unit.coupling) {
    forEachPiece(path.steps, cast);
  } else {
    forEachPiece(centreOf(path), cast);
    const std::vector<Point> strand = strandOf(*unit.coupling, path);
    const Profile single = field_.outfits().ofNet(unit.members[0].net).track;
    const Site first = path.steps.front().site;
    cast(single, first.layer, std::array{field_.lattice().position(first), strand.front()});
    cast(single, first.layer, std::array{field_.lattice().position(path.steps.back().site), strand.back()});
  }
  found.load = load.words();
  return found;
}

template <typename Visit>
void BoardFabric::forEachLoad(NetId net, const Route& route, Visit visit) const {
  Memo& memo = memos_[idx(net)];
  const std::scoped_lock lock(memo.mutex);
  ++memo.asked;
  bool grown = false;
  Tree::forEachEncodedPath(route.steps, [&](std::span<const StepId> words) {
    std::uint64_t key = 0;
    for (const StepId word : words) key = mix(key, idx(word));
    const auto [entry, fresh] = memo.paths.try_emplace(key);
    if (fresh) entry->second = loadOf(unit(net), Tree::decodePath(field_.lattice(), words));
    grown = grown || fresh;
    entry->second.lastAsked = memo.asked;
    visit(entry->second);
  });
  if (grown)
    std::erase_if(memo.paths,
                  [&](const auto& entry) { return entry.second.lastAsked + memoLife < memo.asked; });
}

void BoardFabric::uses(NetId net, const Route& route, std::vector<Use>& uses) const {
  PlaceSet& seen = scratch().first;
  seen.clear();
  forEachLoad(net, route, [&](const PathLoad& path) {
    for (const std::uint32_t place : path.uses) {
      if (!seen.contains(place)) uses.push_back({ResourceId{place}, 1});
      seen.insert(place);
    }
  });
}

void BoardFabric::addLoad(NetId net, const Route& route, PlaceSet& load) const {
  forEachLoad(net, route, [&](const PathLoad& path) {
    for (const PlaceSet::Word word : path.load) load.insert(word);
  });
}

void BoardFabric::setToShadows(NetId net, const Route& route, PlaceSet& set) const {
  set.clear();
  addLoad(net, route, set);
  forEachLoad(net, route, [&](const PathLoad& path) {
    for (const std::uint32_t place : path.uses) set.erase(place);
  });
}

void BoardFabric::shadows(NetId net, const Route& route, std::vector<ResourceId>& shadows) const {
  std::vector<ResourceId> gone;
  changedShadows(net, {}, route, gone, shadows);
}

void BoardFabric::changedShadows(NetId net, const Route& from, const Route& to, std::vector<ResourceId>& gone,
                                 std::vector<ResourceId>& come) const {
  Scratch& sets = scratch();
  setToShadows(net, from, sets.first);
  setToShadows(net, to, sets.second);
  sets.first.forEachBeyond(sets.second, [&](std::uint32_t place) { gone.push_back(ResourceId{place}); });
  sets.second.forEachBeyond(sets.first, [&](std::uint32_t place) { come.push_back(ResourceId{place}); });
}

}  // namespace tollway::lattice
