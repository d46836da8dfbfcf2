#pragma once

#include <string>
#include <vector>

namespace tollway::report {

struct ChartPoint {
  double x = 0;
  double y = 0;
};

struct Series {
  std::string name;
  std::vector<ChartPoint> points;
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
};

struct ChartBar {
  std::string name;
  double value = 0;
  std::string text;  ///< shown at its end
};

/// Each is an HTML <figure> that holds SVG, styled by `htmlPage`. Several side by side go in a
/// <div class="figures">.
std::string chartFigure(const Chart& chart);
std::string barFigure(const std::string& title, const std::vector<ChartBar>& bars);

}  // namespace tollway::report
