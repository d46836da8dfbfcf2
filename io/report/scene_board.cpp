#include "io/report/scene_board.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <bit>
#include <cmath>

#include "io/report/heat_raster.hpp"

namespace tollway::report {
namespace {

/// Millimetres: a few tracks side by side.
constexpr double boardCellSize = 1;

/// As in KiCad's default theme.
std::string_view kicadColourOf(const pcb::Board& board, pcb::LayerId layer) {
  constexpr std::array<std::string_view, 8> inner{"#7fc87f", "#ce7d2c", "#4fcbcb", "#db628b",
                                                  "#a7a5c6", "#28ccd9", "#e8b2a7", "#f2eda1"};
  if (layer == 0) return "#c83434";
  return layer == board.layerCount() - 1 ? "#4d7fc4" : inner[(layer - 1) % inner.size()];
}

ScenePoint boardPoint(geo::Point at) { return scenePoint(geo::millimetres(at.x), geo::millimetres(at.y)); }

std::vector<ScenePoint> boardPoints(std::span<const geo::Point> points) {
  std::vector<ScenePoint> places(points.size());
  std::transform(points.begin(), points.end(), places.begin(), boardPoint);
  return places;
}

std::vector<ScenePoint> closedBoardRing(const geo::Ring& ring) {
  std::vector<ScenePoint> places = boardPoints(ring);
  if (places.size() > 2) places.push_back(places.front());
  return places;
}

/// Once for each run of neighbouring layers.
void addBoardShape(Scene& scene, Role role, int net, pcb::LayerMask layers, const geo::Shape& shape,
                   const std::string& label = {}) {
  layers &= pcb::layerSpan(0, static_cast<int>(scene.layers.size()) - 1);
  while (layers != 0 && !shape.core.empty()) {
    const int first = std::countr_zero(layers);
    const bool flat = role == Role::block || role == Role::zone;
    const int last = flat ? first : first + std::countr_one(layers >> first) - 1;
    const std::uint32_t added =
        scene.add(shape.core.size() > 2 ? Primitive::area : Primitive::path, {role, net, first, last},
                  boardPoints(shape.core), geo::millimetres(2 * shape.radius));
    if (!label.empty()) scene.labels.push_back({added, label});
    layers &= ~pcb::layerSpan(first, last);
  }
}

void addBoardParts(Scene& scene, const pcb::Board& board) {
  for (const geo::Polygon& polygon : board.outline) {
    scene.add(Primitive::path, {Role::outline}, closedBoardRing(polygon.outer), 0);
    for (const geo::Ring& hole : polygon.holes)
      scene.add(Primitive::path, {Role::outline}, closedBoardRing(hole), 0);
  }
  for (const pcb::Pad& pad : board.pads) {
    for (const pcb::LayerShape& copper : pad.copper)
      addBoardShape(scene, Role::pin, pad.net, copper.layers, copper.shape, pad.name);
    if (pad.hole) {
      const Role role = pad.copper.empty() ? Role::block : Role::hole;
      addBoardShape(scene, role, pad.net, board.allLayers(), *pad.hole, pad.name);
    }
  }
  for (const pcb::CopperGraphic& art : board.art)
    if (!art.onlyForPours) addBoardShape(scene, Role::block, art.net, art.layers, art.shape);
  for (const pcb::KeepOut& keepOut : board.keepOuts)
    if (keepOut.noTracks || keepOut.noVias)
      addBoardShape(scene, Role::block, noNet, keepOut.layers, keepOut.shape, "keep-out " + keepOut.name);
}

void addBoardWiring(Scene& scene, const pcb::Board& board, const pcb::Wiring& wiring) {
  for (const pcb::Fill& fill : wiring.fills) {
    addBoardShape(scene, Role::zone, board.zones[fill.zone].net, pcb::layerBit(fill.layer),
                  geo::shapeOf(fill.polygon));
  }
  for (const pcb::Track& track : wiring.tracks) {
    for (const geo::Shape& shape : pcb::shapesOf(track)) {
      addBoardShape(scene, track.source == pcb::none ? Role::wire : Role::fixed, track.net,
                    pcb::layerBit(track.layer), shape);
    }
    if (track.net != pcb::none) scene.nets[track.net].length += geo::millimetres(pcb::lengthOf(track));
  }
  for (const pcb::Via& via : wiring.vias) {
    addBoardShape(scene, Role::via, via.net, via.type.layers(), geo::disc(via.at, via.type.diameter));
    if (via.type.drill > 0)
      addBoardShape(scene, Role::hole, via.net, via.type.layers(), geo::disc(via.at, via.type.drill));
    if (via.net != pcb::none) ++scene.nets[via.net].vias;
  }
}

/// The share of each cell that pads, tracks and vias take, with their half of the clearance. Pours give way,
/// and do not count.
void addBoardCongestion(Scene& scene, const pcb::Board& board, const pcb::Wiring& wiring) {
  HeatRaster maps(scene, Measure::congestion, boardCellSize);
  const auto cover = [&](pcb::LayerMask layers, int net, const geo::Box& box) {
    const geo::Box taken = box.grown(board.classOf(net).clearance / 2);
    for (int layer = 0; layer < board.layerCount(); ++layer)
      if (pcb::hasLayer(layers, layer)) maps.cover(layer, boardPoint(taken.low), boardPoint(taken.high));
  };
  for (const pcb::Pad& pad : board.pads)
    for (const pcb::LayerShape& copper : pad.copper)
      cover(copper.layers, pad.net, geo::boundsOf(copper.shape));
  for (const pcb::Via& via : wiring.vias)
    cover(via.type.layers(), via.net, geo::Box{via.at, via.at}.grown(via.type.diameter / 2));
  for (const pcb::Track& track : wiring.tracks) {
    const double side = geo::millimetres(track.width + board.classOf(track.net).clearance);
    for (const geo::Shape& shape : pcb::shapesOf(track)) {
      // Boxes along it, which together have its area.
      const ScenePoint a = boardPoint(shape.core.front()), b = boardPoint(shape.core.back());
      const double length = std::hypot(b.x - a.x, b.y - a.y);
      const int count = 1 + static_cast<int>(2 * length / std::max(side, boardCellSize / 2));
      const double half = std::sqrt(length * side / count) / 2;
      for (int i = 0; i < count; ++i) {
        const double x = std::lerp(a.x, b.x, (i + 0.5) / count), y = std::lerp(a.y, b.y, (i + 0.5) / count);
        maps.cover(track.layer, scenePoint(x - half, y - half), scenePoint(x + half, y + half));
      }
    }
  }
  scene.congestionMeaning = "The share of the area that copper and its clearance take";
  std::move(maps).addTo(scene);
}

/// What global routing found, which shows a crowded placement whether or not the tracks got through.
void addChannelLoads(Scene& scene, const std::vector<pcb::ChannelLoad>& channels) {
  // The raster does not line up with the channels' cells, so it must be finer.
  constexpr double cellsPerChannel = 4;
  HeatRaster maps(scene, Measure::congestion,
                  geo::millimetres(channels.front().cell.width()) / cellsPerChannel, unmeasured);
  for (const pcb::ChannelLoad& channel : channels)
    maps.raise(channel.layer, boardPoint(channel.cell.low), boardPoint(channel.cell.high), channel.share);
  scene.congestionMeaning = "How full each cell's fullest channel is after global routing";
  std::move(maps).addTo(scene);
}

void addBoardPrices(Scene& scene, const std::vector<pcb::BoardPrice>& prices) {
  HeatRaster maps(scene, Measure::price, boardCellSize);
  for (const pcb::BoardPrice& priced : prices) maps.raise(priced.layer, boardPoint(priced.at), priced.price);
  std::move(maps).addTo(scene);
}

Marker openBoardMarker(const pcb::Board& board, const pcb::OpenConnection& open) {
  const auto end = [&](int i) {
    return open.pads[i] != pcb::none
               ? board.pads[open.pads[i]].name
               : fmt::format("({:.2f}, {:.2f})", boardPoint(open.ends[i]).x, boardPoint(open.ends[i]).y);
  };
  Marker marker{MarkerKind::open,
                fmt::format("{}: {} to {}", board.nets[open.net].name, end(0), end(1)),
                open.reason,
                {open.net},
                boardPoints(open.ends),
                {},
                open.remedy};
  for (const geo::Shape& shape : open.evidence) {
    marker.evidence.push_back(
        {closedBoardRing(shape.core), static_cast<float>(geo::millimetres(2 * shape.radius))});
  }
  return marker;
}

Marker narrowingMarker(const pcb::Board& board, const pcb::NeckDown& narrowing) {
  return {
      MarkerKind::note,
      fmt::format("{}: {}", board.nets[narrowing.net].name, narrowing.via ? "smaller via" : "narrower track"),
      fmt::format("{:g} mm in place of {:g} mm", geo::millimetres(narrowing.used),
                  geo::millimetres(narrowing.wanted)),
      {narrowing.net},
      {boardPoint(narrowing.at)},
      {}};
}

Marker supplyMarker(const pcb::Board& board, const pcb::SupplyFigures& supply) {
  const pcb::Pad &source = board.pads[supply.source], &load = board.pads[supply.load];
  Marker marker{MarkerKind::supply,
                fmt::format("{}: {:.1f} m\u03a9", board.nets[supply.net].name, supply.milliohms),
                fmt::format("From {} to {}. ", source.name, load.name),
                {supply.net},
                {boardPoint(source.at), boardPoint(load.at)}};
  marker.detail += supply.neck == 0
                       ? "Pours and vias carry it all."
                       : fmt::format("Its narrowest neck is {:g} mm, at {}.", geo::millimetres(supply.neck),
                                     pcb::describe(supply.neckAt));
  if (supply.neck > 0) marker.places.push_back(boardPoint(supply.neckAt));
  return marker;
}

void markBoardViolations(Scene& scene, const std::vector<Finding>& findings) {
  for (const Finding& finding : findings) {
    if (!finding.fault || !finding.kind.ends_with("violations")) continue;
    Marker& marker = scene.markers.emplace_back(Marker{MarkerKind::violation, finding.message});
    for (int net = 0; net < std::ssize(scene.nets); ++net)
      if (std::ranges::count(finding.nets, scene.nets[net].name) > 0) marker.nets.push_back(net);
    if (finding.figures.contains("x"))
      marker.places = {scenePoint(finding.figures.at("x"), finding.figures.at("y"))};
  }
}

}  // namespace

Scene sceneOf(const pcb::Board& board, const pcb::BoardResult& result, const std::vector<Finding>& findings) {
  Scene scene;
  scene.kind = DesignKind::board;
  scene.unit = "mm";
  scene.yUp = false;
  scene.firstLayerOnTop = true;
  for (const pcb::Layer& layer : board.layers)
    scene.layers.push_back(layer.userName.empty() ? layer.name : layer.userName);
  for (const pcb::LayerId layer : board.layerIds()) scene.layerColours.push_back(kicadColourOf(board, layer));
  for (const pcb::Net& net : board.nets) scene.nets.push_back({net.name});
  addBoardParts(scene, board);
  addBoardWiring(scene, board, result.wiring);
  for (const pcb::OpenConnection& open : result.open) {
    scene.nets[open.net].open = true;
    scene.markers.push_back(openBoardMarker(board, open));
  }
  markBoardViolations(scene, findings);
  for (const pcb::SupplyFigures& supply : result.supplies)
    scene.markers.push_back(supplyMarker(board, supply));
  for (const pcb::NeckDown& narrowing : result.narrowings)
    scene.markers.push_back(narrowingMarker(board, narrowing));
  scene.fitBounds();
  if (result.channels.empty())
    addBoardCongestion(scene, board, result.wiring);
  else
    addChannelLoads(scene, result.channels);
  if (!result.prices.empty()) addBoardPrices(scene, result.prices);
  return scene;
}

}  // namespace tollway::report
