#include "engine/base/words.hpp"
#include "engine/board/rules/conditions.hpp"

namespace tollway::pcb {

Conditions::Conditions(const Board& board)
    : board_(board), subjects_(board), partnerOf_(board.nets.size() + 1, noNet) {
  for (const Pair& pair : board.pairs) {
    partnerOf_[pair.positive + 1] = pair.negative;
    partnerOf_[pair.negative + 1] = pair.positive;
  }
  for (const LayerId layer : board.layerIds()) layerValues_.push_back(intern(factOfLayer(board, layer)));
  for (const Marking& marking : board.traits.markings) {
    if (markingLayerValues_.contains(marking.layer)) continue;
    markingLayerValues_.emplace(marking.layer, intern(factOfLayer(board, marking.layer)));
  }
  viaTypeValues_ = {intern({FactType::text, 0, "Through"}), intern({FactType::text, 0, "Micro"}),
                    // KiCad 10 names the two kinds apart.
                    intern({FactType::text, 0, "Blind/buried", {"Blind"}}),
                    intern({FactType::text, 0, "Blind/buried", {"Buried"}})};
}

int Conditions::add(const Condition& condition) {
  roots_.push_back(compile(condition));
  return static_cast<int>(roots_.size()) - 1;
}

void Conditions::finish() {
  for (Fact& text : texts_) {
    if (text.layer) continue;
    text.text = foldedCase(text.text);
    for (std::string& alias : text.aliases) alias = foldedCase(alias);
  }
  for (TextMatch& match : matches_) {
    const std::string folded = foldedCase(match.literal);
    const auto fits = [&](const std::string& text) { return matchesPattern(folded, text); };
    for (const Fact& text : texts_) {
      bool equal = false;
      if (!match.onRight) {
        equal = sameIgnoringCase(folded, text.text);
      } else {
        equal = text.layer ? namesLayer(match.literal, text)
                           : fits(text.text) || std::ranges::any_of(text.aliases, fits);
      }
      match.byText.push_back(equal ? 1 : 0);
    }
  }
}

Conditions::TermValue Conditions::intern(const Fact& fact) {
  if (fact.type != FactType::text) return {fact.type, none, fact.number};
  std::string identity = (fact.layer ? "L" : "T") + fact.text;
  for (const std::string& alias : fact.aliases) identity += '\n' + alias;
  const auto [entry, isNew] = textValues_.try_emplace(identity);
  if (isNew) {
    const int key =
        textKeys_.emplace(foldedCase(fact.text), static_cast<int>(textKeys_.size())).first->second;
    entry->second = {FactType::text, static_cast<int>(texts_.size()), static_cast<double>(key)};
    texts_.push_back(fact);
  }
  return entry->second;
}

Conditions::Term Conditions::compile(const Condition& condition) {
  Term term{.source = TermSource::constant, .op = condition.op, .aboutSecond = condition.aboutSecond};
  switch (condition.op) {
    case Condition::Op::number:
      term.constant = numeric(condition.number);
      break;
    case Condition::Op::text:
      term.constant = intern({FactType::text, 0, condition.text});
      break;
    case Condition::Op::null:
      term.constant = {FactType::null};
      break;
    case Condition::Op::unknown:
      term.constant = {FactType::unknown};
      break;
    case Condition::Op::layer:
      term.source = TermSource::layer;
      break;
    case Condition::Op::property:
    case Condition::Op::call:
      compileLeaf(condition, term);
      break;
    default:
      term.source = TermSource::operands;
      for (const Condition& operand : condition.operands) term.operands.push_back(compile(operand));
      if (condition.op == Condition::Op::equal || condition.op == Condition::Op::notEqual)
        compileComparison(condition, term);
  }
  return term;
}

/// Puts a text that is written out second, and gives it a table.
void Conditions::compileComparison(const Condition& comparison, Term& term) {
  const bool onRight = comparison.operands[1].op == Condition::Op::text;
  if (!onRight && comparison.operands[0].op != Condition::Op::text) return;
  if (!onRight) std::swap(term.operands[0], term.operands[1]);
  const std::string& literal = comparison.operands[onRight ? 1 : 0].text;
  const auto [entry, isNew] = numbers_.try_emplace({TermSource::constant, (onRight ? "R" : "L") + literal},
                                                   static_cast<int>(matches_.size()));
  if (isNew) matches_.push_back({literal, onRight});
  term.table = entry->second;
}

void Conditions::compileLeaf(const Condition& leaf, Term& term) {
  static const std::map<std::string, WireFact> wireFacts{
      {"width", WireFact::width},
      {"start_x", WireFact::startX},
      {"start_y", WireFact::startY},
      {"end_x", WireFact::endX},
      {"end_y", WireFact::endY},
      {"layer", WireFact::layer},
      {"diameter", WireFact::diameter},
      {"hole", WireFact::hole},
      {"position_x", WireFact::x},
      {"position_y", WireFact::y},
      {"layer_top", WireFact::top},
      {"layer_bottom", WireFact::bottom},
      {"via_type", WireFact::viaType},
      {"ismicrovia", WireFact::micro},
      {"isblindburiedvia", WireFact::blindOrBuried},
      {"isblindvia", WireFact::blind},
      {"isburiedvia", WireFact::buried},
      {"existsonlayer", WireFact::existsOnLayer},
  };
  const bool known = leaf.op == Condition::Op::property
                         ? isRuleProperty(leaf.text)
                         : argumentsOfRuleFunction(leaf.text) == std::ssize(leaf.operands);
  if (!known) {
    term.constant = {FactType::unknown};
    return;
  }
  const std::string argument = leaf.operands.empty() ? "" : leaf.operands.front().text;
  if (leaf.text == "iscoupleddiffpair") {
    term.source = TermSource::pair;
    return;
  }
  if (isPlaceTest(leaf))
    term.source = argument == "A" || argument == "B" ? TermSource::otherItem : TermSource::place;
  else if (leaf.text == "fromto")
    term.source = TermSource::path;
  else
    term.source = dependsOnNetAlone(leaf.text) ? TermSource::net : TermSource::subject;
  term.table = tableFor(leaf, term.source);
  term.netIdentity = leaf.text == "net" || leaf.text == "netname";
  if (const auto wire = wireFacts.find(leaf.text); wire != wireFacts.end()) term.wire = wire->second;
  for (const LayerId layer : board_.layerIds())
    if (term.wire == WireFact::existsOnLayer && namesLayer(argument, factOfLayer(board_, layer)))
      term.layers |= layerBit(layer);
}

int Conditions::tableFor(const Condition& leaf, TermSource source) {
  if (source == TermSource::otherItem)
    return static_cast<int>(leaf.text.ends_with("area") ? SubjectType::zone : SubjectType::part);
  std::string key = leaf.text;
  for (const Condition& argument : leaf.operands) key += '\n' + argument.text;
  const auto [entry, isNew] =
      numbers_.try_emplace({source, source == TermSource::place ? PlaceTest::keyOf(leaf) : key});
  if (!isNew) return entry->second;
  if (source == TermSource::place) {
    entry->second = static_cast<int>(places_.size());
    places_.emplace_back(board_, subjects_, leaf);
  } else if (source == TermSource::path) {
    entry->second = static_cast<int>(paths_.size());
    paths_.emplace_back(leaf.operands[0].text, leaf.operands[1].text);
    pathTables_.push_back(pathTable(paths_.back().first, paths_.back().second));
  } else {
    entry->second = static_cast<int>(tables_.size());
    std::vector<TermValue>& table = tables_.emplace_back();
    if (source == TermSource::net)
      for (int net = none; net < board_.netCount(); ++net)
        table.push_back(intern(factOfNet(board_, leaf, net)));
    else
      for (const Subject& subject : subjects_.all())
        table.push_back(intern(factOfSubject(board_, leaf, subject)));
  }
  return entry->second;
}

/// All of a net lies between its two pads. With more pads, only the wiring can tell.
std::vector<Conditions::TermValue> Conditions::pathTable(const std::string& from,
                                                         const std::string& to) const {
  std::vector<TermValue> table{boolean(false)};
  for (const std::vector<PadId>& pads : padsByNet(board_)) {
    const bool joins = std::ranges::any_of(pads, [&](PadId start) {
      return namesPad(board_, from, board_.pads[start]) && std::ranges::any_of(pads, [&](PadId end) {
               return end != start && namesPad(board_, to, board_.pads[end]);
             });
    });
    table.push_back(joins && pads.size() > 2 ? TermValue{FactType::unknown} : boolean(joins));
  }
  return table;
}

std::vector<Coord> Conditions::signatureOf(int condition, BoardNetId net) const {
  std::vector<Coord> signature;
  appendNetTests(roots_[condition], nullptr, net, signature);
  return signature;
}

void Conditions::appendNetTests(const Term& term, const Term* parent, BoardNetId net,
                                std::vector<Coord>& signature) const {
  for (const Term& operand : term.operands) appendNetTests(operand, &term, net, signature);
  if (term.source == TermSource::pair) signature.push_back(partnerOf_[net + 1] == noNet ? 0 : 1);
  if (term.source == TermSource::path)
    signature.push_back(static_cast<Coord>(truthOf(pathTables_[term.table][net + 1])));
  if (term.source != TermSource::net) return;
  const TermValue& value = tables_[term.table][net + 1];
  const bool compared =
      parent != nullptr && (parent->op == Condition::Op::equal || parent->op == Condition::Op::notEqual);
  if (compared && parent->table != none && value.type == FactType::text)
    signature.push_back(matches_[parent->table].byText[value.text]);
  else if (!compared || !std::ranges::all_of(parent->operands, &Term::netIdentity))
    signature.push_back(static_cast<Coord>(value.number));
}

}  // namespace tollway::pcb
