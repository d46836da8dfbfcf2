#pragma once

#include <cstddef>
#include <string>
#include <string_view>
#include <vector>

namespace tollway::report {

/// Any bytes as text for HTML or SVG, between tags or in a quoted attribute. What is not UTF-8,
/// or is a control character, becomes U+FFFD.
std::string escapeMarkup(std::string_view text);

/// For people: 12,345 and 0.0123.
std::string readableNumber(double value);
/// The colour of a layer, a series or a net, as "#rrggbb". Neighbours differ clearly.
std::string_view paletteColour(std::size_t index);
constexpr std::size_t paletteSize = 12;

/// An HTML table. Cells are plain text, and columns of numbers are set to the right. The rows at the
/// positions in `best` are marked so.
std::string htmlTable(const std::vector<std::string>& headings,
                      const std::vector<std::vector<std::string>>& rows,
                      const std::vector<std::size_t>& best = {});
/// `body` is HTML.
std::string htmlSection(std::string_view title, std::string_view body);
/// A whole page in our style, which may load nothing from anywhere. `body` is HTML.
std::string htmlPage(std::string_view title, std::string_view body);

}  // namespace tollway::report
