#include <gmock/gmock.h>

#include "engine/base/words.hpp"
#include "io/def/guide_file.hpp"
#include "tests/support/placed.hpp"
#include "tests/support/texts.hpp"

namespace tollway::test {
namespace {

using testing::ContainsRegex;
using testing::ElementsAre;

std::vector<LayerRect> shapesOfPin(const PlacedChip& chip, std::size_t pin) {
  std::vector<LayerRect> shapes;
  chip.forEachShape(chip.pins.at(pin), [&](const LayerRect& shape) { shapes.push_back(shape); });
  return shapes;
}

std::vector<LayerRect> fixedRectsOf(const PlacedChip& chip) {
  std::vector<LayerRect> rects;
  for (const PlacedChip::FixedMetal& metal : chip.fixedMetal) rects.push_back(metal.rect);
  return rects;
}

std::string everyKindOfStatement() { return readFile(projectFile("tools/fuzz/seeds/placed.def")); }

TEST(DefReader, PlacesAPinInAllEightOrientations) {
  // The macro's origin moves the pin to (100, 200)-(300, 600), in an outline of 1000 x 2000.
  const std::string lef = replaced(exampleLef(), "END LIBRARY", R"(MACRO C ORIGIN 0.1 0.2 ; SIZE 1 BY 2 ;
    PIN P PORT LAYER m1 ; RECT 0 0 0.2 0.4 ; END END P END C)");
  const std::vector<std::pair<std::string, LayerRect>> cases{
      {"N", {100, 200, 300, 600}},  {"S", {700, 1400, 900, 1800}}, {"W", {1400, 100, 1800, 300}},
      {"E", {200, 700, 600, 900}},  {"FN", {700, 200, 900, 600}},  {"FS", {100, 1400, 300, 1800}},
      {"FW", {200, 100, 600, 300}}, {"FE", {1400, 700, 1800, 900}}};
  for (const auto& [orientation, within] : cases) {
    const PlacedChip chip = placedChipOf(
        defWith("COMPONENTS 2 ; - a C + PLACED ( 5000 7000 ) " + orientation +
                " ; - b C + PLACED ( 0 0 ) N ; END COMPONENTS NETS 1 ; - n ( a P ) ( b P ) ; END NETS\n"),
        lef);
    EXPECT_THAT(shapesOfPin(chip, 0), ElementsAre((CellTransform{Orientation::N, 5000, 7000})(within)))
        << orientation;
  }
}

TEST(DefReader, APinHasAllItsPortsAndAPolygonItsBoxes) {
  const std::string lef = replaced(exampleLef(), "END LIBRARY", R"(MACRO C SIZE 2 BY 2 ; PIN P
    PORT LAYER m1 ; POLYGON 0 0 1 0 1 0.2 0.2 0.2 0.2 1 0 1 ; END PORT VIA 1.5 1.5 via2 ; END END P END C)");
  const PlacedChip chip = placedChipOf(defWith(R"(COMPONENTS 1 ; - a C + PLACED ( 0 0 ) N ; END COMPONENTS
    PINS 1 ; - p + NET n + PORT + LAYER m3 ( 0 0 ) ( 10 20 ) + FIXED ( 500 500 ) N
                         + PORT + LAYER m4 ( 0 0 ) ( 10 20 ) + PLACED ( 900 900 ) S ; END PINS
    NETS 1 ; - n ( a P ) ( PIN p ) ; END NETS )"),
                                       lef);
  std::array<int, 3> areas{};
  for (const LayerRect& r : shapesOfPin(chip, 0))
    areas.at(r.layer) += (r.right - r.left) * (r.top - r.bottom);
  EXPECT_THAT(areas, ElementsAre(360'000, 10'000, 10'000));
  EXPECT_THAT(shapesOfPin(chip, 1),
              ElementsAre(LayerRect{500, 500, 510, 520, 2}, LayerRect{890, 880, 900, 900, 3}));
}

TEST(DefReader, PowerWiringBlockagesAndRoutedNetsAreFixedMetal) {
  const PlacedChip chip = placedChipOf(everyKindOfStatement());
  EXPECT_THAT(fixedRectsOf(chip), testing::IsSupersetOf(std::vector<LayerRect>{
                                      {21000, 21000, 30000, 30000, 4},  // what the die's outline leaves out
                                      {4000, 4000, 6000, 6000, 1},
                                      {5600, 0, 6400, 30000, 3},
                                      {6600, 29850, 7200, 30150, 2},  // the second of an array of vias
                                      {2450, 2950, 2550, 5000, 1}}));
  EXPECT_TRUE(chip.nets[0].clock);
  EXPECT_THAT(chip.rules.at(chip.nets[0].rule).widths, ElementsAre(100, 200, 100, 100, 100));
  EXPECT_EQ(chip.layers[1].tracks.size(), 150);
  EXPECT_EQ(chip.gcellXs.size(), 11);
}

TEST(DefReader, BothFilesReadAlikeHoweverTheyWereSavedAndNeverInPart) {
  const std::string def = everyKindOfStatement();
  const auto gist = [](const PlacedChip& chip) {
    return std::pair(fixedRectsOf(chip), shapesOfPin(chip, 5));
  };
  const auto clean = gist(placedChipOf(def));
  for (const std::string& variant : savedVariants(def)) EXPECT_EQ(gist(placedChipOf(variant)), clean);
  for (const std::string& variant : savedVariants(exampleLef()))
    EXPECT_EQ(gist(placedChipOf(def, variant)), clean);
  EXPECT_EQ(gist(placedChipOf(lowercase(def), lowercase(exampleLef()))), clean);
  for (std::size_t size = 0; size + 1 < def.size(); size += 7)
    EXPECT_THAT(refusalOf([&] { placedChipOf(def.substr(0, size)); }), ContainsRegex("^in.def:")) << size;
}

TEST(DefReader, BadInputNamesItsLineAndCause) {
  const std::vector<std::array<std::string, 3>> cases{
      {"b0 INV", "b0 INVX", "in.def:9: .*no LEF file has the macro 'INVX' of the component 'b0'"},
      {"+ PLACED ( 27200 12400 ) N", "+ UNPLACED",
       "in.def:9: .*'b0' is not placed, and the net 'n0' needs it"},
      {"27200 12400", "47200 12400", "in.def:9: .*outside the die area"},
      {"12400 ) N", "12400 ) R90", "in.def:8: .*an orientation"},
      {"( b0 A )", "( b0 Z )", "in.def:12: .*'INV' of the component 'b0' has no pin 'Z'"},
      {"( b0 A )", "( c0 A )", "in.def:12: .*COMPONENTS has no 'c0'"},
      {"( b0 A )", "( b0 A ) + NONDEFAULTRULE x", "in.def:12: .*the rule 'x'"},
      {"b0 INV", "a0 INV", "in.def:9: .*listed twice"},
      {"LAYER m2 m4", "LAYER m2 m9", "in.def:5: .*the layer 'm9'"},
      {"DO 150", "DO 2000000000", "in.def:5: "}};
  for (const auto& [from, to, message] : cases) {
    const std::string def = replaced(defWith(netsAcross(1)), from, to);
    EXPECT_THAT(refusalOf([&] { placedChipOf(def); }), ContainsRegex(message));
  }
  const std::string def = defWith("");
  EXPECT_THAT(refusalOf([&] { placedChipOf(def, replaced(exampleLef(), "WIDTH 0.1", "WIDTH 0,1")); }),
              ContainsRegex("in.lef:5: "));
  EXPECT_THAT(refusalOf([&] { placedChipOf(def, def); }),
              ContainsRegex("in.lef:2: .*a DEF file, where a LEF"));
}

TEST(GuideFile, NamesMatchWithOrWithoutTheirBackslashes) {
  const PlacedChip chip = placedChipOf(replaced(defWith(netsAcross(1)), "n0", "bus\\[0\\]"));
  for (const std::string name : {"bus\\[0\\]", "bus[0]"})
    EXPECT_THAT(io::readGuides(sourceOf(name + "\n(\n0 0 9 9 m2\n)\n"), chip, false).rects,
                ElementsAre(LayerRect{0, 0, 9, 9, 1}));
  const io::Source stranger = sourceOf("bus[1]\n(\n0 0 9 9 m2\n)\n");
  EXPECT_THAT(refusalOf([&] { io::readGuides(stranger, chip, false); }),
              ContainsRegex("input:1: .*no net 'bus"));
  EXPECT_TRUE(io::readGuides(stranger, chip, true).rects.empty());
}

}  // namespace
}  // namespace tollway::test
