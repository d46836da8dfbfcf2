#pragma once

#include <cstdint>
#include <filesystem>
#include <map>
#include <memory>
#include <mutex>
#include <optional>
#include <set>
#include <string>

#include "engine/base/error.hpp"
#include "io/document/document.hpp"
#include "tools/view/controls.hpp"
#include "tools/view/saving.hpp"
#include "tools/view/shown_result.hpp"

namespace tollway::view {

/// By the keys of the controls, over the settings first given.
using SettingChanges = std::map<std::string, std::string>;

/// What the page asks to have routed.
struct RerouteRequest {
  SettingChanges settings;
  std::string page;         ///< requests can overtake each other, so a page
  std::int64_t serial = 0;  ///< numbers its own
};

/// A request was about a result that is no longer on show, or is about to be replaced.
class OutOfDate : public Error {
 public:
  using Error::Error;
};

/// A design, the result on show, its locks, and the run that will replace it. All pages share them. Every
/// member is thread-safe. Answers are JSON, as web/client.js reads it, and bad requests throw `Error`.
class ViewSession {
 public:
  /// Shows `solution`, if there is one. Results are saved in `folder`. The document must outlive this.
  ViewSession(io::Document& document, io::RunSpec spec, const std::optional<std::string>& solution,
              std::filesystem::path folder);
  ViewSession(const ViewSession&) = delete;
  ViewSession& operator=(const ViewSession&) = delete;
  ~ViewSession();

  /// The controls, the locks and the run in progress, and the result on show unless `known` is its name. See
  /// `ShownResult::json` for `wanted`.
  std::string state(std::string_view known, std::string_view wanted) const;
  /// Cancels the run in progress. False if a newer change has cancelled this one.
  bool reroute(const RerouteRequest& change);
  /// Holds a net and its mirror image as `result` has them, or frees them. A run in progress starts again.
  void lock(const std::string& result, const std::string& net, bool locked);
  /// Writes nothing new if just this has been saved already.
  std::string save(const std::string& result);
  /// Cancels the run in progress, and any that would follow.
  void close();

 private:
  struct PendingRun {
    SettingChanges changes;
    Settings settings;
    std::shared_ptr<Monitor> monitor;  // of its latest start
    Progress progress;
  };

  std::filesystem::path heldFile() const;
  io::RunSpec specFor(const SettingChanges& changes) const;
  std::shared_ptr<PendingRun> supersede(const RerouteRequest& change, const Settings& settings);
  std::shared_ptr<Monitor> begin(const std::shared_ptr<PendingRun>& run, io::RunSpec& spec);
  ShownResult route(io::RunSpec spec, Monitor& monitor);
  bool publish(ShownResult result, const Monitor& monitor);

  // These need `mutex_` held.
  std::string resultName() const;
  void requireShown(const std::string& result) const;
  io::JsonText progressJson() const;

  io::Document& document_;
  io::RunSpec given_;
  std::string name_;  // tells this session from one that had the port before it
  SaveOrder saveOrder_;
  std::filesystem::path scratch_;

  std::mutex documentMutex_;          // held for the whole of a run
  bool documentShown_ = true;         // its wiring is that on show, and not a cancelled run's
  bool fileShown_ = false;            // so is that in `heldFile()`
  std::optional<SavedResult> saved_;  // of the result on show, with the locks in `saveOrder_`

  mutable std::mutex mutex_;                  // for what follows
  std::shared_ptr<const ShownResult> shown_;  // changes only with both held
  std::int64_t resultCount_ = 0;
  SettingChanges changes_;  // that gave the result on show
  ControlPanel panel_;
  std::set<std::string> locked_;
  std::shared_ptr<PendingRun> running_;
  std::string failure_;  // why the latest run gave no result
  std::string page_;
  std::int64_t serial_ = 0;
  bool closed_ = false;
};

}  // namespace tollway::view
