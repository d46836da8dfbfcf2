#include "io/layout/gds.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <charconv>
#include <cmath>
#include <utility>

#include "engine/analog/data/process.hpp"
#include "engine/base/error.hpp"
#include "engine/base/words.hpp"

namespace tollway::io {
namespace {

/// A record's type, followed by the type of its data.
enum class GdsRecord : std::uint16_t {
  header = 0x0002,
  beginLibrary = 0x0102,
  libraryName = 0x0206,
  units = 0x0305,
  endLibrary = 0x0400,
  beginCell = 0x0502,
  cellName = 0x0606,
  endCell = 0x0700,
  boundary = 0x0800,
  text = 0x0C00,
  layer = 0x0D02,
  datatype = 0x0E02,
  points = 0x1003,
  endElement = 0x1100,
  textType = 0x1602,
  string = 0x1906,
};

constexpr int gdsVersion = 600;
constexpr int highestGdsNumber = 32767;
constexpr std::size_t longestGdsText = 512;
constexpr std::size_t longestGdsName = 32;

class GdsStream {
 public:
  void record(GdsRecord type, std::initializer_list<std::int64_t> values = {}, int bytesEach = 2) {
    begin(type, values.size() * bytesEach);
    for (const std::int64_t value : values) put(value, bytesEach);
  }

  void record(GdsRecord type, std::string text) {
    text.resize(std::min(text.size(), longestGdsText));
    text.resize(text.size() + text.size() % 2);
    begin(type, text.size());
    bytes_ += text;
  }

  /// Always the same, so that the same layout gives the same bytes.
  void dates(GdsRecord type) { record(type, {2000, 1, 1, 0, 0, 0, 2000, 1, 1, 0, 0, 0}); }

  void box(GdsLayer layer, const geo::Box& box) {
    const auto [x0, y0] = box.low;
    const auto [x1, y1] = box.high;
    record(GdsRecord::boundary);
    record(GdsRecord::layer, {layer.number});
    record(GdsRecord::datatype, {layer.datatype});
    record(GdsRecord::points, {x0, y0, x1, y0, x1, y1, x0, y1, x0, y0}, 4);
    record(GdsRecord::endElement);
  }

  void label(GdsLayer layer, geo::Point at, const std::string& text) {
    record(GdsRecord::text);
    record(GdsRecord::layer, {layer.number});
    record(GdsRecord::textType, {layer.datatype});
    record(GdsRecord::points, {at.x, at.y}, 4);
    record(GdsRecord::string, printable(text));
    record(GdsRecord::endElement);
  }

  std::string release() && { return std::move(bytes_); }

 private:
  void begin(GdsRecord type, std::size_t size) {
    put(static_cast<std::int64_t>(size) + 4, 2);
    put(static_cast<std::int64_t>(type), 2);
  }
  void put(std::int64_t value, int bytes) {
    while (bytes-- > 0) bytes_ += static_cast<char>(value >> (8 * bytes));
  }

  std::string bytes_;
};

/// A positive number as a power of 16 in excess 64, and a fraction of 56 bits.
std::int64_t gdsReal(double value) {
  std::int64_t exponent = 64;
  for (; value >= 1; value /= 16) ++exponent;
  for (; value < 1.0 / 16; value *= 16) --exponent;
  return exponent << 56 | static_cast<std::int64_t>(std::ldexp(value, 56));
}

std::string gdsName(std::string name) {
  name.resize(std::min(name.size(), longestGdsName));
  std::ranges::replace_if(
      name, [](unsigned char c) { return c > 'z' || std::isalnum(c) == 0; }, '_');
  return name.empty() ? "TOP" : name;
}

GdsLayer parseGdsLayer(const std::string& text) {
  GdsLayer layer;
  const char* const end = text.data() + text.size();
  std::from_chars_result read = std::from_chars(text.data(), end, layer.number);
  if (read.ec == std::errc() && *read.ptr == '/') read = std::from_chars(read.ptr + 1, end, layer.datatype);
  if (read.ec != std::errc() || read.ptr != end || std::min(layer.number, layer.datatype) < 0 ||
      std::max(layer.number, layer.datatype) > highestGdsNumber) {
    throw Error("layout.gds_layers",
                inQuotes(text) + " is not LAYER or LAYER/DATATYPE, each from 0 to 32767");
  }
  return layer;
}

/// Hands out GDSII layers. Two kinds of shape on one would make a short that the layout does not have.
class GdsNumbering {
 public:
  struct NumberRequest {
    std::string key;
    GdsLayer usual;
    GdsLayer* into = nullptr;
  };

  explicit GdsNumbering(const std::map<std::string, std::string>& given) : given_(given) {}

  /// `partner` is the one key that it may share its numbers with.
  void reserveIfGiven(const std::string& key, const std::string& partner = "") {
    if (!given_.contains(key)) return;
    const auto [owner, isNew] = take(parseGdsLayer(given_.at(key)), key);
    if (!isNew && owner->second != partner) {
      throw Error("layout.gds_layers",
                  inQuotes(owner->second) + " and " + inQuotes(key) + " would share a GDSII layer");
    }
  }

  /// Each gets what was given for it, or else its usual numbers, or else the next that are free by counting
  /// up `part`. One that must move never takes another's usual numbers.
  void assign(const std::vector<NumberRequest>& requests, int GdsLayer::*part,
              std::vector<std::string>& warnings) {
    std::vector<const NumberRequest*> displaced;
    for (const NumberRequest& request : requests) {
      const bool given = given_.contains(request.key);
      *request.into = given ? parseGdsLayer(given_.at(request.key)) : request.usual;
      if (given) continue;
      const auto [owner, isNew] = take(request.usual, request.key);
      if (!isNew && owner->second != request.key + ".label") displaced.push_back(&request);
    }
    for (const NumberRequest* request : displaced) {
      GdsLayer& layer = *request->into;
      while (!take(layer, request->key).second) ++(layer.*part);
      warnings.push_back(fmt::format("{} is on the GDSII layer {}/{}, since {}/{} is taken",
                                     inQuotes(request->key), layer.number, layer.datatype,
                                     request->usual.number, request->usual.datatype));
    }
  }

 private:
  using Owners = std::map<std::pair<int, int>, std::string>;

  std::pair<Owners::iterator, bool> take(GdsLayer layer, const std::string& key) {
    return owners_.try_emplace({layer.number, layer.datatype}, key);
  }

  const std::map<std::string, std::string>& given_;
  Owners owners_;
};

void refuseUnknownLayers(const layout::Layout& design, const std::map<std::string, std::string>& given) {
  std::vector<std::string> keys;
  for (const auto& layer : design.layers)
    for (const char* suffix : {"", ".via", ".block", ".label"}) keys.push_back(layer.name + suffix);
  for (const auto& [key, numbers] : given) {
    if (std::ranges::count(keys, key) == 0) throw Error("layout.gds_layers", unknownName("layer", key, keys));
    parseGdsLayer(numbers);
  }
}

}  // namespace

GdsLayerMap gdsLayerMap(const layout::Layout& design, const std::map<std::string, std::string>& given) {
  refuseUnknownLayers(design, given);
  GdsLayerMap map{std::vector<GdsLayers>(design.layers.size())};
  GdsNumbering numbering(given);
  std::vector<GdsNumbering::NumberRequest> conductors;
  for (int layer = 0; layer < design.layerCount(); ++layer) {
    const std::string& name = design.layers[layer].name;
    conductors.push_back({name, {2 * layer + 1, 0}, &map.layers[layer].metal});
    if (layer + 1 < design.layerCount())
      conductors.push_back({name + ".via", {2 * layer + 2, 0}, &map.layers[layer].via});
  }
  for (const GdsNumbering::NumberRequest& conductor : conductors) numbering.reserveIfGiven(conductor.key);
  for (const auto& layer : design.layers) {
    numbering.reserveIfGiven(layer.name + ".block");
    // Many processes want a net's name on the metal itself, and a text shorts nothing.
    numbering.reserveIfGiven(layer.name + ".label", layer.name);
  }
  numbering.assign(conductors, &GdsLayer::number, map.warnings);

  std::vector<GdsNumbering::NumberRequest> marks;
  for (int layer = 0; layer < design.layerCount(); ++layer) {
    GdsLayers& own = map.layers[layer];
    marks.push_back({design.layers[layer].name + ".block", {own.metal.number, 1}, &own.block});
    marks.push_back({design.layers[layer].name + ".label", {own.metal.number, 2}, &own.label});
  }
  numbering.assign(marks, &GdsLayer::datatype, map.warnings);
  return map;
}

std::string gdsBytes(const layout::Layout& design, const layout::Wiring& wiring,
                     const std::vector<GdsLayers>& map, const std::string& cellName) {
  GdsStream out;
  out.record(GdsRecord::header, {gdsVersion});
  out.dates(GdsRecord::beginLibrary);
  out.record(GdsRecord::libraryName, "TOLLWAY");
  out.record(GdsRecord::units,
             {gdsReal(design.nanometresPerUnit * 1e-3), gdsReal(design.nanometresPerUnit * 1e-9)}, 8);
  out.dates(GdsRecord::beginCell);
  out.record(GdsRecord::cellName, gdsName(cellName));
  for (const layout::Rect& block : design.blocks) out.box(map[block.layer].block, block.box);
  for (int index = 0; index < design.netCount(); ++index) {
    const layout::Net& net = design.nets[index];
    for (const layout::Rect& rect : layout::givenMetal(net)) out.box(map[rect.layer].metal, rect.box);
    for (const layout::Rect& wire : wiring[index].metal()) out.box(map[wire.layer].metal, wire.box);
    for (const layout::Rect& via : wiring[index].vias)
      for (const geo::Box& cut : layout::cutsOf(design, via)) out.box(map[via.layer].via, cut);
    for (const layout::Pin& pin : net.pins)
      out.label(map[pin.rect.layer].label, pin.rect.box.centre(), net.name);
  }
  out.record(GdsRecord::endCell);
  out.record(GdsRecord::endLibrary);
  return std::move(out).release();
}

}  // namespace tollway::io
