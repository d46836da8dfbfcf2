#include "io/specctra/repeats.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <set>

#include "engine/base/words.hpp"
#include "io/text/tokenizer.hpp"

namespace tollway::io::specctra {
namespace {

bool formsAgree(const Form& a, const Form& b) {
  const auto sameWord = [&](const Word& x, const Word& y) {
    if (a.keyword == "net") return x.name() == y.name();
    return x.second == y.second && (sameIgnoringCase(x.text, y.text) || sameValue(x.text, y.text));
  };
  return a.keyword == b.keyword && std::ranges::equal(a.words, b.words, sameWord) &&
         std::ranges::equal(a.forms, b.forms, formsAgree);
}

/// Of the forms that we read, those that their owner can have only one of.
bool isSingleValued(const Form& owner, const Form& form) {
  static constexpr auto anywhere = std::to_array<std::string_view>(
      {"unit", "resolution", "host_cad", "rotate", "attach", "plating", "flip_style", "via_at_smd",
       "snap_angle", "active", "vias", "preferred_direction", "gap", "clearance_class", "use_layer",
       "use_via"});
  const std::string_view key = form.keyword, inside = owner.keyword;
  if (inside == "rule") return key == "width" || (key == "clearance" && form.forms.empty());
  if (key == "net") return inside == "wire" || inside == "via";
  if (key == "type") return inside == "wire" || inside == "via" || inside == "layer" || inside == "net";
  if (key == "direction") return inside == "layer";
  if (key == "via_rule") return inside == "class";
  return std::ranges::find(anywhere, key) != anywhere.end();
}

void refuseTwoValues(const Form& owner) {
  std::vector<const Form*> seen;
  for (const Form& form : owner.forms) {
    refuseTwoValues(form);
    if (owner.forms.size() < 2 || !isSingleValued(owner, form)) continue;
    const auto first = std::ranges::find(seen, form.keyword, &Form::keyword);
    if (first == seen.end()) {
      seen.push_back(&form);
    } else if (!formsAgree(**first, form)) {
      form.fail(fmt::format("this {} gives {} twice with different values, here and on line {}",
                            inQuotes(owner.keyword), inQuotes(form.keyword),
                            form.source->lineAt((*first)->begin)));
    }
  }
}

std::set<std::string> pinsListedIn(const Form& net) {
  std::set<std::string> pins;
  for (const Form& list : net.forms) {
    if (list.keyword != "pins" && list.keyword != "order") continue;
    for (const Word& pin : list.words) pins.insert(pin.name());
  }
  return pins;
}

void refuseTwoNetsOfOneName(const Form& root) {
  std::map<std::pair<std::string, std::string_view>, const Form*> seen;
  for (const Form& network : root.all("network")) {
    for (const Form& net : network.all("net")) {
      const std::string name = net.word(0, "a name").name();
      if (name.empty() || (net.find("pins") == nullptr && net.find("order") == nullptr)) continue;
      // Freerouting lists the parts of one net apart, each with a number after the name.
      const auto [first, isNew] =
          seen.try_emplace({name, net.words.size() > 1 ? net.words[1].text : ""}, &net);
      if (isNew || pinsListedIn(net) == pinsListedIn(*first->second)) continue;
      net.fail(fmt::format("the net {} has other pins here than on line {}; routing would join the two",
                           inQuotes(name), net.source->lineAt(first->second->begin)));
    }
  }
}

/// One warning for each kind of definition, at the first repeat.
void warnOfRedefinitions(const std::vector<const Form*>& owners, std::string_view kind,
                         std::string_view effect, std::vector<std::string>& warnings) {
  std::map<std::string, const Form*> seen;
  std::string warning;
  int count = 0;
  for (const Form* owner : owners) {
    for (const Form& form : owner->all(kind)) {
      if (form.words.empty()) continue;
      const auto [first, isNew] = seen.try_emplace(form.words[0].name(), &form);
      if (isNew || formsAgree(*first->second, form) || count++ > 0) continue;
      warning = form.source->warning(
          form.begin, fmt::format("the {} {} is defined differently here and on line {}; {}", kind,
                                  inQuotes(first->first), form.source->lineAt(first->second->begin), effect));
    }
  }
  if (count > 1) warning += fmt::format(" ({} such repeats)", count);
  if (count > 0 && std::ranges::count(warnings, warning) == 0) warnings.push_back(warning);
}

}  // namespace

void checkRepeats(const Form& root, std::vector<std::string>& warnings) {
  refuseTwoValues(root);
  refuseTwoNetsOfOneName(root);
  std::vector<const Form*> owners{&root};
  for (const Form& section : root.forms) {
    owners.push_back(&section);
    for (const Form& library : section.all("library_out")) owners.push_back(&library);
  }
  warnOfRedefinitions(owners, "padstack", "the first is used", warnings);
  warnOfRedefinitions(owners, "image", "the first is used", warnings);
  warnOfRedefinitions(owners, "class", "they are merged, and later rules win", warnings);
}

}  // namespace tollway::io::specctra
