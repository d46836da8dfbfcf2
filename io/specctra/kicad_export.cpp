#include "io/specctra/kicad_export.hpp"

#include <algorithm>
#include <cmath>
#include <cstdlib>
#include <numbers>

#include "io/text/tokenizer.hpp"

namespace tollway::io::specctra {
namespace {

/// 0 for any other exporter.
long kicadVersionOf(const Design& design) {
  const std::size_t digits = design.hostVersion.find_first_of("0123456789");
  if (!design.hostCad.starts_with("KiCad") || digits == std::string::npos) return 0;
  return std::strtol(design.hostVersion.c_str() + digits, nullptr, 10);
}

/// From `RoundRect[T]Pad_1400x1350_250.951_um`, whose radius is that of a polygon of 36 sides around the
/// corner.
std::optional<geo::Shape> roundedPadNamed(std::string_view name) {
  const std::size_t start = name.find("]Pad_");
  if (!name.starts_with("RoundRect[") || start == std::string_view::npos) return std::nullopt;
  name.remove_prefix(start + 5);
  std::vector<double> sizes;
  for (const char after : {'x', '_', '_'}) {
    const std::size_t end = name.find(after);
    double size = 0;
    if (end == std::string_view::npos || !parseNumber(name.substr(0, end), size) || size <= 0 || size > 1e6)
      return std::nullopt;
    sizes.push_back(size * geo::real(geo::micrometre));
    name.remove_prefix(end + 1);
  }
  const double radius = std::min({sizes[2] * std::cos(std::numbers::pi / 36), sizes[0] / 2, sizes[1] / 2});
  return geo::roundedRectangle({geo::nearest(sizes[0]), geo::nearest(sizes[1])}, geo::nearest(radius));
}

/// The name also serves pads with chamfers, so each corner of the polygon must lie just outside the shape.
bool isOutlineOf(const geo::Shape& polygon, const geo::Shape& shape) {
  const double tolerance = geo::real(shape.radius) / 100 + geo::real(geo::micrometre);
  const double chord = geo::real(shape.radius) / 2 + tolerance;
  for (std::size_t i = 0; i < polygon.core.size(); ++i) {
    const geo::Point side = polygon.core[(i + 1) % polygon.core.size()] - polygon.core[i];
    const bool slanted = std::min(std::abs(side.x), std::abs(side.y)) > geo::micrometre;
    const double outside = geo::distance({shape.core, 0}, polygon.core[i]) - geo::real(shape.radius);
    if (std::abs(outside) > tolerance || (slanted && geo::length(side) > chord)) return false;
  }
  return polygon.core.size() > 4 && polygon.radius == 0;
}

}  // namespace

bool hostKeepsFixedWiring(const Design& design) { return kicadVersionOf(design) >= 6; }

void restoreRoundedPad(Padstack& padstack) {
  const std::optional<geo::Shape> named = roundedPadNamed(padstack.name);
  if (!named) return;
  for (pcb::LayerShape& copper : padstack.copper) {
    geo::Shape exact = geo::placed(*named, 0, geo::boundsOf(copper.shape).centre());
    if (isOutlineOf(copper.shape, exact)) copper.shape = std::move(exact);
  }
}

void undoExportErrors(Design& design) {
  constexpr geo::Coord addedClearance = 100;
  // The default hole clearance of 0.25 mm, added in nanometres to a radius in micrometres.
  constexpr geo::Coord misscaled = 250 * geo::millimetre;
  constexpr geo::Coord maxHoleRadius = 4 * geo::millimetre;
  const long version = kicadVersionOf(design);
  design.board.hidesArt = version > 0;
  if (version == 0 || version >= 8) return;
  const auto takeBack = [&](geo::Coord& clearance) {
    clearance = std::max<geo::Coord>(0, clearance - addedClearance);
  };
  for (pcb::NetClass& rules : design.board.classes) {
    takeBack(rules.clearance);
    for (pcb::TypedClearance& typed : rules.typedClearances) takeBack(typed.clearance);
  }
  int repaired = 0;
  for (pcb::KeepOut& keepOut : design.board.keepOuts) {
    geo::Coord& radius = keepOut.shape.radius;
    if (keepOut.shape.core.size() != 1 || radius <= misscaled || radius > misscaled + maxHoleRadius) continue;
    radius += misscaled / 1000 - misscaled;
    ++repaired;
  }
  if (repaired > 0) {
    design.board.warnings.emplace_back(
        "this KiCad exported holes as keep-outs half a metre across; each is taken to be its hole with 0.25 "
        "mm around it");
  }
}

}  // namespace tollway::io::specctra
