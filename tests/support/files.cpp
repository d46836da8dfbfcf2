#include "tests/support/files.hpp"

#include <gtest/gtest.h>

#include <cstdlib>
#include <fstream>
#include <sstream>

#include "tools/cli/cli.hpp"

namespace tollway::test {

TempFolder::TempFolder() {
  std::string name = (std::filesystem::temp_directory_path() / "tollway-test-XXXXXX").string();
  if (::mkdtemp(name.data()) == nullptr) throw std::runtime_error("cannot make " + name);
  root_ = name;
}

TempFolder::~TempFolder() {
  std::error_code ignored;
  std::filesystem::remove_all(root_, ignored);
}

std::string TempFolder::write(const std::string& name, const std::string& bytes) const {
  std::ofstream(path(name), std::ios::binary) << bytes;
  return path(name);
}

std::string TempFolder::read(const std::string& name) const { return readFile(path(name)); }

std::string readFile(const std::filesystem::path& path) {
  std::ifstream file(path, std::ios::binary);
  if (!file) throw std::runtime_error("cannot open " + path.string());
  std::ostringstream bytes;
  bytes << file.rdbuf();
  return bytes.str();
}

io::Source sourceOf(std::string text, std::string name) {
  return io::decodeSource(std::move(name), std::move(text));
}

std::filesystem::path projectFile(const std::string& name) {
  return std::filesystem::path(TOLLWAY_SOURCE_DIR) / name;
}

std::filesystem::path sharedData(const std::string& name) { return projectFile("../shared/data") / name; }

CliResult runCli(const std::vector<std::string>& words) {
  testing::internal::CaptureStdout();
  testing::internal::CaptureStderr();
  const int code = cli::run(words);
  return {code, testing::internal::GetCapturedStdout(), testing::internal::GetCapturedStderr()};
}

}  // namespace tollway::test
