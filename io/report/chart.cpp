#include "io/report/chart.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <limits>
#include <set>

#include "io/report/markup.hpp"

namespace tollway::report {
namespace {

constexpr double chartWidth = 440;
constexpr double chartHeight = 250;
constexpr double plotLeft = 76;
constexpr double plotRight = chartWidth - 16;
constexpr double plotTop = 10;
constexpr double plotBottom = chartHeight - 42;
constexpr double ticksWanted = 5;
/// A line with more points than this has no dots, which would hide it.
constexpr std::size_t maxDots = 60;

/// Maps values to a stretch of the picture, with ends on round numbers.
class AxisScale {
 public:
  AxisScale(const std::vector<double>& values, const ChartAxis& axis, double from, double to)
      : logarithmic_(axis.logarithmic), from_(from), to_(to) {
    bool whole = true;
    for (const double given : values) {
      const double value = logarithmic_ ? std::log10(given) : given;
      if (!std::isfinite(value)) continue;
      low_ = std::min(low_, value);
      high_ = std::max(high_, value);
      whole = whole && value == std::floor(value);
    }
    if (low_ > high_ || (axis.fromZero && !logarithmic_)) low_ = std::min(low_, 0.0);
    high_ = high_ > low_ ? high_ : low_ + 1;
    const double rough = (high_ - low_) / ticksWanted;
    const double decade = std::pow(10, std::floor(std::log10(rough)));
    step_ = decade * (rough > 5 * decade ? 10 : rough > 2 * decade ? 5 : rough > decade ? 2 : 1);
    step_ = whole || logarithmic_ ? std::max(step_, 1.0) : step_;
    low_ = std::floor(low_ / step_) * step_;
    high_ = std::ceil(high_ / step_) * step_;
  }

  double place(double value) const {
    const double scaled = logarithmic_ ? (value > 0 ? std::log10(value) : low_) : value;
    return from_ + (to_ - from_) * (scaled - low_) / (high_ - low_);
  }

  std::vector<double> ticks() const {
    std::vector<double> values;
    for (int i = 0; i <= std::lround((high_ - low_) / step_); ++i) {
      const double value = low_ + i * step_;
      values.push_back(logarithmic_ ? std::pow(10, value) : value);
    }
    return values;
  }

 private:
  bool logarithmic_;
  double from_;
  double to_;
  double low_ = std::numeric_limits<double>::infinity();
  double high_ = -std::numeric_limits<double>::infinity();
  double step_ = 1;
};

std::string chartText(double x, double y, std::string_view anchor, std::string_view text) {
  return fmt::format(R"(<text x="{:.1f}" y="{:.1f}" text-anchor="{}">{}</text>)", x, y, anchor,
                     escapeMarkup(text));
}

std::string chartAxes(const Chart& chart, const AxisScale& x, const AxisScale& y) {
  std::string out;
  for (const double tick : y.ticks()) {
    out += fmt::format(R"(<path class="rule" d="M{} {:.1f}H{}"/>)", plotLeft, y.place(tick), plotRight);
    out += chartText(plotLeft - 6, y.place(tick) + 4, "end", readableNumber(tick));
  }
  for (const double tick : x.ticks())
    out += chartText(x.place(tick), plotBottom + 16, "middle", readableNumber(tick));
  out += chartText((plotLeft + plotRight) / 2, chartHeight - 6, "middle", chart.x.label);
  return out + fmt::format(R"svg(<g transform="rotate(-90)">{}</g>)svg",
                           chartText(-(plotTop + plotBottom) / 2, 12, "middle", chart.y.label));
}

std::string chartSeries(const Series& series, bool joined, std::string_view colour, const AxisScale& x,
                        const AxisScale& y) {
  std::string line;
  std::string dots;
  for (const ChartPoint& point : series.points) {
    if (!std::isfinite(point.x) || !std::isfinite(point.y)) continue;
    line += fmt::format("{:.1f},{:.1f} ", x.place(point.x), y.place(point.y));
    if (series.continues && &point == &series.points.front()) continue;
    if (!joined || series.points.size() <= maxDots) {
      dots += fmt::format(
          R"(<circle cx="{:.1f}" cy="{:.1f}" r="{}" fill="{}"><title>{}: {}, {}</title></circle>)",
          x.place(point.x), y.place(point.y), joined ? 2.5 : 4, colour, escapeMarkup(series.name),
          readableNumber(point.x), readableNumber(point.y));
    }
  }
  if (!joined) return dots;
  return fmt::format(R"(<polyline points="{}" fill="none" stroke="{}" stroke-width="2"/>{})", line, colour,
                     dots);
}

std::string chartLegend(const Chart& chart) {
  std::string legend;
  std::set<std::string_view> named{""};
  for (const Series& series : chart.series) {
    if (named.insert(series.name).second) {
      legend += fmt::format(R"(<span><i class="swatch" style="background:{}"></i>{}</span>)",
                            paletteColour(series.colour), escapeMarkup(series.name));
    }
  }
  for (const ChartLevel& level : chart.levels)
    legend +=
        fmt::format(R"(<span class="bound">{} {}</span>)", escapeMarkup(level.name), readableNumber(level.y));
  return legend;
}

std::string captionedFigure(std::string_view title, std::string_view body) {
  return fmt::format("<figure class=\"chart\"><figcaption>{}</figcaption>{}</figure>\n", escapeMarkup(title),
                     body);
}

}  // namespace

std::string chartFigure(const Chart& chart) {
  std::vector<double> xs, ys;
  for (const Series& series : chart.series) {
    for (const ChartPoint& point : series.points) {
      xs.push_back(point.x);
      ys.push_back(point.y);
    }
  }
  for (const ChartLevel& level : chart.levels) ys.push_back(level.y);
  const AxisScale x(xs, chart.x, plotLeft, plotRight);
  const AxisScale y(ys, chart.y, plotBottom, plotTop);
  std::string drawing = chartAxes(chart, x, y);
  for (const Series& series : chart.series)
    drawing += chartSeries(series, chart.joined, paletteColour(series.colour), x, y);
  for (const ChartLevel& level : chart.levels)
    drawing +=
        fmt::format(R"(<path class="level" d="M{} {:.1f}H{}"/>)", plotLeft, y.place(level.y), plotRight);
  return captionedFigure(chart.title,
                         fmt::format(R"(<svg viewBox="0 0 {} {}" role="img" aria-label="{}">{}</svg>)"
                                     R"(<div class="legend">{}</div><small>{}</small>)",
                                     chartWidth, chartHeight, escapeMarkup(chart.title), drawing,
                                     chartLegend(chart), escapeMarkup(chart.note)));
}

std::string barFigure(const std::string& title, const std::vector<ChartBar>& bars) {
  double maxValue = std::numeric_limits<double>::min();
  for (const ChartBar& bar : bars) maxValue = std::max(maxValue, bar.value);
  std::string rows;
  for (const ChartBar& bar : bars) {
    rows += fmt::format(R"(<span>{}</span><i style="width:{:.1f}%"></i><span class="number">{}</span>)",
                        escapeMarkup(bar.name), 100 * std::max(0.0, bar.value) / maxValue,
                        escapeMarkup(bar.text));
  }
  return captionedFigure(title, "<div class=\"bars\">" + rows + "</div>");
}

}  // namespace tollway::report
