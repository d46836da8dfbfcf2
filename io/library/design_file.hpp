#pragma once

#include <filesystem>
#include <memory>
#include <string>
#include <vector>

#include "engine/api/any_design.hpp"
#include "engine/base/error.hpp"

namespace tollway {
namespace io {
struct Job;
}

/// A design that was read from a file, with the wiring that it has so far. It reads and writes as the program
/// does. Every failure throws `Error`. Use one object on one thread at a time.
class DesignFile {
 public:
  /// Opens a design of any format, or a run file, whose keys are then laid over `settings`.
  explicit DesignFile(const std::filesystem::path& path, const Settings& settings = {});
  DesignFile(DesignFile&&) noexcept;
  DesignFile& operator=(DesignFile&&) noexcept;
  ~DesignFile();

  /// For the next run or check. Those that bear on reading, such as `lef`, have had their say.
  Settings& settings();

  /// "chip", "placed chip", "graph", "switchbox", "board" or "layout".
  std::string_view kind() const { return kindOf(anyDesign()); }
  /// The design as plain data, which lives as long as this object. Throws if it is of another kind.
  template <class Design>
  const Design& design() const {
    const AnyDesign any = anyDesign();
    if (!std::holds_alternative<const Design*>(any)) refuseKind();
    return *std::get<const Design*>(any);
  }
  /// A copy of the present wiring.
  template <class Wiring>
  Wiring wiring() const {
    AnyWiring any = anyWiring();
    if (!std::holds_alternative<Wiring>(any)) refuseKind();
    return std::get<Wiring>(std::move(any));
  }

  /// These replace the wiring: with plain data, or with any router's solution file.
  void setWiring(AnyWiring wiring);
  void load(const std::filesystem::path& solution);

  /// Replaces the wiring with a new one. With `settings().keep`, the present wiring is the start. It writes
  /// only the files that a run file or `lp.mps` names.
  Outcome route(Monitor& monitor);
  Outcome route();
  /// Judges the present wiring, and a certificate file if one is given.
  Outcome check(const std::filesystem::path& certificate = {});

  /// Writes the result in the format of the path's extension, and returns the warnings, such as where a
  /// backup is. Only with `force` may it replace a file that was read.
  std::vector<std::string> save(const std::filesystem::path& output, bool force = false) const;
  /// The same for the HTML report of a run or a check.
  std::vector<std::string> saveReport(const Outcome& outcome, const std::filesystem::path& output) const;

 private:
  AnyDesign anyDesign() const;
  AnyWiring anyWiring() const;
  [[noreturn]] void refuseKind() const;

  std::unique_ptr<io::Job> job_;
};

/// Writes a graph as a problem file, and returns the warnings.
std::vector<std::string> save(const Graph& graph, const std::filesystem::path& output);

}  // namespace tollway
