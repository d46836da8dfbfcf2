#pragma once

#include <string>
#include <vector>

namespace tollway::report {

struct ChartPoint {
  double x = 0;
  double y = 0;
};

/// Several may share a name and a colour, and then have one entry in the legend.
struct Series {
  std::string name;
  std::vector<ChartPoint> points;
  std::size_t colour = 0;  ///< in the palette
  bool continues = false;  ///< its first point is the last of another, and gets no dot
};

/// A dashed line across a chart, such as a bound.
struct ChartLevel {
  std::string name;
  double y = 0;
};

struct ChartAxis {
  std::string label;
  bool logarithmic = false;  ///< points at or below 0 are then drawn on the axis's low end
  bool fromZero = false;
};

struct Chart {
  std::string title;
  ChartAxis x;
  ChartAxis y;
  std::vector<Series> series;
  bool joined = true;  ///< lines, or else dots
  std::vector<ChartLevel> levels = {};
  std::string note = {};  ///< shown beneath it
};

struct ChartBar {
  std::string name;
  double value = 0;
  std::string text;  ///< shown at its end
};

/// Each is an HTML <figure>, styled by `htmlPage`. Several side by side go in a
/// <div class="figures">.
std::string chartFigure(const Chart& chart);
std::string barFigure(const std::string& title, const std::vector<ChartBar>& bars);

}  // namespace tollway::report
