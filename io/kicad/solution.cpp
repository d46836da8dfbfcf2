#include <fmt/core.h>

#include <map>

#include "engine/base/words.hpp"
#include "io/kicad/board_file.hpp"

namespace tollway::io::kicad {
namespace {

template <typename Item>
std::vector<Item> adoptItems(const pcb::Board& board, const std::vector<Item>& own, const BoardFile& solution,
                             const std::vector<Item>& given, const std::vector<TextSpan>& spans,
                             bool lenient) {
  std::map<std::string_view, int> nets;
  for (int net = 0; net < board.netCount(); ++net) nets.emplace(board.nets[net].name, net);
  std::map<decltype(identity(own.front())), int> sources;
  for (const Item& item : own) sources.emplace(identity(item), item.source);
  std::vector<Item> adopted;
  for (Item item : given) {
    if (item.net != pcb::noNet) {
      const std::string& name = solution.board.nets[item.net].name;
      if (!nets.contains(name)) {
        if (lenient) continue;
        solution.source.fail(spans[item.source].begin, "the board has no net " + inQuotes(name));
      }
      item.net = nets[name];
    }
    const auto source = sources.find(identity(item));
    item.source = source == sources.end() ? pcb::none : source->second;
    adopted.push_back(item);
  }
  return adopted;
}

}  // namespace

pcb::Wiring wiringFor(const pcb::Board& board, const BoardFile& solution, bool lenient) {
  if (solution.board.layerCount() != board.layerCount()) {
    solution.source.fail(0, fmt::format("it has {} copper layers, and the board has {}",
                                        solution.board.layerCount(), board.layerCount()));
  }
  const pcb::Wiring& given = solution.board.wiring;
  return {adoptItems(board, board.wiring.tracks, solution, given.tracks, solution.trackSpans, lenient),
          adoptItems(board, board.wiring.vias, solution, given.vias, solution.viaSpans, lenient)};
}

}  // namespace tollway::io::kicad
