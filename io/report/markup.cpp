#include "io/report/markup.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cmath>

#include "io/report/assets.hpp"

namespace tollway::report {
namespace {

constexpr std::string_view replacementCharacter = "\xEF\xBF\xBD";

/// The length of the printable UTF-8 character at the front of `text`, or 0 if there is none.
std::size_t printableLength(std::string_view text) {
  const auto byte = [&](std::size_t i) { return i < text.size() ? static_cast<unsigned char>(text[i]) : 0U; };
  const unsigned first = byte(0);
  if (first < 0x80) {
    return first >= ' ' || first == '\n' || first == '\t' ? 1 : 0;
  }
  const std::size_t length = first < 0xE0 ? 2 : first < 0xF0 ? 3 : 4;
  unsigned code = first & (0x7FU >> length);
  for (std::size_t i = 1; i < length; ++i) {
    if ((byte(i) & 0xC0) != 0x80) {
      return 0;
    }
    code = code << 6 | (byte(i) & 0x3F);
  }
  constexpr std::array<unsigned, 5> leastCode{0, 0, 0x80, 0x800, 0x10000};
  const bool reserved = (code >= 0xD800 && code < 0xE000) || code == 0xFFFE || code == 0xFFFF;
  const bool inRange = first >= 0xC2 && first <= 0xF4 && code >= leastCode[length];
  return inRange && code <= 0x10FFFF && !reserved ? length : 0;
}

template <typename Escape>
std::string escapedText(std::string_view text, std::string_view special, Escape escape) {
  std::string out;
  while (!text.empty()) {
    const std::size_t length = printableLength(text);
    if (length == 0) {
      out += replacementCharacter;
    } else if (special.find(text.front()) != std::string_view::npos) {
      out += escape(static_cast<int>(text.front()));
    } else {
      out += text.substr(0, length);
    }
    text.remove_prefix(std::max<std::size_t>(length, 1));
  }
  return out;
}

bool looksNumeric(std::string_view cell) {
  return cell.find_first_not_of("0123456789.,+-%e s") == std::string_view::npos;
}

}  // namespace

std::string escapeMarkup(std::string_view text) {
  return escapedText(text, "<>&\"'", [](int code) { return fmt::format("&#{};", code); });
}

std::string quoteForScript(std::string_view text) {
  const auto escape = [](int code) { return fmt::format("\\u{:04x}", code); };
  return '"' + escapedText(text, "<>&\"\\\n\t", escape) + '"';
}

std::string readableNumber(double value) {
  constexpr double wholeFrom = 1000;
  if (!std::isfinite(value) || std::abs(value) < wholeFrom) {
    return fmt::format("{:.4g}", value);
  }
  std::string digits = fmt::format("{:.0f}", std::abs(value));
  for (std::size_t end = digits.size(); end > 3; end -= 3) {
    digits.insert(end - 3, 1, ',');
  }
  return fmt::format("{}{}", value < 0 ? "-" : "", digits);
}

std::string_view paletteColour(std::size_t index) {
  constexpr std::array<std::string_view, paletteSize> colours{"#4c9aff", "#ff7a59", "#3ecf8e", "#e8b931",
                                                              "#b57bff", "#2cc7d9", "#ff6fb0", "#a3c940",
                                                              "#c9956b", "#8593ff", "#e0564f", "#9fb3c8"};
  return colours[index % paletteSize];
}

std::string htmlTable(const std::vector<std::string>& headings,
                      const std::vector<std::vector<std::string>>& rows) {
  std::vector<bool> numeric(headings.size(), true);
  for (const auto& row : rows) {
    numeric.resize(std::max(numeric.size(), row.size()), true);
    for (std::size_t i = 0; i < row.size(); ++i) {
      numeric[i] = numeric[i] && looksNumeric(row[i]);
    }
  }
  const auto line = [&](std::string_view tag, const std::vector<std::string>& cells) {
    std::string out = "<tr>";
    for (std::size_t i = 0; i < cells.size(); ++i) {
      out += fmt::format("<{0}{1}>{2}</{0}>", tag, numeric[i] ? " class=\"number\"" : "",
                         escapeMarkup(cells[i]));
    }
    return out + "</tr>\n";
  };
  std::string out = "<div class=\"table\"><table>\n";
  if (!headings.empty()) {
    out += line("th", headings);
  }
  for (const auto& row : rows) {
    out += line("td", row);
  }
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
