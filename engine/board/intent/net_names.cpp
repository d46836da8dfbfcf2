#include "engine/board/intent/net_names.hpp"

#include <algorithm>
#include <boost/algorithm/string/classification.hpp>
#include <boost/algorithm/string/split.hpp>
#include <string>
#include <vector>

#include "engine/base/words.hpp"

namespace tollway::pcb {
namespace {

bool isListed(std::string_view list, const std::string& word) {
  return list.find(" " + word + " ") != std::string_view::npos;
}

/// "5v", "3v3", "p1.8va", "v3p3", "v33".
bool isVoltage(std::string_view word) {
  const bool leadingV = word.starts_with('v');
  if (leadingV || word.starts_with('p') || word.starts_with('n')) word.remove_prefix(1);
  const std::size_t digits = word.find_first_not_of("0123456789.,");
  if (word.empty() || digits == 0) return false;
  if (digits == std::string_view::npos) return leadingV && word.size() > 1;
  return word[digits] == 'v' || (leadingV && word[digits] == 'p');
}

bool isGroundWord(const std::string& word) {
  return isListed(" ground earth 0v ", word) || matchesAny({"gnd*", "?gnd*", "*gnd", "vss*", "?vss*"}, word);
}

bool isSupplyWord(const std::string& word) {
  return isVoltage(word) ||
         isListed(
             " pwr power bat batt vin vout vm vs vp vpp vaa vio vdc vsup vraw vled vpwr vmain vaux vdrv ",
             word) ||
         matchesAny({"vcc*", "vdd*", "vee*", "*vcc", "*vdd", "?vcc*", "?vdd*", "vbat*", "vbus*", "vsys*",
                     "vmot*", "vusb*", "vcore*"},
                    word);
}

/// It makes a signal of a name such as "VBUS_DET".
bool isControlWord(const std::string& word) {
  return isListed(
      " en ena enable det detect sense sns good pg pgood ok fb adj sel mon div adc ctrl ctl on off fault flt "
      "btn ",
      word);
}

}  // namespace

NameHint hintOf(std::string_view name) {
  const std::string text = lowercase(name.substr(name.rfind('/') + 1));
  if (isListed(" v+ v- +v -v vs+ vs- b+ b- ", text)) return NameHint::supply;
  std::vector<std::string> words;
  boost::split(words, text, boost::is_any_of("_+-() {}~"));
  std::erase(words, "");
  if (words.size() > 1 && words[0] == "v") words = {"v" + words[1]};  // V_BUS
  if (words.empty() || std::ranges::any_of(words, isControlWord)) return NameHint::nothing;
  if (std::ranges::any_of(words, isGroundWord)) return NameHint::ground;
  if (isListed(" lx vsw swnode ", words.back())) return NameHint::switching;
  if (std::ranges::none_of(words, isSupplyWord)) return NameHint::nothing;
  // A trailing sign is as likely to mark an amplifier's input.
  const bool plain = words.size() == 1 &&
                     !((text.ends_with('+') || text.ends_with('-')) && isListed(" vin vout ", words[0]));
  return plain || (text.starts_with('+') && isSupplyWord(words[0])) ? NameHint::supply
                                                                    : NameHint::mentionsSupply;
}

}  // namespace tollway::pcb
