#include "io/kicad/text_variables.hpp"

#include <array>

#include "engine/base/words.hpp"
#include "io/kicad/project.hpp"
#include "io/kicad/text_layout.hpp"

namespace tollway::io::kicad {
namespace {

constexpr int maxVariableDepth = 6;
constexpr std::size_t maxShownLength = 100'000;
constexpr std::size_t dateLength = 10;

std::optional<std::string> lookUp(const Variables& variables, const std::string& name) {
  const auto found = variables.find(name);
  return found == variables.end() ? std::nullopt : std::optional(found->second);
}

/// KiCad spells some characters as words in braces.
std::string withPlainCharacters(std::string text) {
  constexpr std::array<std::pair<std::string_view, char>, 14> words{{{"{dblquote}", '"'},
                                                                     {"{quote}", '\''},
                                                                     {"{lt}", '<'},
                                                                     {"{gt}", '>'},
                                                                     {"{backslash}", '\\'},
                                                                     {"{slash}", '/'},
                                                                     {"{bar}", '|'},
                                                                     {"{comma}", ','},
                                                                     {"{colon}", ':'},
                                                                     {"{space}", ' '},
                                                                     {"{dollar}", '$'},
                                                                     {"{tab}", '\t'},
                                                                     {"{return}", '\n'},
                                                                     {"{brace}", '{'}}};
  for (const auto& [word, character] : words) {
    for (std::size_t at = text.find(word); at != std::string::npos; at = text.find(word, at + 1))
      if (at == 0 || std::string_view("$~^_").find(text[at - 1]) == std::string_view::npos)
        text.replace(at, word.size(), 1, character);
  }
  return text;
}

/// For NET_NAME(1) and the like.
std::optional<std::string> ofPad(const Sexpr& footprint, const std::string& name) {
  const std::size_t open = name.find('(');
  if (open == std::string::npos || !name.ends_with(')')) return std::nullopt;
  const std::string what = name.substr(0, open);
  for (const Sexpr& pad : footprint.all("pad")) {
    if (pad.text() != name.substr(open + 1, name.size() - open - 2)) continue;
    const Sexpr* net = pad.find("net");
    std::string netName = net == nullptr || net->atoms.empty() ? "" : net->atoms.back().name();
    if (what == "NET_NAME") return netName;
    if (what == "SHORT_NET_NAME") return netName.substr(netName.rfind('/') + 1);
    if (what == "PIN_NAME") return textOr(pad, "pinfunction", "");
    if (what == "NET_CLASS") return std::string(name.size(), unknownCharacter);
  }
  return std::nullopt;
}

}  // namespace

std::optional<std::string> fieldOf(const Sexpr& footprint, const std::string& name) {
  const bool standard = name == "REFERENCE" || name == "VALUE";
  for (const Sexpr& form : footprint.lists) {
    if (form.keyword != "property" && (form.keyword != "fp_text" || !standard)) continue;
    if (standard ? sameIgnoringCase(form.text(), name) : form.text() == name)
      return form.text(form.atoms.size() > 2 && form.text(1) == "locked" ? 2 : 1);
  }
  return std::nullopt;
}

TextVariables::TextVariables(const Sexpr& root, const RuleFiles& rules, const BoardFile& file)
    : root_(root), file_(file), paths_{withoutCompression(file.source.path)} {
  if (!rules.output.empty()) paths_.push_back(withoutCompression(rules.output));
  if (rules.project) project_ = readVariables(*rules.project);
  for (const Sexpr& property : root.all("property")) saved_[property.text(0)] = property.text(1);
}

std::vector<std::string> TextVariables::shown(const std::string& text, const Sexpr& item,
                                              const Sexpr* footprint) const {
  std::vector<std::string> readings;
  for (const std::filesystem::path& path : paths_)
    for (const Variables* properties : {&saved_, &project_})
      readings.push_back(expand(withPlainCharacters(text), {item, footprint, path, *properties}, 0));
  sortUnique(readings);
  return readings;
}

Variables TextVariables::ofBoard() const {
  Variables all = project_;
  std::vector<std::string> names{"TITLE", "REVISION", "ISSUE_DATE", "COMPANY"};
  for (char digit = '1'; digit <= '9'; ++digit) names.push_back(std::string("COMMENT") + digit);
  for (const std::string& name : names) all.emplace(name, ofTitleBlock(name).value_or(""));
  return all;
}

std::string TextVariables::expand(const std::string& text, const TextContext& context, int depth) const {
  std::string result;
  for (std::size_t at = 0; at < text.size(); ++at) {
    const bool opens = depth < maxVariableDepth && text.compare(at, 2, "${") == 0;
    const std::size_t close = opens ? text.find('}', at) : std::string::npos;
    std::optional<std::string> value;
    if (close != std::string::npos) value = valueOf(text.substr(at + 2, close - at - 2), context, depth + 1);
    // KiCad 9 leaves most variables within a variable as they are written.
    if (value && file_.version > version9) value = expand(*value, context, depth + 1);
    result += value.value_or(text.substr(at, 1));
    at = value ? close : at;
    if (result.size() > maxShownLength) context.item.fail("has a text that is too long to lay out");
  }
  return result;
}

std::optional<std::string> TextVariables::valueOf(const std::string& name, TextContext context,
                                                  int depth) const {
  if (name == "PROJECTNAME") return context.path.stem().string();
  if (name == "CURRENT_DATE") return std::string(dateLength, unknownCharacter);
  if (context.projectOnly) return lookUp(project_, name);
  if (name.starts_with("DRC_WARNING") || name.starts_with("DRC_ERROR")) return "";
  if (name == "LAYER") return layerName(context.item);
  if (auto value = ofFootprint(name, context, depth)) return value;
  if (const std::size_t colon = name.find(':'); colon != std::string::npos) {  // another footprint, by its id
    for (const Sexpr& footprint : root_.all("footprint")) {
      if (textOr(footprint, "uuid", textOr(footprint, "tstamp", "")) != name.substr(0, colon)) continue;
      context.footprint = &footprint;
      return ofFootprint(name.substr(colon + 1), context, depth);
    }
  }
  if (name == "FILENAME") return context.path.filename().string();
  if (name == "FILEPATH") return std::filesystem::absolute(context.path).string();
  if (auto value = lookUp(context.properties, name)) return value;
  context.projectOnly = file_.version <= version9;
  if (const auto value = ofTitleBlock(name)) return expand(*value, context, depth);
  return lookUp(project_, name);
}

std::optional<std::string> TextVariables::ofFootprint(const std::string& name, const TextContext& context,
                                                      int depth) const {
  if (context.footprint == nullptr) return std::nullopt;
  const Sexpr& footprint = *context.footprint;
  if (name == "REFERENCE" || name == "VALUE")
    return expand(fieldOf(footprint, name).value_or(""), context, depth);
  if (name == "FOOTPRINT_NAME" || name == "FOOTPRINT_LIBRARY") {
    const std::string id = footprint.text();
    const std::size_t colon = id.find(':');
    return name == "FOOTPRINT_NAME" ? id.substr(colon + 1)
                                    : id.substr(0, colon == std::string::npos ? 0 : colon);
  }
  if (auto value = ofPad(footprint, name)) return value;
  return fieldOf(footprint, name);
}

std::optional<std::string> TextVariables::ofTitleBlock(const std::string& name) const {
  const Sexpr* block = root_.find("title_block");
  for (const auto& [variable, keyword] :
       {std::pair{"TITLE", "title"}, {"REVISION", "rev"}, {"ISSUE_DATE", "date"}, {"COMPANY", "company"}})
    if (name == variable) return block != nullptr ? textOr(*block, keyword, "") : "";
  if (name.substr(0, name.size() - 1) != "COMMENT" || name.back() < '1' || name.back() > '9')
    return std::nullopt;
  if (block == nullptr) return "";
  for (const Sexpr& comment : block->all("comment"))
    if ("COMMENT" + comment.text(0) == name) return comment.text(1);
  return "";
}

std::string TextVariables::layerName(const Sexpr& item) const {
  std::string name = textOr(item, "layer", "");
  const pcb::LayerId layer = pcb::findLayer(file_.board, name);
  if (layer == pcb::noLayer || file_.board.layers[layer].userName.empty()) return name;
  return file_.board.layers[layer].userName;
}

}  // namespace tollway::io::kicad
