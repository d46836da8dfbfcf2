#include <gtest/gtest.h>

#include "tests/support/files.hpp"

namespace tollway::test {
namespace {

/// Returns the result file.
std::string routedOn(const char* threads, const std::string& example, std::vector<std::string> words) {
  const TempFolder folder;
  words.insert(words.begin(), {"route", projectFile("configs/" + example), "-o", folder.path("result"),
                               "--threads", threads, "--quiet"});
  const CliResult run = runCli(words);
  EXPECT_LE(run.code, 1) << run.err;
  return folder.read("result");
}

void expectTheSameBytes(const std::string& example, const std::vector<std::string>& words = {}) {
  const std::string alone = routedOn("1", example, words);
  for (const char* threads : {"2", "8"})
    EXPECT_TRUE(routedOn(threads, example, words) == alone) << threads << " threads";
}

TEST(AnyThreadCount, GivesTheSameChip) {
  for (const char* method : {"hybrid", "minimax", "lagrangian"})
    expectTheSameBytes("chips/two_macros.gr", {"--method", method, "--effort", "fast"});
}

TEST(AnyThreadCount, GivesTheSameGraph) {
  for (const char* method : {"hybrid", "minimax", "lagrangian"})
    expectTheSameBytes("graphs/interposer.json", {"--method", method});
}

TEST(AnyThreadCount, GivesTheSameBoard) {
  expectTheSameBytes("boards/logger.kicad_pcb", {"--effort", "fast"});
}

TEST(AnyThreadCount, GivesTheSameLayout) { expectTheSameBytes("layouts/amplifier.json"); }

TEST(AnotherSeed, GivesAnotherChip) {
  EXPECT_FALSE(routedOn("2", "chips/two_macros.gr", {}) ==
               routedOn("2", "chips/two_macros.gr", {"--seed", "2"}));
}

}  // namespace
}  // namespace tollway::test
