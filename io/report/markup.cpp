#include "io/report/markup.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <boost/locale/utf.hpp>
#include <cmath>

#include "io/report/assets.hpp"

namespace tollway::report {
namespace {

bool looksNumeric(std::string_view cell) {
  return cell.find_first_not_of("0123456789.,+-%e s") == std::string_view::npos;
}

}  // namespace

std::string escapeMarkup(std::string_view text) {
  namespace utf = boost::locale::utf;
  std::string out;
  for (const char *at = text.data(), *end = at + text.size(); at != end;) {
    const char* start = at;
    const utf::code_point code = utf::utf_traits<char>::decode(at, end);
    const bool control = code < ' ' && code != '\n' && code != '\t';
    if (control || code == 0xFFFE || code == 0xFFFF || !utf::is_valid_codepoint(code)) {
      out += "\uFFFD";
      at = start + 1;
    } else if (std::string_view("<>&\"'").find(*start) != std::string_view::npos) {
      out += fmt::format("&#{};", code);
    } else {
      out.append(start, at);
    }
  }
  return out;
}

std::string readableNumber(double value) {
  constexpr double wholeFrom = 1000;
  if (!std::isfinite(value) || std::abs(value) < wholeFrom) return fmt::format("{:.4g}", value);
  std::string digits = fmt::format("{:.0f}", std::abs(value));
  for (std::size_t end = digits.size(); end > 3; end -= 3) digits.insert(end - 3, 1, ',');
  return fmt::format("{}{}", value < 0 ? "-" : "", digits);
}

std::string_view paletteColour(std::size_t index) {
  constexpr std::array<std::string_view, paletteSize> colours{"#4c9aff", "#ff7a59", "#3ecf8e", "#e8b931",
                                                              "#b57bff", "#2cc7d9", "#ff6fb0", "#a3c940",
                                                              "#c9956b", "#8593ff", "#e0564f", "#9fb3c8"};
  return colours[index % paletteSize];
}

std::string htmlTable(const std::vector<std::string>& headings,
                      const std::vector<std::vector<std::string>>& rows,
                      const std::vector<std::size_t>& best) {
  std::vector<bool> numeric(headings.size(), true);
  for (const auto& row : rows) {
    numeric.resize(std::max(numeric.size(), row.size()), true);
    for (std::size_t i = 0; i < row.size(); ++i) numeric[i] = numeric[i] && looksNumeric(row[i]);
  }
  const auto line = [&](std::string_view tag, const std::vector<std::string>& cells, bool isBest) {
    std::string out = isBest ? "<tr class=\"best\">" : "<tr>";
    for (std::size_t i = 0; i < cells.size(); ++i)
      out += fmt::format("<{0}{1}>{2}</{0}>", tag, numeric[i] ? " class=\"number\"" : "",
                         escapeMarkup(cells[i]));
    return out + "</tr>\n";
  };
  std::string out = "<div class=\"table\"><table>\n";
  if (!headings.empty()) out += line("th", headings, false);
  for (std::size_t row = 0; row < rows.size(); ++row)
    out += line("td", rows[row], std::ranges::count(best, row) > 0);
  return out + "</table></div>\n";
}

std::string htmlSection(std::string_view title, std::string_view body) {
  return fmt::format("<section>\n<h2>{}</h2>\n{}</section>\n", escapeMarkup(title), body);
}

std::string htmlPage(std::string_view title, std::string_view body) {
  return fmt::format(R"(<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy"
      content="default-src 'none'; style-src 'unsafe-inline'; script-src 'unsafe-inline'">
<title>{0}</title>
<style>
{1}</style>
</head>
<body class="report">
<h1>{0}</h1>
{2}</body>
</html>
)",
                     escapeMarkup(title), assets::style(), body);
}

}  // namespace tollway::report
