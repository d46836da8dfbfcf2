#pragma once

#include <cstdint>
#include <string_view>

/// The names of the rule language's properties and functions, in lower case, as "pad_type".
namespace tollway::pcb {

enum class SubjectType : std::uint8_t { track, via, pad, zone, graphic, text, part };

bool isRuleProperty(std::string_view name);
bool hasRuleProperty(SubjectType type, std::string_view name);
/// How many arguments the function takes, or -1 if there is no such function.
int argumentsOfRuleFunction(std::string_view name);
bool dependsOnNetAlone(std::string_view name);

}  // namespace tollway::pcb
