#include "tools/cli/freerouting.hpp"

#include <gmock/gmock.h>

#include "engine/base/error.hpp"
#include "tests/io/specctra/designs.hpp"

namespace tollway::cli {
namespace {

using testing::Contains;
using testing::ElementsAre;
using testing::HasSubstr;

Arguments translated(const std::vector<std::string>& words,
                     const std::vector<std::string>& environment = {}) {
  return translateFreerouting(words, environment).arguments;
}

TEST(Freerouting, FlagsBecomeOptionsOfRoute) {
  const Arguments arguments =
      translated({"-de", "a.dsn", "-do", "a.ses", "-dr", "a.rules", "-mp", "5", "-mt", "3", "-inc",
                  "GND,My class", "--router.job_timeout=01:02:03", "--effort", "fast"});
  EXPECT_EQ(arguments.one("INPUT"), "a.dsn");
  EXPECT_EQ(arguments.one("--output"), "a.ses");
  EXPECT_EQ(arguments.one("--threads"), "3");
  EXPECT_EQ(arguments.one("--time-limit"), "3723");
  EXPECT_EQ(arguments.one("--effort"), "fast");
  EXPECT_THAT(arguments.all("--set"), testing::IsSupersetOf({"specctra.rules=a.rules", "minimax.rounds=100",
                                                             R"(board.exclude_classes=["GND","My class"])"}));
}

TEST(Freerouting, DisplayAndLoggingFlagsChangeNothing) {
  const FreeroutingCall call = translateFreerouting(
      {"-jar", "freerouting.jar", "-da", "-de", "a.dsn", "-l", "en", "-dct", "0", "-dl", "-host", "KiCad 9",
       "-oit", "0.5", "--gui.enabled=false", "--user_data_path=/x", "--logging.file.level=INFO"},
      {"FREEROUTING__GUI__ENABLED=false", "HOME=/x"});
  EXPECT_EQ(call.arguments.values, translated({"-de", "a.dsn"}).values);
  EXPECT_THAT(call.warnings, testing::IsEmpty());
}

TEST(Freerouting, AFlagBeatsTheEnvironment) {
  const std::vector<std::string> environment{"FREEROUTING__ROUTER__MAX_THREADS=7"};
  EXPECT_EQ(translated({"-de", "a.dsn"}, environment).one("--threads"), "7");
  EXPECT_EQ(translated({"-de", "a.dsn", "-mt", "0"}, environment).one("--threads"), "1");
}

TEST(Freerouting, APlusJoinsInputsUnlessAFileHasThatName) {
  const Arguments joined = translated({"-de", "a.dsn+a.ses+a.rules"});
  EXPECT_EQ(joined.one("--keep"), "a.ses");
  EXPECT_THAT(joined.all("--set"), Contains("specctra.rules=a.rules"));
  const test::TempFolder folder;
  const std::string path = folder.write("a+b.dsn", "");
  EXPECT_EQ(translated({"-de", path}).one("INPUT"), path);
}

TEST(Freerouting, RoutableLayersGoByTheDesignsOrder) {
  const test::TempFolder folder;
  const std::string path = folder.write("a.dsn", io::specctra::Sample{}.text());
  EXPECT_THAT(translated({"-de", path, "--router.layers.routable=false,true"}).all("--set"),
              Contains(R"(layers=["B.Cu"])"));
}

TEST(Freerouting, ADotADashOrAColonDividesTheWordsOfASetting) {
  const FreeroutingCall call =
      translateFreerouting({"-de", "a.dsn", "--gui-enabled=false", "--api_server:enabled=false",
                            "--router-max_threads=3", "--router:job_timeout=01:00", "--via-cost=2"},
                           {});
  EXPECT_THAT(call.warnings, testing::IsEmpty());
  EXPECT_EQ(call.arguments.one("--threads"), "3");
  EXPECT_EQ(call.arguments.one("--time-limit"), "60");
  EXPECT_EQ(call.arguments.one("--via-cost"), "2");
}

TEST(Freerouting, AnUnknownFlagIsIgnoredWithAWarning) {
  const FreeroutingCall call =
      translateFreerouting({"-Xmx2g", "-de", "a.dsn", "-random_seed", "1", "--efort", "fast"}, {});
  EXPECT_EQ(call.arguments.values, translated({"-de", "a.dsn"}).values);
  EXPECT_THAT(call.warnings, ElementsAre(HasSubstr("-Xmx2g"), HasSubstr("-random_seed"),
                                         HasSubstr("did you mean '--effort'")));
}

TEST(Freerouting, WhatIsNotHonouredIsSaid) {
  EXPECT_THAT(translateFreerouting({"-de", "a.dsn", "--router.trace_pull_tight_accuracy=5"}, {}).warnings,
              ElementsAre(HasSubstr("router.trace_pull_tight_accuracy")));
  for (const auto& [flag, value] : {std::pair{"-mp", "many"}, {"-mp", "-1"}, {"-do", "a.scr"}})
    EXPECT_THROW(translated({"-de", "a.dsn", flag, value}), Error) << flag << " " << value;
}

}  // namespace
}  // namespace tollway::cli
