#include "io/report/svg.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "io/report/markup.hpp"

namespace tollway::report {
namespace {

constexpr double pictureSide = 1000;
constexpr double pictureMargin = 16;
constexpr double legendRow = 20;
constexpr double legendWidth = 120;
constexpr std::string_view backdrop = "#0e1218";
constexpr std::string_view neutral = "#8b98a9";
constexpr std::string_view bright = "#e9eef5";
constexpr std::string_view alarm = "#ff4d6d";

double opacityOf(Role role) {
  switch (role) {
    case Role::guide:
    case Role::block:
      return 0.3;
    case Role::zone:
      return 0.35;
    case Role::wire:
    case Role::fixed:
      return 0.75;
    default:
      return 1;
  }
}

class SvgPicture {
 public:
  explicit SvgPicture(const Scene& scene)
      : scene_(scene),
        scale_(pictureSide / std::max({scene.high.x - scene.low.x, scene.high.y - scene.low.y, 1e-6F})) {}

  std::string draw() const {
    const double right = (scene_.high.x - scene_.low.x) * scale_ + 2 * pictureMargin;
    const double height = 2 * pictureMargin + std::max((scene_.high.y - scene_.low.y) * scale_,
                                                       legendRow * static_cast<double>(scene_.layers.size()));
    std::string out = fmt::format(
        R"(<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {0:.0f} {1:.0f}" width="{0:.0f}" )"
        R"(height="{1:.0f}" stroke-linecap="round" stroke-linejoin="round">)"
        "\n<rect width=\"100%\" height=\"100%\" fill=\"{2}\"/>\n",
        right + legendWidth, height, backdrop);
    out += drawGroups();
    for (const Marker& marker : scene_.markers)
      if (marker.kind < MarkerKind::hotSpot) out += drawMarker(marker);
    for (std::size_t layer = 0; layer < scene_.layers.size() && !scene_.colourByNet; ++layer) {
      out += fmt::format(
          "<text x=\"{:.0f}\" y=\"{}\" fill=\"{}\" font-family=\"sans-serif\" "
          "font-size=\"14\">{}</text>\n",
          right, pictureMargin + legendRow * (static_cast<double>(layer) + 0.7), layerColour(layer),
          escapeMarkup(scene_.layers[layer]));
    }
    return out + "</svg>\n";
  }

 private:
  double x(ScenePoint at) const { return pictureMargin + (at.x - scene_.low.x) * scale_; }
  double y(ScenePoint at) const {
    return pictureMargin + (scene_.yUp ? scene_.high.y - at.y : at.y - scene_.low.y) * scale_;
  }

  std::string trace(std::span<const ScenePoint> points) const {
    std::string out;
    for (const ScenePoint at : points)
      out += fmt::format("{}{:.2f} {:.2f}", out.empty() ? 'M' : 'L', x(at), y(at));
    return points.size() == 1 ? out + "h0" : out;
  }

  std::string_view layerColour(std::size_t layer) const {
    return scene_.layerColours.empty() ? paletteColour(layer) : scene_.layerColours[layer];
  }

  std::string_view colourOf(const SceneShape& shape) const {
    if (shape.role == Role::hole) return backdrop;
    if (scene_.colourByNet) return shape.net == noNet ? neutral : paletteColour(shape.net);
    if (shape.role == Role::outline || shape.role == Role::guide) return neutral;
    return shape.layer == shape.lastLayer ? layerColour(shape.layer) : bright;
  }

  std::string drawShape(const SceneShape& shape) const {
    const std::span<const ScenePoint> points = scene_.pointsOf(shape);
    const std::string_view colour = colourOf(shape);
    const double width = shape.width > 0 ? shape.width * scale_ : shape.primitive == Primitive::path ? 1 : 0;
    std::string outline = trace(points);
    if (shape.primitive == Primitive::box) {
      outline = fmt::format("M{0:.2f} {1:.2f}H{2:.2f}V{3:.2f}H{0:.2f}", x(points[0]), y(points[0]),
                            x(points[1]), y(points[1]));
    }
    const bool filled = shape.primitive != Primitive::path;
    const std::string title =
        shape.net == noNet ? "" : "<title>" + escapeMarkup(scene_.nets[shape.net].name) + "</title>";
    return fmt::format(
        "<path d=\"{}{}\" fill=\"{}\" stroke=\"{}\" stroke-width=\"{:.2f}\" "
        "opacity=\"{}\">{}</path>\n",
        outline, filled ? "Z" : "", filled ? colour : "none", colour, width, opacityOf(shape.role), title);
  }

  /// A group for each layer from the back, then one for whatever goes through layers.
  std::string drawGroups() const {
    const std::size_t count = scene_.layers.size();
    std::vector<std::vector<const SceneShape*>> groups(count + 1);
    for (const SceneShape& shape : scene_.shapes) {
      const bool through = shape.layer != shape.lastLayer || shape.role == Role::outline;
      groups[through ? count : shape.layer].push_back(&shape);
    }
    std::string out;
    for (std::size_t i = 0; i <= count; ++i) {
      const std::size_t group = scene_.firstLayerOnTop && i < count ? count - 1 - i : i;
      std::stable_sort(groups[group].begin(), groups[group].end(),
                       [](const SceneShape* a, const SceneShape* b) { return a->role < b->role; });
      out += fmt::format("<g data-layer=\"{}\">\n", group < count ? escapeMarkup(scene_.layers[group]) : "");
      for (const SceneShape* shape : groups[group]) out += drawShape(*shape);
      out += "</g>\n";
    }
    return out;
  }

  std::string drawMarker(const Marker& marker) const {
    std::string out = fmt::format(
        R"(<g fill="none" stroke="{}" stroke-width="1.5"><title>{}. {}</title>)", alarm,
        escapeMarkup(marker.title),
        escapeMarkup(marker.remedy.empty() ? marker.detail : marker.detail + "\n" + marker.remedy));
    for (const Stroke& stroke : marker.evidence) {
      out += fmt::format(R"(<path d="{}" stroke-width="{:.2f}" opacity="0.6"/>)", trace(stroke.points),
                         std::max(2.0, stroke.width * scale_));
    }
    if (marker.kind == MarkerKind::open && marker.places.size() > 1)
      out += fmt::format(R"(<path d="{}" stroke-dasharray="5 4"/>)", trace(marker.places));
    for (const ScenePoint at : marker.places)
      out += fmt::format(R"(<circle cx="{:.2f}" cy="{:.2f}" r="7"/>)", x(at), y(at));
    return out + "</g>\n";
  }

  const Scene& scene_;
  double scale_;
};

}  // namespace

std::string sceneSvg(const Scene& scene) { return SvgPicture(scene).draw(); }

}  // namespace tollway::report
