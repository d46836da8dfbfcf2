#include <gmock/gmock.h>

#include <boost/crc.hpp>

#include <cmath>

#include "engine/base/error.hpp"
#include "engine/base/words.hpp"
#include "io/text/json.hpp"
#include "io/text/json_writer.hpp"
#include "io/text/output_set.hpp"
#include "io/text/tokenizer.hpp"
#include "tests/support/files.hpp"
#include "tests/support/texts.hpp"

namespace tollway::test {
namespace {

using testing::HasSubstr;

TEST(Source, CompressedFilesReadBackAndCutOffOnesAreRefused) {
  const TempFolder folder;
  std::string text;
  for (int i = 0; i < 100'000; ++i) text += std::to_string(i * 7919 % 10007) + "\n";
  for (const char* name : {"a.gz", "a.xz"}) {
    io::writeFile(folder.path(name), text);
    const std::string packed = folder.read(name);
    EXPECT_LT(packed.size(), text.size());
    EXPECT_TRUE(sourceOf(packed).text == text);
    EXPECT_TRUE(sourceOf(packed + packed).text == text + text);
    EXPECT_EQ(refusalOf([&] { sourceOf(packed.substr(0, packed.size() - 3)); }),
              "input: the compressed data is cut off or damaged");
  }
}

TEST(Source, ZeroPaddingIsSkippedAndDamageIsNot) {
  const TempFolder folder;
  const std::string zeros(512, '\0');
  for (const char* name : {"a.gz", "a.xz"}) {
    io::writeFile(folder.path(name), "grid 3 3\n");
    const std::string packed = folder.read(name);
    EXPECT_EQ(sourceOf(packed + zeros).text, "grid 3 3\n") << name;
    std::string flipped = packed;
    flipped[packed.size() - 6] ^= 1;
    std::vector<std::string> damaged{flipped, packed + "more", packed + zeros + "more",
                                     packed.substr(0, 14) + zeros};
    for (std::size_t size = 6; size < packed.size(); ++size) damaged.push_back(packed.substr(0, size));
    for (const std::string& bytes : damaged)
      EXPECT_EQ(refusalOf([&] { sourceOf(bytes); }), "input: the compressed data is cut off or damaged")
          << name << bytes.size();
  }
}

TEST(Source, Utf16WithoutItsMarkIsRefusedByName) {
  using namespace std::string_literals;
  for (const std::string& bytes : {"\0(\0p"s, "(\0p\0"s})
    EXPECT_THAT(refusalOf([&] { sourceOf(bytes); }), HasSubstr("UTF-16 without a byte-order mark"));
}

TEST(Source, ACompressionBombIsRefusedEarly) {
  const TempFolder folder;
  io::writeFile(folder.path("a.xz"), std::string(1 << 20, ' '));
  std::string bomb;
  for (int i = 0; i < 10'000; ++i) bomb += folder.read("a.xz");
  EXPECT_THAT(refusalOf([&] { sourceOf(bomb); }), HasSubstr("times its size"));
}

TEST(Source, AnXzHeaderThatAsksForGigabytesIsRefused) {
  const TempFolder folder;
  io::writeFile(folder.path("a.xz"), "grid 3 3\n");
  std::string packed = folder.read("a.xz");
  // A block's header starts with its length, names the filter LZMA2 and its dictionary, and ends in a CRC-32.
  constexpr std::size_t header = 12;
  const std::size_t length = 4 * static_cast<std::size_t>(packed[header]);
  const std::size_t dictionary = packed.find("\x21\1", header) + 2;
  const auto withDictionary = [&](char code) {
    packed[dictionary] = code;
    boost::crc_32_type crc;
    crc.process_bytes(&packed[header], length);
    for (std::size_t i = 0; i < 4; ++i)
      packed[header + length + i] = static_cast<char>(crc.checksum() >> (8 * i));
    return packed;
  };
  EXPECT_EQ(sourceOf(withDictionary(28)).text, "grid 3 3\n");  // 64 MiB, as `xz -9` has
  EXPECT_THAT(refusalOf([&] { sourceOf(withDictionary(40)); }), HasSubstr("over the limit of 256 MiB"));
}

TEST(Source, BytesThatAreNotUtf8AreReadAsLatin1) {
  EXPECT_EQ(io::asUtf8("\u00e9 T\xfcr \xe2\x82"), "\u00e9 T\u00fcr \u00e2\xc2\x82");
}

TEST(Source, Utf16BecomesUtf8) {
  using namespace std::string_literals;
  EXPECT_EQ(sourceOf("\xff\xfe"
                     "a\0\xe9\0\x3d\xd8\x00\xde"s)
                .text,
            "a\u00e9\U0001f600");
  EXPECT_EQ(sourceOf("\xfe\xff\0a\0b"s).text, "ab");
  EXPECT_THROW(sourceOf("\xff\xfe"
                        "a\0\x3d\xd8"s),
               Error);
}

TEST(Tokenizer, ReadsWholeNumbersAndRefusesAmbiguousOnes) {
  const auto read = [](const std::string& text) {
    const io::Source source = sourceOf(text);
    return io::Tokenizer(source, '#').integer("a count", -5, 5000);
  };
  EXPECT_EQ(read("# note\r\n\t+12"), 12);
  EXPECT_EQ(read("\u00a0-3\u00a0"), -3);
  EXPECT_EQ(read("12.0"), 12);
  for (const char* text : {"1.000", "1,000", "2.5", "12x", "", "99999999999999999999", "nan"})
    EXPECT_THROW(read(text), Error) << text;
}

TEST(Json, RefusesDeepNestingAndKeysThatDifferOnlyInCase) {
  EXPECT_THAT(refusalOf([] { const io::JsonFile file(sourceOf(std::string(100'000, '['))); }),
              HasSubstr("nested deeper than the limit of 200"));
  const io::Source source = sourceOf("{\"Seed\": 1,\n\"seed\": 2}");
  const io::JsonFile file(source);
  EXPECT_THAT(refusalOf([&] { file.root().find("seed"); }),
              HasSubstr("input:2: seed: the key 'seed' appears twice"));
}

TEST(Json, ErrorsGiveTheLineAndThePath) {
  const auto refusal = [](const std::string& text) {
    const io::Source source = sourceOf(text);
    return refusalOf([&] { io::JsonFile(source).root()["nets"].items(2)[1]["width"].number(0, 9); });
  };
  EXPECT_EQ(refusal("{\"nets\": [{\"width\": 1},\n{\"at\": [[]],\n\"width\": 10}]}"),
            "input:3: nets[1].width: 10 is outside the limits of 0 to 9");
  EXPECT_EQ(refusal("{\"nets\": [1, // a: b\n{}]}"), "input:2: nets[1]: the key 'width' is missing");
  EXPECT_EQ(refusal("{\"nets\": [{\"a\": 1,\n\"a\": 1}]}"), "input:2: the key 'a' appears twice");
  EXPECT_THAT(refusal("{\"nets\":\n\n[tru]}"), HasSubstr("input:3: not valid JSON near"));
  EXPECT_THAT(refusal(std::string(201, '[') + std::string(201, ']')), HasSubstr("input:1: nested deeper"));
  EXPECT_THAT(refusal(std::string(200, '[') + std::string(200, ']')), HasSubstr("expected an object"));
}

TEST(JsonText, KeepsItsLayoutAndIsAlwaysValid) {
  using io::JsonText;
  JsonText list = JsonText::list({1, 2.0, JsonText::number(2.0), HUGE_VAL, "\"\xff"});
  EXPECT_EQ(list.str(), "[1,2.0,2,null,\"\\\"\u00ff\"]");
  EXPECT_EQ(JsonText::file("a").set("b", JsonText::list().add(true, 2).endLine(), 1).str(),
            "{\"tollway\": 1, \"kind\": \"a\",\n \"b\": [\n  true\n]}");
}

TEST(OutputFile, LeavesTheOldFileUntilItIsCommitted) {
  const TempFolder folder;
  const std::string path = folder.write("a", "old");
  io::OutputFile(path).write("new");
  EXPECT_EQ(folder.read("a"), "old");
  std::filesystem::create_symlink(path, folder.path("link"));
  io::writeFile(folder.path("link"), "new");
  EXPECT_EQ(folder.read("a"), "new");
  EXPECT_EQ(std::distance(std::filesystem::directory_iterator(folder.path()), {}), 2);
}

TEST(Words, PatternsMatchWholeNames) {
  EXPECT_TRUE(matchesPattern("D?_*", "D1_clk"));
  EXPECT_TRUE(matchesPattern("*a*b", "aXbab"));
  EXPECT_FALSE(matchesPattern("clk", "clk2"));
  EXPECT_FALSE(matchesPattern("clk?", "clk"));
}

TEST(Words, ANameCannotSteerATerminal) { EXPECT_EQ(inQuotes("a\x1b[2J"), "'a\\x1b[2J'"); }

}  // namespace
}  // namespace tollway::test
