#include "engine/base/words.hpp"
#include "engine/board/rules/pour.hpp"
#include "io/document/board_document.hpp"
#include "io/kicad/board_file.hpp"
#include "io/kicad/rule_copies.hpp"
#include "io/text/tokenizer.hpp"

namespace tollway::io {
namespace {

bool isKicadBoard(const Source& source) {
  Tokenizer tokens(source);
  return tokens.eat('(') && tokens.more() &&
         sameIgnoringCase(std::string_view(source.text).substr(tokens.offset(), 9), "kicad_pcb");
}

kicad::RuleFiles kicadRulesFor(const Source& source, const Settings& settings) {
  kicad::RuleFiles rules = kicad::loadRuleFiles(source.path);
  rules.blindVias = std::ranges::count(settings.board.viaKinds, "blind") > 0;
  rules.microVias = std::ranges::count(settings.board.viaKinds, "micro") > 0;
  return rules;
}

class KicadDocument final : public BoardDocument {
 public:
  KicadDocument(Source source, const Settings& settings)
      : BoardDocument(settings),
        rules_(kicadRulesFor(source, settings)),
        file_(kicad::readBoard(std::move(source), rules_)),
        writeFills_(settings.board.fill) {
    result_.wiring = file_.board.wiring;
    // With no solution to compare, the board's own wiring is what is judged.
    for (pcb::Track& track : result_.wiring.tracks) track.source = pcb::none;
    for (pcb::Via& via : result_.wiring.vias) via.source = pcb::none;
  }

  std::vector<std::string> outputExtensions() const override { return {".kicad_pcb"}; }

  bool hasOmissions() const override { return file_.lacksProject; }

  std::vector<FilePath> companions() const override {
    std::vector<FilePath> paths;
    if (rules_.project) paths.push_back(rules_.project->path);
    if (rules_.customRules) paths.push_back(rules_.customRules->path);
    return paths;
  }

  bool showsFileName() const override {
    const auto showsName = [](const Source& source) {
      return source.text.find("${PROJECTNAME}") != std::string::npos ||
             source.text.find("${FILE") != std::string::npos;
    };
    return showsName(file_.source) || (rules_.project && showsName(*rules_.project));
  }

  void expectOutput(const FilePath& output) override {
    rules_.output = output;
    if (showsFileName()) file_ = kicad::readBoard(file_.source, rules_);
  }

  std::vector<FilePath> companionsOf(const FilePath& output) const override {
    return kicad::RuleCopies(rules_, output).paths();
  }

  std::vector<FilePath> displacedBy(const FilePath& output) const override {
    return kicad::RuleCopies(rules_, output).displaced();
  }

  void loadSolution(const Source& solution, bool lenient) override {
    if (!isKicadBoard(solution)) solution.fail(0, "a KiCad board's solution must be a .kicad_pcb file");
    setSolution(kicad::wiringFor(file_.board, kicad::readBoard(solution, rules_), lenient));
  }

  Outcome route(const Settings& settings, Monitor& monitor) override {
    Outcome outcome = routeOn(file_.board, settings, monitor);
    writeFills_ = settings.board.fill;
    std::vector<pcb::Fill>& fills = result_.wiring.fills;
    if (fills.empty() || fills.front().margin > 0)
      fills = pcb::fillZones(pcb::Rules(file_.board), result_.wiring);
    if (!file_.board.zones.empty()) {
      outcome.advice.emplace_back(
          writeFills_ ? "The zones have new fills. Refill them in KiCad (press B) before you plot the board."
                      : "The zones are empty. Refill them in KiCad (press B).");
    }
    return outcome;
  }

  void write(const FilePath& output, OutputSet& files) const override {
    // The board comes last, so that it is never seen without its rules.
    kicad::RuleCopies(rules_, output).write(files);
    pcb::Wiring wiring = result_.wiring;
    if (!writeFills_) wiring.fills.clear();
    // Wiring is read from a file without its fills.
    if (writeFills_ && wiringFrom_ != WiringOrigin::router)
      wiring.fills = pcb::fillZones(pcb::Rules(file_.board), wiring);
    files.add(output).write(kicad::boardText(file_, wiring));
  }

 private:
  const pcb::Board& board() const override { return file_.board; }

  kicad::RuleFiles rules_;
  kicad::BoardFile file_;
  bool writeFills_;
};

}  // namespace

Format kicadFormat() {
  return {.name = "KiCad board", .recognises = isKicadBoard, .open = openAs<KicadDocument>};
}

}  // namespace tollway::io
