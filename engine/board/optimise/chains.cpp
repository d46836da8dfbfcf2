#include "engine/board/optimise/chains.hpp"

namespace tollway::pcb {
namespace {

/// The one other new track that goes on from the end of a chain, or none.
int onlySuccessor(const Obstacles& obstacles, const Wiring& wiring, const Chain& chain, bool throughPadRims) {
  const Track& last = chain.tracks.back();
  int next = none;
  bool plain = true;
  obstacles.forEach({last.b, last.b}, layerBit(last.layer), [&](const Item& item) {
    if (item.net != last.net || !item.isCopper() || !geo::contains(item.shape, last.b)) return;
    if (throughPadRims && item.isPad() && obstacles.rules().board().pads[item.index].at != last.b) return;
    if (item.kind != ItemKind::track || wiring.tracks[item.index].source != none ||
        wiring.tracks[item.index].arcMid) {
      plain = false;
    } else if (item.index != chain.places.back() && std::ranges::count(item.shape.core, last.b) > 0) {
      plain = plain && next == none;
      next = item.index;
    }
  });
  return plain ? next : none;
}

}  // namespace

void Chain::reverse() {
  std::ranges::reverse(places);
  std::ranges::reverse(tracks);
  for (Track& track : tracks) std::swap(track.a, track.b);
}

std::vector<Chain> chainsOf(const Obstacles& obstacles, const Wiring& wiring, BoardNetId net,
                            bool throughPadRims) {
  std::vector<bool> nets(obstacles.rules().board().nets.size());
  nets[net] = true;
  return chainsOf(obstacles, wiring, nets, throughPadRims);
}

std::vector<Chain> chainsOf(const Obstacles& obstacles, const Wiring& wiring, const std::vector<bool>& nets,
                            bool throughPadRims) {
  std::vector<Chain> chains;
  std::vector<bool> taken(wiring.tracks.size());
  for (int first = 0; first < std::ssize(wiring.tracks); ++first) {
    const Track& seed = wiring.tracks[first];
    if (seed.net == noNet || !nets[seed.net] || taken[first] || seed.source != none || seed.arcMid ||
        seed.a == seed.b)
      continue;
    taken[first] = true;
    Chain chain{{first}, {seed}};
    for (int end = 0; end < 2; ++end, chain.reverse()) {
      for (int next = onlySuccessor(obstacles, wiring, chain, throughPadRims); next != none && !taken[next];
           next = onlySuccessor(obstacles, wiring, chain, throughPadRims)) {
        Track track = wiring.tracks[next];
        if (track.a != chain.tracks.back().b) std::swap(track.a, track.b);
        taken[next] = true;
        chain.places.push_back(next);
        chain.tracks.push_back(track);
      }
    }
    chains.push_back(std::move(chain));
  }
  return chains;
}

void redrawChain(Obstacles& obstacles, Wiring& wiring, const Chain& chain, const std::vector<Track>& tracks) {
  for (std::size_t i = 0; i < tracks.size(); ++i) {
    const bool more = i >= chain.places.size();
    const int place = more ? static_cast<int>(wiring.tracks.size()) : chain.places[i];
    if (more)
      wiring.tracks.emplace_back();
    else
      obstacles.remove(wiring.tracks[place], place);
    wiring.tracks[place] = tracks[i];
    obstacles.add(tracks[i], place);
  }
}

void replaceTracks(Obstacles& obstacles, Wiring& wiring, std::vector<int> places,
                   const std::vector<Track>& tracks) {
  std::ranges::sort(places, std::greater{});
  for (const int place : places) {
    const int last = static_cast<int>(wiring.tracks.size()) - 1;
    obstacles.remove(wiring.tracks[place], place);
    if (place != last) {
      obstacles.remove(wiring.tracks[last], last);
      wiring.tracks[place] = wiring.tracks[last];
      obstacles.add(wiring.tracks[place], place);
    }
    wiring.tracks.pop_back();
  }
  for (const Track& track : tracks) {
    obstacles.add(track, static_cast<int>(wiring.tracks.size()));
    wiring.tracks.push_back(track);
  }
}

}  // namespace tollway::pcb
