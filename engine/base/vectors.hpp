#pragma once

#include <algorithm>
#include <iterator>
#include <vector>

namespace tollway {

/// Sorts the values and drops the repeats.
template <class Value>
void sortUnique(std::vector<Value>& values) {
  std::sort(values.begin(), values.end());
  values.erase(std::unique(values.begin(), values.end()), values.end());
}

template <class Value>
std::vector<Value> distinct(std::vector<Value> values) {
  sortUnique(values);
  return values;
}

template <class Value>
void append(std::vector<Value>& to, std::vector<Value> more) {
  std::ranges::move(more, std::back_inserter(to));
}

/// Erases each edge that ends at a leaf which is not `pinned`, until there is none. `ends` gives an edge's
/// two vertices. Returns the degree of each vertex in what is left.
template <class GraphEdge>
std::vector<int> pruneLeaves(std::vector<GraphEdge>& edges, auto ends, std::size_t vertices, auto pinned) {
  std::vector<int> degree;
  const auto loose = [&](int vertex) { return degree[vertex] == 1 && !pinned(vertex); };
  const auto dangles = [&](const GraphEdge& edge) { return std::ranges::any_of(edge.*ends, loose); };
  do {
    degree.assign(vertices, 0);
    for (const GraphEdge& edge : edges)
      for (const int end : edge.*ends) ++degree[end];
  } while (std::erase_if(edges, dangles) > 0);
  return degree;
}

}  // namespace tollway
