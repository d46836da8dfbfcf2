#include "io/report/report.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <boost/algorithm/string/replace.hpp>

#include "engine/base/words.hpp"
#include "io/report/assets.hpp"
#include "io/report/figures.hpp"
#include "io/report/markup.hpp"
#include "io/report/run_plots.hpp"
#include "io/report/scene_json.hpp"

namespace tollway::report {
namespace {

/// A table lists no more than this; the summary file has everything.
constexpr std::size_t maxReportRows = 1000;
constexpr std::size_t maxNamesInCell = 40;

using ReportRows = std::vector<std::vector<std::string>>;

/// `unlisted` counts those that have no row.
std::string tableSection(const std::string& title, const std::vector<std::string>& headings, ReportRows rows,
                         std::size_t unlisted = 0) {
  if (rows.empty()) return "";
  const std::size_t count = rows.size() + unlisted;
  rows.resize(std::min(rows.size(), maxReportRows));
  return htmlSection(
      count > rows.size() ? fmt::format("{} (the first {} of {})", title, rows.size(), count) : title,
      htmlTable(headings, rows));
}

std::string figureCards(const Scene& scene, const Outcome& outcome) {
  std::string cards = fmt::format(R"(<div class="card"><small>status</small><b class="{}">{}</b></div>)",
                                  outcome.legal() ? "good" : "bad", nameOf(outcome.status));
  for (const OutcomeFigure& figure : figuresOf(outcome, scene)) {
    cards += fmt::format(R"(<div class="card"><small>{}</small><b>{}</b></div>)", escapeMarkup(figure.name),
                         readableNumber(figure.value));
  }
  return "<div class=\"cards\">" + cards + "</div>\n";
}

std::string cutSection(const Cut& cut) {
  return tableSection("Why it cannot be routed", {},
                      {{"Cut", cut.description},
                       {"Capacity", std::to_string(cut.capacity)},
                       {"Demand", std::to_string(cut.demand)},
                       {"Resources", listOf(cut.resources, maxNamesInCell)},
                       {"Nets that must cross", listOf(cut.nets, maxNamesInCell)}});
}

std::string findingSections(const Outcome& outcome) {
  std::map<std::string, ReportRows> byKind;
  for (const Finding& finding : outcome.findings) byKind[finding.kind].push_back({finding.message});
  for (const auto* list : {&outcome.warnings, &outcome.ignoredRules})
    for (const std::string& warning : *list) byKind["warnings"].push_back({warning});
  for (const std::string& advice : outcome.advice) byKind["what_to_do_next"].push_back({advice});
  std::string sections;
  for (const auto& [kind, rows] : byKind) {
    std::string title = kind;
    std::ranges::replace(title, '_', ' ');
    if (!title.empty()) title[0] = static_cast<char>(std::toupper(title[0]));
    const std::int64_t unlisted = kind == "open_nets" ? outcome.unrouted - std::ssize(rows) : 0;
    sections += tableSection(title, {}, rows, std::max<std::int64_t>(unlisted, 0));
  }
  return sections;
}

std::string hotSpotSection(const Outcome& outcome) {
  ReportRows rows;
  for (const HotSpot& hot : outcome.hotSpots) {
    rows.push_back({hot.resource, std::to_string(hot.load), std::to_string(hot.capacity),
                    readableNumber(hot.price), listOf(hot.nets, maxNamesInCell)});
  }
  const std::int64_t unlisted = unlistedOverflows(outcome);
  const std::string title = unlisted > 0 ? "Overflow" : fmt::format("Hot spots (the worst {})", rows.size());
  return tableSection(title, {"Resource", "Load", "Capacity", "Price", "Nets"}, std::move(rows), unlisted);
}

}  // namespace

std::string reportPage(const std::string& title, const Scene& scene, const Outcome& outcome) {
  std::string body = figureCards(scene, outcome);
  body += "<noscript><p>The pictures need JavaScript.</p></noscript>\n<div id=\"explorer\"></div>\n";
  if (outcome.cut) body += cutSection(*outcome.cut);
  body += findingSections(outcome);
  body += "<div id=\"galleries\"></div>\n";
  if (const std::string plots = runPlots(outcome); !plots.empty()) body += htmlSection("The run", plots);
  body += hotSpotSection(outcome);
  // A '<' can only be in a string, where it could end the element.
  body += R"(<script id="scene" type="application/json">)" +
          boost::replace_all_copy(sceneJson(scene).str(), "<", "\\u003c") + "</script>\n";
  body += fmt::format("<script type=\"module\">\n{}{}</script>\n", assets::drawingScript(),
                      assets::reportScript());
  return htmlPage(title, body);
}

}  // namespace tollway::report
