#pragma once

#include <filesystem>
#include <string>
#include <vector>

#include "io/text/source.hpp"

namespace tollway::test {

/// A folder that exists for one test.
class TempFolder {
 public:
  TempFolder();
  TempFolder(const TempFolder&) = delete;
  TempFolder& operator=(const TempFolder&) = delete;
  ~TempFolder();

  std::string path(const std::string& name = "") const { return (root_ / name).string(); }
  /// Returns the file's path.
  std::string write(const std::string& name, const std::string& bytes) const;
  std::string read(const std::string& name) const;

 private:
  std::filesystem::path root_;
};

std::string readFile(const std::filesystem::path& path);
io::Source sourceOf(std::string text, std::string name = "input");

/// A file of this project, from its root.
std::filesystem::path projectFile(const std::string& name);
/// A file or folder under ../shared/data. Tests skip when it does not exist.
std::filesystem::path sharedData(const std::string& name);

struct CliResult {
  int code = 0;
  std::string out, err;
};

/// Runs the command line in this process.
CliResult runCli(const std::vector<std::string>& words);

}  // namespace tollway::test
