#include "engine/board/route/job.hpp"

#include <set>
#include <tuple>

#include "engine/base/error.hpp"
#include "engine/base/words.hpp"
#include "engine/board/check/check.hpp"

namespace tollway {
namespace {

int boardLayerNamed(const pcb::Board& board, const std::string& name) {
  const int layer = pcb::findLayer(board, name);
  if (layer != pcb::none) return layer;
  std::vector<std::string> known;
  for (const pcb::Layer& each : board.layers) known.push_back(each.name);
  throw Error(unknownName("copper layer", name, known));
}

pcb::Direction directionNamed(const std::string& word) {
  const std::vector<std::string> words{"any", "horizontal", "vertical"};
  const auto found = std::ranges::find(words, lowercase(word));
  if (found == words.end()) throw Error(unknownName("direction", word, words));
  return static_cast<pcb::Direction>(found - words.begin());
}

bool classMatches(const std::vector<std::string>& patterns, const pcb::NetClass& netClass) {
  const auto matches = [&](const std::string& name) { return matchesAny(patterns, name); };
  return matches(netClass.name) || std::ranges::any_of(netClass.memberNames, matches);
}

/// The longest pattern that matches a net gives its width.
void applyWidths(BoardJob& job) {
  std::vector<std::size_t> longest(job.board.nets.size());
  for (const auto& [pattern, width] : job.settings.board.widths) {
    for (int net = 0; net < job.board.netCount(); ++net) {
      if (pattern.size() < longest[net] || !matchesPattern(pattern, job.board.nets[net].name)) continue;
      longest[net] = pattern.size();
      job.board.nets[net].width = geo::fromMillimetres(width);
    }
  }
}

void warnOfIdlePatterns(BoardJob& job) {
  const BoardSettings& settings = job.settings.board;
  std::vector<std::string> ofNets = job.settings.nets;
  for (const auto* more : {&job.settings.exclude, &job.settings.locked})
    ofNets.insert(ofNets.end(), more->begin(), more->end());
  for (const auto& [pattern, width] : settings.widths) ofNets.push_back(pattern);
  for (const std::string& pattern : ofNets) {
    if (std::ranges::none_of(job.board.nets,
                             [&](const pcb::Net& net) { return matchesPattern(pattern, net.name); })) {
      job.warnings.push_back("No net matches " + inQuotes(pattern) + ".");
    }
  }
  for (const auto* patterns : {&settings.classes, &settings.excludeClasses}) {
    for (const std::string& pattern : *patterns) {
      if (std::ranges::none_of(job.board.classes,
                               [&](const pcb::NetClass& c) { return classMatches({pattern}, c); })) {
        job.warnings.push_back("No net class matches " + inQuotes(pattern) + ".");
      }
    }
  }
}

template <typename Doomed>
void eraseWiring(pcb::Wiring& wiring, Doomed doomed) {
  std::erase_if(wiring.tracks, doomed);
  std::erase_if(wiring.vias, doomed);
}

/// Adds what an earlier result has beyond the board's own wiring, for each net whose additions are all legal.
void addEarlier(BoardJob& job, const pcb::Wiring& earlier) {
  const auto trackKey = [](const pcb::Track& t) {
    return std::tuple(std::min(t.a, t.b), std::max(t.a, t.b), t.layer);
  };
  std::set<std::tuple<geo::Point, geo::Point, int>> held;
  for (const pcb::Track& track : job.board.wiring.tracks) held.insert(trackKey(track));
  for (const pcb::Via& via : job.board.wiring.vias) held.emplace(via.at, via.at, -1);
  const std::vector<std::string>& locked = job.settings.locked;
  const auto keeps = [&](int net) {
    return net != pcb::none && (locked.empty() || matchesAny(locked, job.board.nets[net].name));
  };
  const auto add = [&](auto item, auto& list) {
    item.source = pcb::none;
    list.push_back(item);
    job.kept[item.net] = true;
    job.movable[item.net] = job.selected[item.net] && locked.empty();
  };
  for (const pcb::Track& track : earlier.tracks) {
    if (keeps(track.net) && !held.contains(trackKey(track))) add(track, job.start.tracks);
  }
  for (const pcb::Via& via : earlier.vias) {
    if (keeps(via.net) && !held.contains({via.at, via.at, -1})) add(via, job.start.vias);
  }
  std::vector<bool> broken(job.board.nets.size());
  for (const pcb::Violation& violation : pcb::findViolations(job.board, job.start)) {
    pcb::BoardNetId culprit = pcb::noNet;
    const auto blame = [&](const auto& item) { culprit = item.source == pcb::none ? item.net : culprit; };
    for (const int track : violation.tracks) blame(job.start.tracks[track]);
    for (const int via : violation.vias) blame(job.start.vias[via]);
    if (culprit != pcb::none) broken[culprit] = true;
  }
  const auto stale = [&](const auto& item) {
    return item.source == pcb::none && item.net != pcb::none && broken[item.net];
  };
  std::ranges::copy_if(job.start.tracks, std::back_inserter(job.guide.tracks), stale);
  std::ranges::copy_if(job.start.vias, std::back_inserter(job.guide.vias), stale);
  eraseWiring(job.start, stale);
}

}  // namespace

BoardJob::BoardJob(pcb::Board design, const BoardRunSettings& chosen, const pcb::Wiring* earlier)
    : board(std::move(design)), settings(chosen), start{board.wiring.tracks, board.wiring.vias, {}} {
  const BoardSettings& own = settings.board;
  if (std::ranges::count(std::array{"hybrid", "lagrangian", "minimax", "sequential"}, settings.method) == 0) {
    throw Error("the method " + inQuotes(settings.method) + " does not route boards");
  }
  applyWidths(*this);
  warnOfIdlePatterns(*this);
  for (int net = 0; net < board.netCount(); ++net) {
    selected.push_back(settings.selects(board.nets[net].name) &&
                       !classMatches(own.excludeClasses, board.classOf(net)) &&
                       (own.classes.empty() || classMatches(own.classes, board.classOf(net))));
    kept.push_back(false);
    movable.push_back(selected.back() && own.existing == "move");
  }
  for (const std::string& name : settings.layers) layers |= pcb::layerBit(boardLayerNamed(board, name));
  for (int layer = 0; layer < board.layerCount(); ++layer) {
    if (settings.layers.empty() && board.layers[layer].routable) layers |= pcb::layerBit(layer);
    directions.push_back(board.layers[layer].direction);
  }
  for (const auto& [name, word] : own.directions)
    directions[boardLayerNamed(board, name)] = directionNamed(word);
  if (own.existing == "remove") {
    eraseWiring(
        start, [&](const auto& item) { return !item.locked && item.net != pcb::none && selected[item.net]; });
  }
  if (earlier != nullptr) addEarlier(*this, *earlier);
}

bool BoardJob::mayMove(int net, bool locked, int source) const {
  return net != pcb::none && movable[net] && !locked &&
         (source == pcb::none || settings.board.existing == "move");
}

pcb::Caution BoardJob::caution(bool ample) const {
  return {.edgeClearance = ample ? geo::fromMillimetres(settings.board.edgeClearance) : 0,
          .holeClearance = ample ? geo::fromMillimetres(settings.board.holeClearance) : 0,
          .avoidMask = ample,
          .avoidViasInPads = !settings.board.viaInPad};
}

}  // namespace tollway
