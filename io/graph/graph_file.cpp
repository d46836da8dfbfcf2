#include "io/graph/graph_file.hpp"

#include <fmt/core.h>

#include "engine/base/limits.hpp"
#include "io/text/json.hpp"
#include "io/text/json_writer.hpp"

namespace tollway::io {
namespace {

Amount capacityOf(const JsonValue& item) {
  const std::optional<JsonValue> capacity = item.find("capacity");
  return capacity ? static_cast<Amount>(capacity->integer(0, limits::capacity)) : unlimited;
}

Graph::Node readGraphNode(const JsonValue& item, NameTable& nodes) {
  item.allowKeys({"name", "at", "layer", "capacity"});
  Graph::Node node{.name = item["name"].addNameTo(nodes, "node"), .capacity = capacityOf(item)};
  if (const auto layer = item.findFigure("layer"))
    node.layer = static_cast<int>(layer->integer(0, limits::graphLayer));
  if (const auto at = item.find("at")) {
    const std::vector<JsonValue> xy = at->items(2);
    node.at = {xy[0].number(-limits::edgeLength, limits::edgeLength),
               xy[1].number(-limits::edgeLength, limits::edgeLength)};
  }
  return node;
}

Graph::Edge readGraphEdge(const JsonValue& item, const NameTable& nodes, const NameTable& limitNames) {
  item.allowKeys({"from", "to", "length", "capacity", "via", "uses"});
  const auto end = [&](std::string_view key) {
    return static_cast<std::uint32_t>(item[key].positionIn(nodes, "node"));
  };
  Graph::Edge edge{.from = end("from"), .to = end("to"), .capacity = capacityOf(item)};
  if (const auto length = item.findFigure("length")) edge.length = length->number(0, limits::edgeLength);
  if (const auto via = item.find("via")) edge.via = via->flag();
  for (const JsonValue& limit : item.itemsAt("uses"))
    edge.uses.push_back(limit.positionIn(limitNames, "limit"));
  return edge;
}

Graph::Net readGraphNet(const JsonValue& item, const NameTable& nodes, NameTable& nets) {
  item.allowKeys({"name", "pins", "width"});
  Graph::Net net{.name = item["name"].addNameTo(nets, "net")};
  for (const JsonValue& pin : item["pins"].items()) net.pins.push_back(pin.positionIn(nodes, "node"));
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
  NameTable nodes, limitNames, nets;
  for (const JsonValue& item : root["nodes"].items()) graph.nodes.push_back(readGraphNode(item, nodes));
  if (const auto given = root.find("limits")) {
    for (const auto& [name, capacity] : given->members()) {
      limitNames.add(name);
      graph.limits.push_back({name, static_cast<Amount>(capacity.integer(0, limits::capacity))});
    }
  }
  for (const JsonValue& item : root["edges"].items())
    graph.edges.push_back(readGraphEdge(item, nodes, limitNames));
  for (const JsonValue& item : root["nets"].items()) graph.nets.push_back(readGraphNet(item, nodes, nets));
  return graph;
}

std::string graphText(const Graph& graph) {
  const auto withCapacity = [](JsonText item, Amount capacity) {
    return capacity < unlimited ? item.set("capacity", capacity) : item;
  };
  JsonText nodes = JsonText::list(), edges = JsonText::list(), limits = JsonText::object(),
           nets = JsonText::list();
  for (const Graph::Node& node : graph.nodes) {
    JsonText item = JsonText::object({{"name", node.name}, {"layer", node.layer}});
    if (node.at)
      item.set("at", JsonText::list({JsonText::number((*node.at)[0]), JsonText::number((*node.at)[1])}));
    nodes.add(withCapacity(std::move(item), node.capacity), 2);
  }
  for (const Graph::Edge& edge : graph.edges) {
    JsonText item = JsonText::object({{"from", graph.nodes[edge.from].name},
                                      {"to", graph.nodes[edge.to].name},
                                      {"length", JsonText::number(edge.length)}});
    if (edge.via) item.set("via", true);
    JsonText uses = JsonText::list();
    for (const std::uint32_t limit : edge.uses) uses.add(graph.limits[limit].name);
    if (!edge.uses.empty()) item.set("uses", uses);
    edges.add(withCapacity(std::move(item), edge.capacity), 2);
  }
  for (const Graph::Limit& limit : graph.limits) limits.set(limit.name, limit.capacity, 2);
  for (const Graph::Net& net : graph.nets) {
    JsonText pins = JsonText::list();
    for (const std::uint32_t pin : net.pins) pins.add(graph.nodes[pin].name);
    nets.add(JsonText::object({{"name", net.name}, {"width", net.width}, {"pins", pins}}), 2);
  }
  return JsonText::file("graph")
             .set("nodes", nodes, 1)
             .set("edges", edges, 1)
             .set("limits", limits, 1)
             .set("nets", nets, 1)
             .str() +
         "\n";
}

GraphWiring readGraphSolution(const Source& source, const Graph& graph, bool lenient) {
  const JsonFile file(source);
  const NameTable nets(graph.nets);
  GraphWiring wiring{std::vector<std::vector<std::uint32_t>>(graph.nets.size())};
  for (const JsonValue& item : routesOf(file, {"net", "edges"})) {
    if (lenient && !nets.findExactly(item["net"].name())) continue;
    std::vector<std::uint32_t>& route = wiring.routes[item["net"].positionIn(nets, "net")];
    for (const JsonValue& edge : item["edges"].items()) {
      const std::int64_t position = edge.integer(0, lenient ? INT32_MAX : std::ssize(graph.edges) - 1);
      if (position < std::ssize(graph.edges)) route.push_back(static_cast<std::uint32_t>(position));
    }
  }
  return wiring;
}

std::string graphSolutionText(const Graph& graph, const GraphWiring& wiring) {
  JsonText routes = JsonText::list();
  for (std::size_t n = 0; n < graph.nets.size(); ++n) {
    const JsonText edges(wiring.routes[n], JsonStyle::spaced);
    routes.add(JsonText::object({{"net", graph.nets[n].name}, {"edges", edges}}, JsonStyle::spaced), 1);
  }
  return solutionText(std::move(routes));
}

}  // namespace tollway::io
