#include "engine/board/diagnose/corridor_graph.hpp"

#include <algorithm>
#include <boost/polygon/voronoi_builder.hpp>
#include <boost/polygon/voronoi_diagram.hpp>

namespace tollway::pcb {
namespace {

/// Points are rounded to this, which keeps them within the 32 bits that the diagram is exact for.
constexpr Coord postGrid = 16;
/// Along a wall, in track pitches. Closer points measure necks more exactly, and cost time.
constexpr Coord postSpacing = 2;
/// Walls are sampled more coarsely where that would give more points than this.
constexpr Coord maxWallPosts = 20'000;
constexpr Coord closedGate = -geo::maxCoord;

/// A point on an obstacle, and how far from it the clearance ends.
struct Post {
  Point at;
  Coord inset = 0;
  const Item* item = nullptr;
};

Point onPostGrid(Point place) { return {place.x / postGrid * postGrid, place.y / postGrid * postGrid}; }

Coord clearanceFrom(const Probe& probe, const Item& item) {
  const LayerMask shared = item.layers & probe.layers;
  return shared == 0 ? unconstrained : probe.rules->trackKeepAway(noNet, 0, firstLayer(shared), item);
}

bool blocksEveryLayer(const WiredBoard& wired, const Probe& probe, const Item& item, Point place) {
  LayerMask blocked = item.layers;
  if ((blocked & probe.layers) == probe.layers) return true;
  wired.obstacles.forEach({place, place}, probe.layers & ~blocked, [&](const Item& other) {
    if (clearanceFrom(probe, other) != unconstrained && geo::contains(other.shape, place))
      blocked |= other.layers;
  });
  return (blocked & probe.layers) == probe.layers;
}

/// A pad gets no rooms inside it, since its own net starts from there.
std::vector<Post> postsOn(const Item& item, Coord clearance, Coord spacing) {
  const std::vector<Point>& core = item.shape.core;
  if (item.isPad() && core.size() > 2) {
    const Box box = geo::boundsOf(item.shape);
    return {{box.centre(), std::min(box.width(), box.height()) / 2 + clearance, &item}};
  }
  std::vector<Post> posts{{core.back(), item.shape.radius + clearance, &item}};
  for (std::size_t i = 0; i < (core.size() > 2 ? core.size() : core.size() - 1); ++i) {
    const Point side = core[(i + 1) % core.size()] - core[i];
    const Coord steps = 1 + geo::nearest(geo::length(side)) / spacing;
    for (Coord step = 0; step < steps; ++step)
      posts.push_back({core[i] + Point{side.x * step / steps, side.y * step / steps}, posts[0].inset, &item});
  }
  return posts;
}

std::vector<Post> postsOf(const WiredBoard& wired, const Probe& probe) {
  double wallLength = 0;
  for (const Item& item : wired.obstacles.items()) {
    const std::vector<Point>& core = item.shape.core;
    for (std::size_t i = 1; i < core.size() && !item.isPad(); ++i)
      wallLength += geo::distance(core[i - 1], core[i]);
  }
  const Coord pitch = probe.width + wired.board.classOf(probe.net).clearance;
  const Coord spacing = std::max({postSpacing * pitch, geo::nearest(wallLength) / maxWallPosts, finestTrack});
  std::vector<Post> posts;
  for (const Item& item : wired.obstacles.items()) {
    const Coord clearance = clearanceFrom(probe, item);
    if (clearance == unconstrained) continue;
    for (const Post& post : postsOn(item, clearance, spacing))
      if (blocksEveryLayer(wired, probe, item, post.at))
        posts.push_back({onPostGrid(post.at), post.inset, post.item});
  }
  const Box frame = boundsOf(wired.board).grown(10 * geo::millimetre);
  for (const Point corner : geo::rectangle(frame).core) posts.push_back({onPostGrid(corner)});
  std::ranges::stable_sort(posts, {}, [](const Post& post) { return std::pair(post.at, -post.inset); });
  posts.erase(std::ranges::unique(posts, {}, &Post::at).begin(), posts.end());
  return posts;
}

Coord freeWidthBetween(const WiredBoard& wired, const Post& a, const Post& b) {
  const Point middle = geo::midpoint(a.at, b.at);
  const Coord width = geo::nearest(geo::distance(a.at, b.at)) - a.inset - b.inset;
  // A gate that runs along or through an obstacle's core is a piece of wall. One may start inside its
  // rounding.
  const auto runsThrough = [&](const Post& post) {
    if (post.item == nullptr || (post.item->isPad() && a.item != b.item)) return false;
    const Shape& shape = post.item->shape;
    return geo::closerThan(shape, middle, middle, 2 * postGrid) &&
           (shape.radius == 0 || geo::closerThan(Shape{shape.core}, middle, middle, 2 * postGrid));
  };
  if (width > 0 && (runsThrough(a) || runsThrough(b))) return closedGate;
  return wired.obstacles.onBoard(middle) ? width : closedGate;
}

}  // namespace

CorridorGraph::CorridorGraph(const WiredBoard& wired, const Probe& probe) {
  const std::vector<Post> posts = postsOf(wired, probe);
  boost::polygon::default_voronoi_builder builder;
  for (const Post& post : posts) {
    builder.insert_point(static_cast<std::int32_t>(post.at.x / postGrid),
                         static_cast<std::int32_t>(post.at.y / postGrid));
  }
  boost::polygon::voronoi_diagram<double> diagram;
  builder.construct(&diagram);

  const auto roomOf = [&](const auto* vertex) {
    return vertex == nullptr ? 0 : 1 + static_cast<int>(vertex - diagram.vertices().data());
  };
  gatesOfRoom_.resize(1 + diagram.num_vertices());
  for (const auto& edge : diagram.edges()) {
    const std::size_t a = edge.cell()->source_index();
    const std::size_t b = edge.twin()->cell()->source_index();
    if (a > b) continue;
    const CorridorGate gate{{posts[a].at, posts[b].at},
                            {roomOf(edge.vertex0()), roomOf(edge.vertex1())},
                            freeWidthBetween(wired, posts[a], posts[b])};
    for (const int room : gate.rooms) gatesOfRoom_[room].push_back(static_cast<int>(gates_.size()));
    gates_.push_back(gate);
  }
}

Coord CorridorGraph::widestGate(int room) const {
  Coord widest = closedGate;
  for (const int gate : gatesOfRoom_[room]) widest = std::max(widest, gates_[gate].freeWidth);
  return widest;
}

int CorridorGraph::mostOpenBeside(Point post, int room) const {
  std::vector<int> around{room};
  for (std::size_t next = 0; next < around.size(); ++next) {
    for (const int index : gatesOfRoom_[around[next]]) {
      const CorridorGate& gate = gates_[index];
      const int other = gate.rooms[0] + gate.rooms[1] - around[next];
      if ((gate.span[0] == post || gate.span[1] == post) && std::ranges::count(around, other) == 0)
        around.push_back(other);
    }
  }
  return std::ranges::max(around, {}, [&](int beside) { return widestGate(beside); });
}

int CorridorGraph::roomAt(Point place, int near) const {
  place = onPostGrid(place);
  int room = near == 0 ? 1 : near;
  for (int steps = 0; steps < roomCount() && room != 0; ++steps) {
    const auto beyond = std::ranges::find_if(gatesOfRoom_[room], [&](int index) {
      const CorridorGate& gate = gates_[index];
      const geo::Wide side = geo::cross(gate.span[1] - gate.span[0], place - gate.span[0]);
      return gate.rooms[0] == room ? side > 0 : side < 0;
    });
    if (beyond == gatesOfRoom_[room].end()) break;
    room = gates_[*beyond].rooms[0] + gates_[*beyond].rooms[1] - room;
  }
  return mostOpenBeside(place, room);
}

}  // namespace tollway::pcb
