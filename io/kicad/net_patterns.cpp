#include "io/kicad/net_patterns.hpp"

#include <boost/locale/encoding_utf.hpp>
#include <boost/regex.hpp>
#include <charconv>

#include "engine/base/error.hpp"
#include "engine/base/words.hpp"

namespace tollway::io::kicad {
namespace {

constexpr std::size_t maxBusMembers = 1 << 14;
/// Longer patterns match as wildcards only, since compiling an expression recurses.
constexpr std::size_t maxRegexLength = 1 << 12;

/// Without the marks for overbars, subscripts and superscripts: ~{RESET} is RESET. No value if a brace is any
/// other.
std::optional<std::string> withoutMarkup(std::string_view text) {
  std::string plain;
  for (const char c : text) {
    if (c == '{') {
      if (plain.empty() || std::string_view("~_^").find(plain.back()) == std::string_view::npos) return {};
      plain.pop_back();
    } else if (c != '}' && c != '"') {
      plain += c;
    }
  }
  return plain;
}

/// The members of NAME[FIRST..LAST], after which a pair's sign may come. Empty for any other text.
std::vector<std::string> membersOfVector(std::string_view bus) {
  const std::string plain = withoutMarkup(bus).value_or("");
  const std::size_t open = plain.find('[');
  const std::size_t dots = plain.find("..", open);
  const std::size_t close = plain.find(']');
  if (dots == std::string::npos || close == std::string::npos || close < dots) return {};
  if (plain.find_first_not_of("+-PN", close + 1) != std::string::npos) return {};
  if (plain.find(' ') < open && bus.find('"') == std::string_view::npos) return {};
  const auto indexIn = [&](std::size_t from, std::size_t to, std::uint32_t& index) {
    const auto [end, error] = std::from_chars(plain.data() + from, plain.data() + to, index);
    return error == std::errc() && end == plain.data() + to;
  };
  std::uint32_t first = 0;
  std::uint32_t last = 0;
  if (!indexIn(open + 1, dots, first) || !indexIn(dots + 2, close, last) || first == last) return {};
  std::vector<std::string> members;
  for (std::uint64_t i = std::min(first, last); i <= std::max(first, last) && members.size() <= maxBusMembers;
       ++i)
    members.push_back(plain.substr(0, open) + std::to_string(i) + plain.substr(close + 1));
  return members;
}

/// What stands between the braces of NAME{A B[0..1]}, without the name. Empty for any other text.
std::vector<std::string> membersOfGroup(std::string_view bus) {
  std::size_t open = bus.find('{');
  while (open != std::string_view::npos && withoutMarkup(bus.substr(0, open + 1)))
    open = bus.find('{', open + 1);
  if (open == std::string_view::npos || bus.find_first_of(" []") < open) return {};
  std::vector<std::string> members{""};
  int depth = 0;
  for (const char c : bus.substr(open + 1)) {
    if (c == '}' && depth == 0) {
      std::erase(members, "");
      for (std::string& member : members) member = withoutMarkup(member).value_or(member);
      return members;
    }
    depth += static_cast<int>(c == '{') - static_cast<int>(c == '}');
    if (c == ' ' || c == ',')
      members.emplace_back();
    else
      members.back() += c;
  }
  return {};
}

std::vector<std::string> membersOfBus(const std::string& pattern) {
  if (pattern.size() > maxRegexLength) return {pattern};
  std::vector<std::string> members = membersOfVector(pattern);
  for (const std::string& member : members.empty() ? membersOfGroup(pattern) : std::vector<std::string>{}) {
    const std::vector<std::string> inner = membersOfVector(member);
    append(members, inner.empty() ? std::vector{member} : inner);
    if (members.size() > maxBusMembers) break;
  }
  if (members.size() > maxBusMembers)
    throw Error("the bus " + inQuotes(pattern) + " in a net class's pattern is too wide");
  return members.empty() ? std::vector{pattern} : members;
}

std::wstring widened(const std::string& text) { return boost::locale::conv::utf_to_utf<wchar_t>(text); }

/// The anchors are put around the text as it is, so that HV|MAINS takes in whatever starts with HV.
std::optional<boost::wregex> expressionOf(const std::string& pattern) {
  if (pattern.size() > maxRegexLength || pattern.find_first_of("\\.[(|*+?{^$") == std::string::npos)
    return {};
  if (pattern.find_first_of("*+?") == 0) return {};
  const std::string anchored =
      (pattern.starts_with('^') ? "" : "^") + pattern + (pattern.ends_with('$') ? "" : "$");
  boost::wregex expression(widened(anchored), boost::regex::perl | boost::regex::no_except);
  return expression.status() == 0 ? std::optional(std::move(expression)) : std::nullopt;
}

bool matchesFromStart(const boost::wregex& expression, const std::string& pattern, const std::string& name) {
  try {
    return boost::regex_search(widened(name), expression, boost::match_continuous);
  } catch (const std::runtime_error&) {
    throw Error("the net class pattern " + inQuotes(pattern) + " takes too long to match against " +
                inQuotes(name));
  }
}

}  // namespace

std::vector<pcb::BoardNetId> netsMatching(const std::string& pattern, const pcb::Board& board) {
  std::vector<pcb::BoardNetId> nets;
  for (const std::string& member : membersOfBus(pattern)) {
    const std::optional<boost::wregex> expression = expressionOf(member);
    for (const pcb::BoardNetId net : board.netIds()) {
      const std::string& name = board.nets[net].name;
      if (matchesPattern(member, name) || (expression && matchesFromStart(*expression, member, name)))
        nets.push_back(net);
    }
  }
  return nets;
}

}  // namespace tollway::io::kicad
