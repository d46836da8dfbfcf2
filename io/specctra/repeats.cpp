#include "io/specctra/repeats.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <map>
#include <set>

#include "engine/base/words.hpp"

namespace tollway::io::specctra {
namespace {

/// Of the forms that we read, those that their owner can have only one of.
bool isSingleValued(const Sexpr& owner, const Sexpr& form) {
  static constexpr auto anywhere = std::to_array<std::string_view>(
      {"unit", "resolution", "host_cad", "rotate", "attach", "plating", "flip_style", "via_at_smd",
       "snap_angle", "active", "vias", "preferred_direction", "gap", "clearance_class", "use_layer",
       "use_via"});
  const std::string_view key = form.keyword, inside = owner.keyword;
  if (inside == "rule") return key == "width" || (key == "clearance" && form.lists.empty());
  if (key == "net") return inside == "wire" || inside == "via";
  if (key == "type") return inside == "wire" || inside == "via" || inside == "layer" || inside == "net";
  if (key == "direction") return inside == "layer";
  if (key == "via_rule") return inside == "class";
  return std::ranges::find(anywhere, key) != anywhere.end();
}

void refuseTwoValues(const Sexpr& owner) {
  std::vector<const Sexpr*> seen;
  for (const Sexpr& form : owner.lists) {
    refuseTwoValues(form);
    if (owner.lists.size() < 2 || !isSingleValued(owner, form)) continue;
    const auto first = std::ranges::find(seen, form.keyword, &Sexpr::keyword);
    if (first == seen.end()) {
      seen.push_back(&form);
    } else if (!form.agreesWith(**first)) {
      form.fail(fmt::format("this {} gives {} twice with different values, here and on line {}",
                            inQuotes(owner.keyword), inQuotes(form.keyword), (*first)->line()));
    }
  }
}

std::set<std::string> pinsListedIn(const Sexpr& net) {
  std::set<std::string> pins;
  for (const Sexpr& list : net.lists) {
    if (list.keyword != "pins" && list.keyword != "order") continue;
    for (const Atom& pin : list.atoms) pins.insert(pin.name());
  }
  return pins;
}

void refuseTwoNetsOfOneName(const Sexpr& root) {
  std::map<std::pair<std::string, std::string_view>, const Sexpr*> seen;
  for (const Sexpr& network : root.all("network")) {
    for (const Sexpr& net : network.all("net")) {
      const std::string name = net.text(0, "a name");
      if (name.empty() || (net.find("pins") == nullptr && net.find("order") == nullptr)) continue;
      // Freerouting lists the parts of one net apart, each with a number after the name.
      const auto [first, isNew] =
          seen.try_emplace({name, net.atoms.size() > 1 ? net.atoms[1].text : ""}, &net);
      if (isNew || pinsListedIn(net) == pinsListedIn(*first->second)) continue;
      net.fail(fmt::format("the net {} has other pins here than on line {}; routing would join the two",
                           inQuotes(name), first->second->line()));
    }
  }
}

/// One warning for each kind of definition, at the first repeat.
void warnOfRedefinitions(const std::vector<const Sexpr*>& owners, std::string_view kind,
                         std::string_view effect, std::vector<std::string>& warnings) {
  std::map<std::string, const Sexpr*> seen;
  std::string warning;
  int count = 0;
  for (const Sexpr* owner : owners) {
    for (const Sexpr& form : owner->all(kind)) {
      if (form.atoms.empty()) continue;
      const auto [first, isNew] = seen.try_emplace(form.atoms[0].name(), &form);
      if (isNew || form.agreesWith(*first->second) || count++ > 0) continue;
      warning = form.warning(fmt::format("the {} {} is defined differently here and on line {}; {}", kind,
                                         inQuotes(first->first), first->second->line(), effect));
    }
  }
  if (count > 1) warning += fmt::format(" ({} such repeats)", count);
  if (count > 0 && std::ranges::count(warnings, warning) == 0) warnings.push_back(warning);
}

}  // namespace

void checkRepeats(const Sexpr& root, std::vector<std::string>& warnings) {
  refuseTwoValues(root);
  refuseTwoNetsOfOneName(root);
  std::vector<const Sexpr*> owners{&root};
  for (const Sexpr& section : root.lists) {
    owners.push_back(&section);
    for (const Sexpr& library : section.all("library_out")) owners.push_back(&library);
  }
  warnOfRedefinitions(owners, "padstack", "the first is used", warnings);
  warnOfRedefinitions(owners, "image", "the first is used", warnings);
  warnOfRedefinitions(owners, "class", "they are merged, and later rules win", warnings);
}

}  // namespace tollway::io::specctra
