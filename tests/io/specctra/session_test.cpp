#include <gmock/gmock.h>

#include <random>

#include "tests/io/specctra/designs.hpp"

namespace tollway::io::specctra {
namespace {

using testing::ElementsAre;
using testing::HasSubstr;
using testing::IsEmpty;
using testing::Not;

const char* const earlierWiring =
    "(wire (path F.Cu 250 100 0 200 0) (net A) (type fix)) (wire (path F.Cu 250 300 0 400 0) (net A) (type "
    "protect))"
    "(wire (path F.Cu 250 500 0 600 0) (net A) (type route))";

SpecctraSession sessionFrom(Design& design, const std::string& text, bool lenient = false) {
  return readSession(test::sourceOf(text, "x.ses"), design, lenient);
}

std::string routesOf(const std::string& nets) {
  return "(routes (resolution um 10) (network_out " + nets + "))";
}

TEST(Session, CountsStepsEchoesNamesAndDefinesItsVias) {
  const Design design = designFrom(Sample{}.text());
  const pcb::Wiring wiring{
      {{{145'059'400, 2000}, {0, 2000}, 250'000, 1, 1}, {{0, 2000}, {0, 9000}, 250'000, 1, 1}},
      {{{0, 9000}, design.viaTypes.at(0), 1}}};
  EXPECT_EQ(sessionText(design, wiring), R"x((session "sample.dsn"
  (base_design "sample.dsn")
  (routes
    (resolution um 10)
    (parser
      (host_cad "KiCad's Pcbnew")
      (host_version "9.0.1")
    )
    (library_out
      (padstack "Via[0-1]_800:400_um"
        (shape (circle F.Cu 8000 0 0))
        (shape (circle B.Cu 8000 0 0))
        (attach off)
      )
    )
    (network_out
      (net "B (2)"
        (wire (path B.Cu 2500 1450594 -20 0 -20 0 -90))
        (via "Via[0-1]_800:400_um" 0 -90)
      )
    )
  )
)
)x");
}

TEST(Session, ReadsBackWithinAFractionOfAMicrometreAtAnyResolution) {
  std::mt19937 random(1);
  const auto anywhere = [&] {
    return geo::Point{geo::Coord(random() % 900'000'000), -geo::Coord(random() % 900'000'000)};
  };
  for (const char* resolution : {"um 10", "mil 2540", "mm 1000000", "mil 1", "inch 1000"}) {
    Design design = designFrom(replaced(Sample{}.text(), "um 10", resolution));
    pcb::Wiring wiring;
    for (int i = 0; i < 50; ++i) wiring.tracks.push_back({anywhere(), anywhere(), 254'000, i % 2, 0});
    const pcb::Wiring back = sessionFrom(design, sessionText(design, wiring)).wiring;
    ASSERT_EQ(back.tracks.size(), 50U);
    for (int i = 0; i < 50; ++i)
      EXPECT_LT(geo::distance(back.tracks[i].b, wiring.tracks[i].b), 220) << resolution;
  }
}

TEST(Session, ANameCannotBreakOutOfItsQuotes) {
  for (const std::string name : {"x\") (net \"y", "Плата \\ ⌀1", "a'b", "-", "#1"}) {
    Design design = designFrom(Sample{.host = ""}.text());
    design.board.nets[0].name = name;
    const pcb::Wiring wiring{{{{0, 0}, {1000, 0}, 250'000, 0, 0}}};
    EXPECT_EQ(sessionFrom(design, sessionText(design, wiring)).wiring.tracks, wiring.tracks) << name;
  }
}

TEST(Session, RepeatsKeptWiringExceptWhatKiCadKeepsItself) {
  Design kicad = designFrom(Sample{.wiring = earlierWiring}.text());
  const std::string text = sessionText(kicad, kicad.board.wiring);
  EXPECT_THAT(text, testing::AllOf(Not(HasSubstr("1000 0 2000 0")),
                                   HasSubstr("3000 0 4000 0) (type protect)"), HasSubstr("5000 0 6000 0))")));
  const SpecctraSession back = sessionFrom(kicad, text);
  EXPECT_THAT(back.wiring.tracks, testing::UnorderedElementsAreArray(kicad.board.wiring.tracks));
  EXPECT_THAT(back.forbiddenChanges, IsEmpty());

  const Design other = designFrom(Sample{.wiring = earlierWiring, .host = ""}.text());
  EXPECT_THAT(sessionText(other, other.board.wiring), HasSubstr("1000 0 2000 0) (type fix)"));
}

TEST(Session, ThatDropsProtectedWiringOrMovesAPartIsNoticed) {
  Design design = designFrom(Sample{.wiring = earlierWiring}.text());
  const std::string placement =
      "(placement (resolution um 10) (component R (place R1 50000 -50000 front 360) (place R2 150000 -50000 "
      "front 90)))";
  EXPECT_THAT(sessionFrom(design, "(session s " + placement + routesOf("") + ")").forbiddenChanges,
              ElementsAre(HasSubstr("1 protected"), "The session moves R2."));
}

TEST(Session, WithANetThatTheDesignLacksIsRefusedUnlessItIsOnlyAStart) {
  Design design = designFrom(Sample{}.text());
  const std::string text = "(session s " + routesOf("(net Z (wire (path F.Cu 2500 0 0 10 0)))") + ")";
  EXPECT_THROW(sessionFrom(design, text), Error);
  EXPECT_THAT(sessionFrom(design, text, true).wiring.tracks, IsEmpty());
}

TEST(Session, ThatIsCutOffIsRefused) {
  Design design = designFrom(Sample{.wiring = earlierWiring}.text());
  const std::string text = sessionText(design, design.board.wiring);
  for (std::size_t size = 0; size + 1 < text.size(); ++size)
    EXPECT_THROW(sessionFrom(design, text.substr(0, size)), Error);
}

TEST(Session, MayDefineAViaOfItsOwnButNotResizeTheDesigns) {
  Design design = designFrom(Sample{}.text());
  const auto with = [](const std::string& via) {
    return "(session s (routes (resolution um 10) (library_out (padstack " + via +
           " (shape (circle signal 5000)))) (network_out (net A (via " + via + " 0 0)))))";
  };
  EXPECT_EQ(sessionFrom(design, with("small")).wiring.vias.at(0).type.diameter, 500'000);
  EXPECT_THROW(sessionFrom(design, with("Via[0-1]_800:400_um")), Error);
}

TEST(Session, MayNotTakeAllCopperFromAVia) {
  Design design = designFrom(Sample{}.text());
  const std::string via = "Via[0-1]_800:400_um";
  const std::string text = "(session s (routes (library_out (padstack " + via +
                           " (shape (circle F.Cu 0)))) (network_out (net A (via " + via + " 0 0)))))";
  EXPECT_THAT(test::refusalOf([&] { sessionFrom(design, text); }), HasSubstr("another size"));
}

TEST(RoutedDesign, DiffersFromItsInputOnlyInTheWiring) {
  const Source source = test::sourceOf(Sample{.wiring = earlierWiring}.text());
  const Design design = readDesign(source, nullptr, {});
  pcb::Wiring wiring = design.board.wiring;
  wiring.vias.push_back({{1'234'500, 700}, design.viaTypes.at(0), 1, false, 0});
  const std::string text = designText(source, design, wiring);
  EXPECT_THAT(text, testing::StartsWith(source.text.substr(0, source.text.find("(wiring"))));
  const pcb::Wiring back = designFrom(text).board.wiring;
  EXPECT_EQ(back.tracks, wiring.tracks);
  EXPECT_EQ(back.vias, wiring.vias);
}

}  // namespace
}  // namespace tollway::io::specctra
