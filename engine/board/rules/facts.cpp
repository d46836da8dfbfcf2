#include "engine/board/rules/facts.hpp"

#include <array>
#include <bit>
#include <boost/locale/encoding_utf.hpp>

#include "engine/base/words.hpp"

namespace tollway::pcb {
namespace {

constexpr std::array subjectTypeNames{"Track", "Via", "Pad", "Zone", "Graphic", "Text", "Footprint"};

Fact numberFact(double number) { return {FactType::number, number}; }
Fact truthFact(bool holds) { return numberFact(holds ? 1 : 0); }
Fact textFact(std::string text, std::vector<std::string> aliases = {}) {
  return {FactType::text, 0, std::move(text), std::move(aliases)};
}

bool anyMatches(std::string_view pattern, const std::vector<std::string>& names) {
  return std::ranges::any_of(
      names, [&](const std::string& name) { return matchesPattern(pattern, name); });
}

/// A class made of several goes by all their names, joined by commas, and by each of them.
Fact classFact(const NetClass& netClass) {
  Fact fact = textFact(netClass.name, netClass.memberNames);
  if (fact.aliases.empty()) fact.aliases = {netClass.name};
  if (netClass.inheritsDefault) {
    fact.text += ",Default";
    fact.aliases.emplace_back("Default");
  }
  return fact;
}

/// A pair goes by what precedes the sign in its nets' names, with or without a final underscore.
bool isInPair(const Board& board, BoardNetId net, std::string_view pattern) {
  const auto pair = std::ranges::find_if(
      board.pairs, [&](const Pair& each) { return each.positive == net || each.negative == net; });
  if (pair == board.pairs.end()) return false;
  const std::string_view name = board.nets[net].name;
  const std::string_view base = name.substr(0, name.find_last_not_of("0123456789_"));
  return matchesPattern(pattern, base) ||
         (base.ends_with('_') && matchesPattern(pattern, base.substr(0, base.size() - 1)));
}

const PartTraits& traitsOfPart(const Board& board, int part) {
  static const PartTraits blank;
  return part >= 0 && part < std::ssize(board.traits.parts) ? board.traits.parts[part] : blank;
}

std::vector<std::string_view> stepsOfSheet(std::string_view path) {
  if (path.ends_with('/')) path.remove_suffix(1);
  std::vector<std::string_view> steps;
  for (std::size_t from = 0; from < path.size();) {
    const std::size_t to = std::min(path.find('/', from), path.size());
    steps.push_back(path.substr(from, to - from));
    from = to + 1;
  }
  return steps;
}

bool isOnSheet(std::string_view sheet, std::string_view pattern, bool orBelow) {
  if (orBelow) {
    const std::vector<std::string_view> wanted = stepsOfSheet(pattern);
    const std::vector<std::string_view> steps = stepsOfSheet(sheet);
    return wanted.size() <= steps.size() &&
           std::equal(wanted.begin(), wanted.end(), steps.begin(), matchesPattern);
  }
  if (sheet.ends_with('/')) sheet.remove_suffix(1);
  if (pattern.ends_with('/')) pattern.remove_suffix(1);
  return matchesPattern(pattern, sheet);
}

std::optional<std::string_view> classInSelector(std::string_view selector) {
  constexpr std::string_view opening = "${class:";
  if (!sameIgnoringCase(selector.substr(0, opening.size()), opening) || !selector.ends_with('}')) return {};
  return selector.substr(opening.size(), selector.size() - opening.size() - 1);
}

bool existsOn(const Board& board, const Subject& subject, std::string_view pattern) {
  for (const LayerId layer : board.layerIds())
    if (hasLayer(subject.layers, layer) && namesLayer(pattern, factOfLayer(board, layer))) return true;
  if (subject.traits == nullptr) return subject.edge && matchesPattern(pattern, "Edge.Cuts");
  return std::ranges::any_of(subject.traits->layers, [&](const std::string& layer) {
    return namesLayer(pattern, factOfLayer(board, layer));
  });
}

Fact callOnSubject(const Board& board, const Condition& call, const Subject& subject) {
  const std::string& name = call.text;
  const std::string argument = call.operands.empty() ? "" : call.operands.front().text;
  const PartTraits& part = traitsOfPart(board, subject.part);
  if (name == "existsonlayer") return truthFact(existsOn(board, subject, argument));
  if (name == "isplated") {
    const Pad* pad = subject.type == SubjectType::pad ? &board.pads[subject.index] : nullptr;
    return truthFact(subject.type == SubjectType::via || (pad != nullptr && !pad->surface && pad->plated));
  }
  if (name == "memberofgroup" || name == "memberof")
    return truthFact(subject.traits != nullptr && anyMatches(argument, subject.traits->groups));
  if (name == "getfield") {
    const auto field = part.fields.find(argument);
    return textFact(subject.type == SubjectType::part && field != part.fields.end() ? field->second : "");
  }
  if (subject.part == none) return truthFact(false);
  if (name.starts_with("memberofsheet"))
    return truthFact(isOnSheet(part.sheet, argument, name.ends_with("children")));
  const bool member = name == "memberoffootprint" && subject.type != SubjectType::part;
  if (!member && name != "hascomponentclass") return truthFact(false);
  const std::string selector = member ? argument : "${Class:" + argument + "}";
  if (selectsPart(board, selector, subject.part)) return truthFact(true);
  return isUncertainSelector(board, selector) ? Fact{FactType::unknown} : truthFact(false);
}

Fact pinTypeFact(const std::string& type) {
  static const std::map<std::string, std::string> spoken{{"tri_state", "Tri-state"},
                                                         {"power_in", "Power input"},
                                                         {"power_out", "Power output"},
                                                         {"no_connect", "Unconnected"}};
  const auto found = spoken.find(type);
  return found == spoken.end() ? textFact(type) : textFact(type, {found->second});
}

Fact componentClassFact(const Board& board, int part) {
  if (!board.traits.assignedClasses.empty()) return {FactType::unknown};
  Fact fact = textFact("", traitsOfPart(board, part).componentClasses);
  std::ranges::sort(fact.aliases);
  for (const std::string& name : fact.aliases) fact.text += (fact.text.empty() ? "" : ",") + name;
  return fact;
}

std::optional<Fact> statedProperty(const Board& board, const std::string& name, const Subject& subject) {
  if (subject.traits == nullptr) return {};
  const auto found = subject.traits->properties.find(name);
  if (found == subject.traits->properties.end()) return {};
  if (const auto* number = std::get_if<double>(&found->second)) return numberFact(*number);
  const auto* text = std::get_if<std::string>(&found->second);
  if (text == nullptr) return Fact{FactType::null};
  if (name == "layer") {
    const LayerId copper = findLayer(board, *text);
    return copper == noLayer ? factOfLayer(board, *text) : factOfLayer(board, copper);
  }
  return name == "pin_type" ? pinTypeFact(*text) : textFact(*text);
}

/// What the board's own lists say, for a board that was built without traits too.
std::optional<Fact> evidentProperty(const Board& board, const std::string& name, const Subject& subject) {
  const bool isPart = subject.type == SubjectType::part;
  if (name == "type") return textFact(subjectTypeNames[static_cast<int>(subject.type)]);
  if (name == "locked" || name == "soldermask") return truthFact(false);
  if (name == "soldermask_margin_override") return Fact{FactType::null};
  if (name == (isPart ? "reference" : "parent"))
    return textFact(subject.part == none ? "" : board.parts[subject.part].reference);
  if (name == "componentclass" || name == "component_class") return componentClassFact(board, subject.part);
  if (name == "layer" && !isPart) {
    if (std::has_single_bit(subject.layers)) return factOfLayer(board, firstLayer(subject.layers));
    return factOfLayer(board, std::string(subject.edge ? "Edge.Cuts" : "undefined"));
  }
  if (name == "pad_type") {
    const Pad& pad = board.pads[subject.index];
    if (pad.surface) return textFact("SMD");
    return textFact(pad.plated ? "Through-hole" : "NPTH, mechanical");
  }
  return {};
}

wchar_t lowerCaseOf(wchar_t c) {
  const auto within = [&](int first, int last) { return c >= first && c <= last; };
  if (within('A', 'Z') || (within(0xC0, 0xDE) && c != 0xD7) || within(0x391, 0x3AB) || within(0x410, 0x42F))
    return c + 0x20;
  if (within(0x400, 0x40F)) return c + 0x50;
  if (within(0x100, 0x137) || within(0x14A, 0x177)) return c | 1;
  return within(0x139, 0x148) || within(0x179, 0x17E) ? (c + 1) & ~1 : c;
}

}  // namespace

Fact factOfNet(const Board& board, const Condition& leaf, BoardNetId net) {
  const std::string& name = leaf.text;
  if (name == "net") return numberFact(net + 1);
  if (name == "netname") return textFact(net == noNet ? "" : board.nets[net].name);
  Fact netClass = classFact(board.classOf(net));
  if (name == "netclass") return netClass;
  if (name == "net_class") return textFact(netClass.text);
  const std::string& argument = leaf.operands.front().text;
  if (name == "hasnetclass") return truthFact(anyMatches(argument, netClass.aliases));
  if (name == "hasexactnetclass") return truthFact(argument == netClass.text);
  return truthFact(isInPair(board, net, argument));
}

Fact factOfSubject(const Board& board, const Condition& leaf, const Subject& subject) {
  if (leaf.op == Condition::Op::call) return callOnSubject(board, leaf, subject);
  const std::string& name = leaf.text;
  if (!hasRuleProperty(subject.type, name)) return {};
  if (std::optional<Fact> stated = statedProperty(board, name, subject)) return std::move(*stated);
  return evidentProperty(board, name, subject).value_or(Fact{FactType::unknown});
}

Fact factOfLayer(const Board& board, LayerId layer) {
  Fact fact{FactType::text, 0, board.layers[layer].name, {}, true};
  if (!board.layers[layer].userName.empty()) fact.aliases = {board.layers[layer].userName};
  return fact;
}

Fact factOfLayer(const Board& board, const std::string& notCopper) {
  Fact fact{FactType::text, 0, notCopper, {}, true};
  const auto own = board.traits.layerNames.find(notCopper);
  if (own != board.traits.layerNames.end()) fact.aliases = {own->second};
  return fact;
}

bool namesLayer(std::string_view pattern, const Fact& layer) {
  return matchesPattern(pattern, layer.text) || anyMatches(pattern, layer.aliases);
}

bool selectsPart(const Board& board, std::string_view selector, int part) {
  const PartTraits& traits = traitsOfPart(board, part);
  if (const auto name = classInSelector(selector))
    return std::ranges::count(traits.componentClasses, *name) > 0;
  return matchesPattern(selector, board.parts[part].reference) ||
         (selector.find(':') != std::string_view::npos && matchesPattern(selector, traits.libraryId));
}

bool isUncertainSelector(const Board& board, std::string_view selector) {
  const auto name = classInSelector(selector);
  return name && matchesAny(board.traits.assignedClasses, *name);
}

bool namesPad(const Board& board, std::string_view pattern, const Pad& pad) {
  if (pad.part == none) return false;
  const std::string& reference = board.parts[pad.part].reference;
  const std::string number = pad.name.substr(std::min(pad.name.size(), reference.size() + 1));
  const std::string wanted = foldedCase(pattern);
  return matchesPattern(wanted, foldedCase(reference)) ||
         matchesPattern(wanted, foldedCase(reference + "-" + number));
}

std::string foldedCase(std::string_view text) {
  if (std::ranges::all_of(text, [](unsigned char c) { return c < 0x80; })) return lowercase(text);
  std::wstring wide = boost::locale::conv::utf_to_utf<wchar_t>(std::string(text));
  std::ranges::transform(wide, wide.begin(), lowerCaseOf);
  return boost::locale::conv::utf_to_utf<char>(wide);
}

}  // namespace tollway::pcb
