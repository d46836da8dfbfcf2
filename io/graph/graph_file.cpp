#include "io/graph/graph_file.hpp"

#include <fmt/format.h>

#include "engine/base/limits.hpp"
#include "engine/base/words.hpp"
#include "io/text/json.hpp"
#include "io/text/json_names.hpp"

namespace tollway::io {
namespace {

std::string addGraphName(JsonNames& names, const JsonValue& where, std::string name) {
  if (!names.add(name)) where.fail("the " + names.what() + " name " + inQuotes(name) + " is used twice");
  return name;
}

Amount capacityOf(const JsonValue& item) {
  const std::optional<JsonValue> capacity = item.find("capacity");
  return capacity ? static_cast<Amount>(capacity->integer(0, limits::capacity)) : unlimited;
}

Graph::Node readGraphNode(const JsonValue& item, JsonNames& nodes) {
  item.allowKeys({"name", "at", "layer", "capacity"});
  Graph::Node node{.name = addGraphName(nodes, item["name"], item["name"].name()),
                   .capacity = capacityOf(item)};
  if (const auto layer = item.findFigure("layer"))
    node.layer = static_cast<int>(layer->integer(0, limits::graphLayer));
  if (const auto at = item.find("at")) {
    const std::vector<JsonValue> xy = at->items(2);
    node.at = {xy[0].number(-limits::edgeLength, limits::edgeLength),
               xy[1].number(-limits::edgeLength, limits::edgeLength)};
  }
  return node;
}

Graph::Edge readGraphEdge(const JsonValue& item, const JsonNames& nodes, const JsonNames& limitNames) {
  item.allowKeys({"from", "to", "length", "capacity", "via", "uses"});
  const auto end = [&](std::string_view key) { return static_cast<std::uint32_t>(nodes.at(item[key])); };
  Graph::Edge edge{.from = end("from"), .to = end("to"), .capacity = capacityOf(item)};
  if (const auto length = item.findFigure("length")) edge.length = length->number(0, limits::edgeLength);
  if (const auto via = item.find("via")) edge.via = via->flag();
  for (const JsonValue& limit : item.itemsAt("uses")) edge.uses.push_back(limitNames.at(limit));
  return edge;
}

Graph::Net readGraphNet(const JsonValue& item, const JsonNames& nodes, JsonNames& nets) {
  item.allowKeys({"name", "pins", "width"});
  Graph::Net net{.name = addGraphName(nets, item["name"], item["name"].name())};
  for (const JsonValue& pin : item["pins"].items()) net.pins.push_back(nodes.at(pin));
  if (net.pins.size() > limits::pinsPerNet)
    item["pins"].fail(fmt::format("more pins than the limit of {}", limits::pinsPerNet));
  if (const auto width = item.findFigure("width"))
    net.width = static_cast<Amount>(width->integer(1, limits::width));
  return net;
}

}  // namespace

Graph readGraph(const Source& source) {
  const JsonFile file(source);
  const JsonValue root = file.root("graph");
  root.allowKeys({"tollway", "kind", "nodes", "edges", "limits", "nets"});
  Graph graph;
  JsonNames nodes("node"), limitNames("limit"), nets("net");
  for (const JsonValue& item : root["nodes"].items()) graph.nodes.push_back(readGraphNode(item, nodes));
  if (const auto given = root.find("limits")) {
    for (const auto& [name, capacity] : given->members()) {
      graph.limits.push_back({addGraphName(limitNames, capacity, name),
                              static_cast<Amount>(capacity.integer(0, limits::capacity))});
    }
  }
  for (const JsonValue& item : root["edges"].items())
    graph.edges.push_back(readGraphEdge(item, nodes, limitNames));
  for (const JsonValue& item : root["nets"].items()) graph.nets.push_back(readGraphNet(item, nodes, nets));
  return graph;
}

GraphWiring readGraphSolution(const Source& source, const Graph& graph, bool lenient) {
  const JsonFile file(source);
  const JsonValue root = file.root("solution");
  root.allowKeys({"tollway", "kind", "routes"});
  const JsonNames nets("net", graph.nets);
  JsonNames listed("net");

  GraphWiring wiring{std::vector<std::vector<std::uint32_t>>(graph.nets.size())};
  for (const JsonValue& item : root["routes"].items()) {
    item.allowKeys({"net", "edges"});
    addGraphName(listed, item["net"], item["net"].name());
    if (lenient && !nets.find(item["net"])) continue;
    std::vector<std::uint32_t>& route = wiring.routes[nets.at(item["net"])];
    for (const JsonValue& edge : item["edges"].items()) {
      const std::int64_t position = edge.integer(0, lenient ? INT32_MAX : std::ssize(graph.edges) - 1);
      if (position < std::ssize(graph.edges)) route.push_back(static_cast<std::uint32_t>(position));
    }
  }
  return wiring;
}

std::string graphSolutionText(const Graph& graph, const GraphWiring& wiring) {
  std::string text = fmt::format(R"({{"tollway": {}, "kind": "solution", "routes": [)", formatVersion);
  for (std::size_t n = 0; n < graph.nets.size(); ++n) {
    text += fmt::format("{}\n {{\"net\": {}, \"edges\": [{}]}}", n > 0 ? "," : "",
                        jsonString(graph.nets[n].name), fmt::join(wiring.routes[n], ", "));
  }
  return text + "\n]}\n";
}

}  // namespace tollway::io
