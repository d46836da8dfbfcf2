#pragma once

#include <map>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace tollway {

/// Letter case means ASCII case here: keywords fold, users' names do not.
std::string lowercase(std::string_view text);
bool sameIgnoringCase(std::string_view a, std::string_view b);

/// Shell-style match of the whole name, with * and ?. A ? stands for one character, however many bytes.
bool matchesPattern(std::string_view pattern, std::string_view name);
bool matchesAny(const std::vector<std::string>& patterns, std::string_view name);
/// The value of the longest pattern that matches, if any does.
std::optional<double> longestMatch(const std::map<std::string, double>& patterns, std::string_view name);

/// The finite numbers in a list such as "1, 2.5" or "[1 2.5]". None if it holds anything else.
std::vector<double> numbersIn(std::string_view text);

/// `text` in quotes for a message: shortened, and with control characters made visible.
std::string inQuotes(std::string_view text);
/// `text` with control characters made visible, so that a name cannot steer a terminal.
std::string printable(std::string_view text);
/// "a, b, c and 4 more".
std::string listOf(const std::vector<std::string>& names, std::size_t most = 8);
/// "a", "a or b", "a, b or c".
std::string alternatives(const std::vector<std::string>& choices);

/// "unknown key 'efort'; did you mean 'effort'?" If none is near, it lists them, where they are few.
std::string unknownName(std::string_view what, std::string_view name, const std::vector<std::string>& known);

}  // namespace tollway
