#pragma once

#include <map>

#include "engine/board/rules/facts.hpp"
#include "engine/board/rules/places.hpp"

namespace tollway::pcb {

/// A test on the place or size of an item that has none yet comes out as `maybe`.
enum class Truth : std::uint8_t { no, maybe, yes };

/// What a custom rule is asked about.
struct RuleQuery {
  const Item* first = nullptr;
  const Item* second = nullptr;        ///< null for a constraint on one item
  LayerId layer = noLayer;             ///< noLayer for what KiCad tests once for all layers
  bool strangers = false;              ///< the items stand for two nets that are alike, not for one net
  bool holeOnly = false;               ///< a via is asked about as its hole
  bool partForPad = false;             ///< a pad's part is asked about in its place
  bool ofPair = false;                 ///< one net of a pair stands for both
  const Marking* marking = nullptr;    ///< the items meet on this marking's layer, not on copper
  std::optional<std::uint64_t> paths;  ///< bit i: `first` is on the path of Conditions::pathTests()[i]
};

/// A board's conditions, compiled so that evaluating one looks up no name and allocates nothing.
class Conditions {
 public:
  explicit Conditions(const Board& board);

  /// Returns its number. All must be added before `finish`, and none evaluated until then.
  int add(const Condition& condition);
  void finish();

  /// Tries two items in both orders, as KiCad does.
  Truth holds(int condition, const RuleQuery& query) const;

  const std::vector<PlaceTest>& placeTests() const { return places_; }
  /// The arguments of each distinct fromTo().
  const std::vector<std::pair<std::string, std::string>>& pathTests() const { return paths_; }
  const Subjects& subjects() const { return subjects_; }
  /// Equal for two nets only if the condition does not tell them apart.
  std::vector<Coord> signatureOf(int condition, BoardNetId net) const;

 private:
  struct TermValue {
    FactType type = FactType::undefined;
    int text = none;    ///< in `texts_`
    double number = 0;  ///< for a text, the same for texts that are equal
  };
  /// Where a term's value comes from.
  enum class TermSource : std::uint8_t {
    operands,
    constant,
    net,
    subject,
    place,
    otherItem,
    path,
    pair,
    layer
  };
  /// What a track's or via's item says in place of the table of subjects.
  enum class WireFact : std::uint8_t {
    table,
    width,
    startX,
    startY,
    endX,
    endY,
    layer,  // of a track
    diameter,
    hole,
    x,
    y,
    top,
    bottom,
    viaType,
    micro,
    blindOrBuried,
    blind,
    buried,  // of a via
    existsOnLayer,
  };
  struct Term {
    TermSource source = TermSource::operands;
    Condition::Op op = Condition::Op::number;
    bool aboutSecond = false;
    bool netIdentity = false;  ///< NetName or Net
    WireFact wire = WireFact::table;
    int table = none;  ///< in the list that suits `source`; for a comparison with a text, in `matches_`
    LayerMask layers = 0;
    TermValue constant;
    std::vector<Term> operands;
  };
  /// Whether each of `texts_` equals a text in a condition.
  struct TextMatch {
    std::string literal;
    bool onRight = true;  ///< only there is it a pattern, and compared with aliases
    std::vector<std::uint8_t> byText;
  };
  struct TermSubject {
    const Item* item = nullptr;
    int subject = none;
  };
  struct TermScope {
    const RuleQuery& query;
    TermSubject first;
    TermSubject second;
  };

  // Compiling, in conditions_compiler.cpp.
  Term compile(const Condition& condition);
  void compileLeaf(const Condition& leaf, Term& term);
  void compileComparison(const Condition& comparison, Term& term);
  int tableFor(const Condition& leaf, TermSource source);
  std::vector<TermValue> pathTable(const std::string& from, const std::string& to) const;
  TermValue intern(const Fact& fact);
  void appendNetTests(const Term& term, const Term* parent, BoardNetId net,
                      std::vector<Coord>& signature) const;

  // Evaluating, in conditions.cpp.
  TermValue valueOf(const Term& term, const TermScope& scope) const;
  TermValue combine(const Term& term, const TermScope& scope) const;
  TermValue compare(const Term& term, const TermScope& scope) const;
  TermValue ofItem(const Term& term, const TermSubject& about, const TermScope& scope) const;
  TermValue ofTrack(const Term& term, const Item& track) const;
  TermValue ofVia(const Term& term, const Item& via) const;
  TermValue ofPlace(const Term& term, const TermSubject& about, const RuleQuery& query) const;
  TermValue ofPair(const TermScope& scope) const;
  static Truth truthOf(const TermValue& value);
  static TermValue numeric(double number) { return {FactType::number, none, number}; }
  static TermValue boolean(bool holds) { return numeric(holds ? 1 : 0); }

  const Board& board_;
  Subjects subjects_;
  std::vector<BoardNetId> partnerOf_;  // by net + 1
  std::vector<Term> roots_;
  std::vector<std::vector<TermValue>> tables_;  // by subject, or by net + 1
  std::vector<PlaceTest> places_;
  std::vector<std::pair<std::string, std::string>> paths_;
  std::vector<std::vector<TermValue>> pathTables_;  // by net + 1
  std::vector<TextMatch> matches_;
  std::vector<Fact> texts_;
  std::vector<TermValue> layerValues_;
  std::map<std::string, TermValue> markingLayerValues_;
  std::vector<TermValue> viaTypeValues_;
  std::map<std::pair<TermSource, std::string>, int> numbers_;  // of tables, places, paths and matches
  std::map<std::string, TermValue> textValues_;
  std::map<std::string, int> textKeys_;
};

}  // namespace tollway::pcb
