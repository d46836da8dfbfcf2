#include "io/text/output_set.hpp"

#include <gmock/gmock.h>

#include "engine/base/error.hpp"
#include "tests/support/files.hpp"

namespace tollway::test {
namespace {

std::ptrdiff_t fileCount(const TempFolder& folder) {
  return std::distance(std::filesystem::directory_iterator(folder.path()), {});
}

TEST(OutputSet, IfTheLastFileFailsTheOthersAreAsTheyWere) {
  const TempFolder folder;
  const std::string rules = "ours";
  {
    io::OutputSet files;
    files.add(folder.path("new")).write("new");
    files.add(folder.write("plain", "old")).write("new");
    files.displace(folder.write("a.kicad_pro", "theirs"), "differs", &rules);
    files.displace(folder.write("a.kicad_dru", "stale"), "differs", nullptr);
    files.add(folder.path("a.kicad_pcb")).write("new");
    std::filesystem::create_directory(folder.path("a.kicad_pcb"));
    EXPECT_THROW(files.commit(), Error);
  }
  EXPECT_EQ(folder.read("plain"), "old");
  EXPECT_EQ(folder.read("a.kicad_pro"), "theirs");
  EXPECT_EQ(folder.read("a.kicad_dru"), "stale");
  EXPECT_EQ(fileCount(folder), 4);
}

TEST(OutputSet, ADisplacedLinkIsNotWrittenThrough) {
  const TempFolder folder;
  const std::string rules = "ours";
  std::filesystem::create_symlink(folder.write("shared", "theirs"), folder.path("a.kicad_pro"));
  io::OutputSet files;
  files.displace(folder.path("a.kicad_pro"), "differs", &rules);
  EXPECT_THAT(files.commit(), testing::ElementsAre(testing::HasSubstr("a.kicad_pro differs. It is kept as")));
  EXPECT_EQ(folder.read("a.kicad_pro"), "ours");
  EXPECT_EQ(folder.read("shared"), "theirs");
}

TEST(OutputSet, EachDifferentDesignGetsOneBackup) {
  const TempFolder folder;
  for (const char* design : {"first", "second", "first"})
    io::writeFile(folder.write("a.dsn", design), "result");
  EXPECT_EQ(folder.read("a.dsn.bak"), "first");
  EXPECT_EQ(folder.read("a.dsn.bak2"), "second");
  EXPECT_EQ(fileCount(folder), 3);
}

}  // namespace
}  // namespace tollway::test
