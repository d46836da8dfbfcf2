#include "io/packing/packing_file.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <map>
#include <set>
#include <unordered_map>

#include "engine/base/error.hpp"
#include "engine/base/limits.hpp"
#include "engine/base/words.hpp"
#include "io/text/tokenizer.hpp"

namespace tollway::io {
namespace {

using PackingPath = std::filesystem::path;
using PackingNets = std::map<std::int64_t, std::set<std::uint32_t>>;

std::optional<PackingPath> packingFile(const PackingPath& folder, const std::string& name) {
  for (const char* suffix : {"", ".xz", ".gz"})
    if (std::error_code absent; std::filesystem::exists(folder / (name + suffix), absent))
      return folder / (name + suffix);
  return std::nullopt;
}

Source loadPackingFile(const PackingPath& folder, const std::string& name) {
  const std::optional<PackingPath> path = packingFile(folder, name);
  if (!path) throw Error(folder.string(), "a QOBLIB folder needs " + name);
  return loadSource(*path);
}

std::int64_t packingField(Tokenizer& tokens, std::string_view what, std::int64_t high) {
  if (!tokens.moreOnLine()) tokens.fail(fmt::format("the line ends before its {}", what));
  return tokens.integer(what, 1, high, "#");
}

void endPackingLine(Tokenizer& tokens) {
  if (tokens.moreOnLine()) tokens.failExpecting("the end of the line");
}

std::uint64_t pairKey(std::uint64_t a, std::uint64_t b) { return std::min(a, b) << 32 | std::max(a, b); }

struct PackingCounts {
  std::optional<std::int64_t> nodes, nets;
};

PackingCounts readPackingCounts(const PackingPath& folder) {
  PackingCounts counts;
  if (!packingFile(folder, "param.dat")) return counts;
  const Source source = loadPackingFile(folder, "param.dat");
  Tokenizer tokens(source, '#');
  const auto take = [&](std::optional<std::int64_t>& count, std::string_view what, std::int64_t high) {
    const std::int64_t value = packingField(tokens, what, high);
    if (count && *count != value)
      tokens.fail(fmt::format("the {} is {} here and {} before", what, value, *count));
    count = value;
  };
  while (tokens.more()) {
    if (tokens.eatKeyword("nodes"))
      take(counts.nodes, "number of nodes", maxPackingNodes);
    else if (tokens.eatKeyword("nets"))
      take(counts.nets, "number of nets", limits::nets);
    else
      while (tokens.moreOnLine()) tokens.word("parameter");
    endPackingLine(tokens);
  }
  if (!counts.nodes || !counts.nets) tokens.failExpecting(counts.nodes ? "'nets'" : "'nodes'");
  return counts;
}

/// Returns the highest node. Arcs come both ways or all one way; a mixture is a file that lost lines.
std::int64_t readPackingArcs(const Source& source, std::int64_t nodes, Graph& graph,
                             std::vector<std::string>* warnings) {
  struct Seen {
    std::size_t edge, offset;
    bool both = false;
  };
  std::unordered_map<std::uint64_t, Seen> seen;
  std::int64_t highest = 0;
  bool anyBoth = false;
  Tokenizer tokens(source, '#');
  while (tokens.more()) {
    const std::size_t offset = tokens.offset();
    const auto tail = static_cast<std::uint32_t>(packingField(tokens, "tail", nodes) - 1);
    const auto head = static_cast<std::uint32_t>(packingField(tokens, "head", nodes) - 1);
    if (!tokens.moreOnLine()) tokens.fail("the line ends before its cost");
    const double cost = tokens.number("cost", "#");
    if (cost < 0 || cost > limits::edgeLength)
      tokens.fail(fmt::format("a cost must be from 0 to {}", limits::edgeLength));
    const bool endsFile = tokens.bytesLeft() == 0;
    endPackingLine(tokens);
    highest = std::max<std::int64_t>({highest, tail + 1, head + 1});
    const auto [entry, isNew] = seen.try_emplace(pairKey(tail, head), Seen{graph.edges.size(), offset});
    if (isNew) graph.edges.push_back({.from = tail, .to = head, .length = cost});
    // If the arc was seen before in either direction, its cost is compared below, so no warning is needed.
    if (endsFile && isNew && warnings != nullptr) warnings->push_back(mayBeCutOff(source, "an arc's cost"));
    const Graph::Edge& edge = graph.edges[entry->second.edge];
    if (edge.length != cost)
      source.fail(offset, fmt::format("this edge costs {} here and {} before", cost, edge.length));
    entry->second.both = entry->second.both || edge.from == head;
    anyBoth = anyBoth || edge.from != tail;
  }
  if (graph.edges.empty()) tokens.failExpecting("an arc");
  for (const Graph::Edge& edge : graph.edges) {
    const Seen& arc = seen.at(pairKey(edge.from, edge.to));
    if (anyBoth && !arc.both)
      source.fail(arc.offset, "this arc has no reverse, as others do; is the file cut off?");
  }
  return highest;
}

PackingNets readPackingTerminals(const Source& source, std::int64_t nodes, std::int64_t nets,
                                 std::vector<std::string>* warnings = nullptr) {
  PackingNets terminals;
  Tokenizer tokens(source, '#');
  while (tokens.more()) {
    const auto node = static_cast<std::uint32_t>(packingField(tokens, "node", nodes) - 1);
    const std::int64_t net = packingField(tokens, "net", nets);
    if (tokens.bytesLeft() == 0 && net <= nets / 10 && warnings != nullptr)
      warnings->push_back(mayBeCutOff(source, "a net's number"));
    std::set<std::uint32_t>& pins = terminals[net];
    pins.insert(node);
    if (pins.size() > limits::pinsPerNet)
      tokens.fail(fmt::format("more pins than the limit of {}", limits::pinsPerNet));
    endPackingLine(tokens);
  }
  return terminals;
}

/// The other files say enough to tell when terms.dat has lost lines.
void checkPackingTerminals(const Source& source, const PackingNets& terminals, const PackingCounts& counts,
                           const PackingNets& roots) {
  const auto fail = [&](const std::string& cause) {
    source.fail(source.text.size(), cause + "; is the file cut off?");
  };
  if (terminals.empty()) fail("there are no terminals");
  if (counts.nets && std::ssize(terminals) != *counts.nets)
    fail(fmt::format("{} nets have terminals, and param.dat says {}", terminals.size(), *counts.nets));
  const auto single = [](const auto& net) { return net.second.size() == 1; };
  if (single(*terminals.rbegin()) && terminals.size() > 1 && std::ranges::count_if(terminals, single) == 1)
    fail(fmt::format("the last net, {}, is the only one with a single terminal", terminals.rbegin()->first));
  for (const auto& [net, nodes] : roots)
    if (!terminals.contains(net) || !std::ranges::includes(terminals.at(net), nodes))
      fail(fmt::format("the root that roots.dat gives net {} is not among its terminals", net));
}

/// In a stack of grids, node = 1 + x + width * y + plane * layer, so arcs span only three distances.
void placePackingNodes(Graph& graph) {
  std::set<std::uint32_t> spans{1};
  const auto spanOf = [](const Graph::Edge& e) { return std::max(e.from, e.to) - std::min(e.from, e.to); };
  for (const Graph::Edge& edge : graph.edges) spans.insert(spanOf(edge));
  if (spans.size() < 2 || spans.size() > 3 || spans.contains(0)) return;
  const std::uint32_t width = *std::next(spans.begin());
  const std::uint32_t plane = spans.size() == 3 ? *spans.rbegin() : UINT32_MAX / width * width;
  const auto wraps = [&](const Graph::Edge& edge) {
    const std::uint32_t line = spanOf(edge) == 1 ? width : plane;
    return spanOf(edge) != plane && edge.from / line != edge.to / line;
  };
  if (plane % width != 0 || graph.nodes.size() / plane > limits::layers ||
      std::ranges::any_of(graph.edges, wraps))
    return;
  for (std::uint32_t n = 0; n < graph.nodes.size(); ++n) {
    const std::uint32_t x = n % width, y = n % plane / width;
    graph.nodes[n].at = {1.0 * x, 1.0 * y};
    graph.nodes[n].layer = static_cast<int>(n / plane) + 1;
  }
  for (Graph::Edge& edge : graph.edges) edge.via = spanOf(edge) == plane;
}

/// In whatever order a grid is listed, the arcs of its last node come last, so those are the first to be
/// lost.
void checkLastPackingNode(const Source& source, const Graph& graph) {
  const auto last = static_cast<std::uint32_t>(graph.nodes.size() - 1);
  const auto has = [&](auto test) { return std::ranges::any_of(graph.edges, test); };
  const auto endsAt = [](const Graph::Edge& e, std::uint32_t node) { return std::max(e.from, e.to) == node; };
  const auto hasRowArc = [&](std::uint32_t node) {
    return has([&](const Graph::Edge& e) { return endsAt(e, node) && std::min(e.from, e.to) + 1 == node; });
  };
  const auto fail = [&](std::string_view lack) {
    source.fail(
        source.text.size(),
        fmt::format("the last node has no {}; is the file cut off? If it is whole, remove param.dat", lack));
  };
  if (!has([&](const Graph::Edge& e) { return !e.via && endsAt(e, last); })) fail("arc within its layer");
  if (graph.edges.back().via && !has([&](const Graph::Edge& e) { return e.via && endsAt(e, last); }))
    fail("via");
  if (const auto& at = graph.nodes.back().at; at && (*at)[1] > 0) {
    const std::uint32_t rowBefore = last - static_cast<std::uint32_t>((*at)[0]) - 1;
    if (hasRowArc(rowBefore) && !hasRowArc(last)) fail("arc along its row");
  }
}

/// Makes only the nodes that an edge or a pin names, and renumbers the edges and pins to match.
void addUsedPackingNodes(Graph& graph) {
  std::vector<std::uint32_t> used;
  for (const Graph::Edge& edge : graph.edges) used.insert(used.end(), {edge.from, edge.to});
  for (const auto& net : graph.nets) used.insert(used.end(), net.pins.begin(), net.pins.end());
  std::ranges::sort(used);
  used.erase(std::unique(used.begin(), used.end()), used.end());
  for (const std::uint32_t node : used)
    graph.nodes.push_back({.name = std::to_string(node + 1), .capacity = 1});
  const auto renumber = [&](std::uint32_t& node) {
    node = static_cast<std::uint32_t>(std::ranges::lower_bound(used, node) - used.begin());
  };
  for (Graph::Edge& edge : graph.edges) {
    renumber(edge.from);
    renumber(edge.to);
  }
  for (auto& net : graph.nets) std::ranges::for_each(net.pins, renumber);
}

void claimPackingCost(Tokenizer& tokens, std::optional<double>& claim) {
  std::string_view text = tokens.word("cost");
  if (text.ends_with(',')) text.remove_suffix(1);
  if (double cost = 0; parseNumber(text, cost)) {
    if (claim && *claim != cost) tokens.fail(fmt::format("the cost is {} here and {} before", cost, *claim));
    claim = cost;
  } else if (text.find(',') != std::string_view::npos &&
             text.find_first_not_of("0123456789,.") == std::string_view::npos) {
    tokens.fail(notANumber("a cost", text));
  }
}

std::optional<double> claimedPackingCost(const Source& source) {
  std::optional<double> claim;
  Tokenizer tokens(source);
  while (tokens.more()) {
    if (tokens.eat('#') && tokens.moreOnLine() && tokens.peek() != ':' &&
        sameIgnoringCase(tokens.word("text", ":"), "cost") && tokens.moreOnLine() && tokens.eat(':') &&
        tokens.moreOnLine())
      claimPackingCost(tokens, claim);
    while (tokens.moreOnLine()) tokens.word("text");
  }
  return claim;
}

}  // namespace

std::vector<PackingPath> packingFiles(const PackingPath& folder) {
  std::vector<PackingPath> files;
  for (const char* name : {"arcs.dat", "terms.dat", "param.dat", "roots.dat"})
    if (const auto path = packingFile(folder, name)) files.push_back(*path);
  return files;
}

Graph readPacking(const PackingPath& folder, std::vector<std::string>* warnings) {
  const PackingCounts counts = readPackingCounts(folder);
  Graph graph;
  const Source arcs = loadPackingFile(folder, "arcs.dat"), terms = loadPackingFile(folder, "terms.dat");
  const std::int64_t highest = readPackingArcs(arcs, counts.nodes.value_or(maxPackingNodes), graph, warnings);
  const std::int64_t nodes = counts.nodes.value_or(highest), nets = counts.nets.value_or(limits::nets);
  if (highest < nodes) {
    arcs.fail(arcs.text.size(),
              fmt::format("the arcs reach only node {} of the {} in param.dat; is the file cut off?", highest,
                          nodes));
  }
  const PackingNets terminals = readPackingTerminals(terms, nodes, nets, warnings);
  PackingNets roots;
  if (packingFile(folder, "roots.dat"))
    roots = readPackingTerminals(loadPackingFile(folder, "roots.dat"), nodes, nets);
  checkPackingTerminals(terms, terminals, counts, roots);

  for (const auto& [net, pins] : terminals)
    graph.nets.push_back({.name = std::to_string(net), .pins = {pins.begin(), pins.end()}});
  // Unused numbers are the holes of a grid, and get nodes too, unless that takes far more memory than the
  // file.
  constexpr std::int64_t nodesForFree = 1 << 16, maxNodesPerEdge = 4;
  if (nodes > nodesForFree + maxNodesPerEdge * std::ssize(graph.edges)) {
    addUsedPackingNodes(graph);
    return graph;
  }
  for (std::int64_t n = 1; n <= nodes; ++n) graph.nodes.push_back({.name = std::to_string(n), .capacity = 1});
  placePackingNodes(graph);
  if (counts.nodes) checkLastPackingNode(arcs, graph);
  return graph;
}

PackingSolution readPackingSolution(const Source& source, const Graph& graph, bool lenient) {
  std::unordered_map<std::uint64_t, std::uint32_t> edges;
  const auto numberOf = [&](std::uint32_t node) { return std::stoul(graph.nodes[node].name); };
  for (std::uint32_t e = 0; e < graph.edges.size(); ++e)
    edges[pairKey(numberOf(graph.edges[e].from), numberOf(graph.edges[e].to))] = e;
  std::map<std::string, std::size_t> nets;
  for (std::size_t n = 0; n < graph.nets.size(); ++n) nets[graph.nets[n].name] = n;

  PackingSolution solution{.claimedCost = lenient ? std::nullopt : claimedPackingCost(source)};
  solution.wiring.routes.resize(graph.nets.size());
  Tokenizer tokens(source, '#');
  while (tokens.more()) {
    const std::int64_t tail = packingField(tokens, "tail", INT32_MAX),
                       head = packingField(tokens, "head", INT32_MAX);
    const std::string name = std::to_string(packingField(tokens, "net", INT32_MAX));
    if (tokens.bytesLeft() == 0) {
      const auto longer = nets.upper_bound(name);
      if (longer != nets.end() && longer->first.starts_with(name))
        solution.warnings.push_back(mayBeCutOff(source, "a net's number"));
    }
    const auto edge = edges.find(pairKey(tail, head));
    if (edge != edges.end() && nets.contains(name)) {
      solution.wiring.routes[nets[name]].push_back(edge->second);
    } else if (!lenient) {
      tokens.fail(edge == edges.end() ? fmt::format("the instance has no arc from {} to {}", tail, head)
                                      : "the instance has no net " + name);
    }
    endPackingLine(tokens);
  }
  return solution;
}

double packingCost(const Graph& graph, const GraphWiring& wiring) {
  double cost = 0;
  for (const std::vector<std::uint32_t>& route : wiring.routes)
    for (const std::uint32_t e : std::set(route.begin(), route.end())) cost += graph.edges[e].length;
  return cost;
}

std::string packingSolutionText(const Graph& graph, const GraphWiring& wiring) {
  std::string text = fmt::format("# Cost: {}\n# Tail Head Net\n", packingCost(graph, wiring));
  for (std::size_t n = 0; n < graph.nets.size(); ++n) {
    for (const std::uint32_t e : wiring.routes[n])
      text += fmt::format("{} {} {}\n", graph.nodes[graph.edges[e].from].name,
                          graph.nodes[graph.edges[e].to].name, graph.nets[n].name);
  }
  return text;
}

}  // namespace tollway::io
