#pragma once

#include "io/run/run_spec.hpp"
#include "io/text/table.hpp"

namespace tollway::io {

/// One way to run on an input.
struct RunVariant {
  std::string name;
  std::string method;  ///< as the table shows it
  RunSpec spec;
  std::vector<TableCell> varied = {};  ///< for each of a sweep's `variedKeys`
};

/// A sweep file: runs, each with every combination of some settings' values, on several inputs.
class SweepFile {
 public:
  static constexpr std::size_t mostRows = 100'000;

  /// Throws `Error` for any slip in it, but for those that only the inputs can show.
  explicit SweepFile(Source source);

  const std::filesystem::path& path() const { return source_.path; }
  /// Those under "inputs", and then those that single runs name.
  std::vector<std::string> inputs() const;
  std::vector<std::string> tables() const { return pathsAt("output"); }
  std::vector<std::string> meansTables() const { return pathsAt("means"); }
  std::vector<std::string> reports() const { return pathsAt("report"); }
  const std::vector<std::string>& variedKeys() const { return variedKeys_; }

  /// Laid over `base`, with the seed changing fastest. A run that names an input is for that one alone, and
  /// the others are only for those that are `shared`.
  std::vector<RunVariant> variantsFor(const std::string& input, bool shared, const RunSpec& base) const;
  std::vector<std::string> sharedInputs() const { return pathsAt("inputs"); }

 private:
  std::vector<std::string> pathsAt(std::string_view key) const;
  RunVariant variantOf(const std::optional<JsonValue>& run, const RunSpec& base) const;

  Source source_;
  JsonFile file_;
  JsonValue root_;
  std::vector<std::optional<JsonValue>> runs_;
  std::vector<std::string> variedKeys_;
  std::vector<std::vector<JsonValue>> values_;  // by varied key
};

}  // namespace tollway::io
