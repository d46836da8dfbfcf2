#include "tools/view/session.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <random>
#include <utility>

#include "engine/base/parallel.hpp"
#include "engine/base/words.hpp"
#include "io/text/system_files.hpp"

namespace tollway::view {
namespace {

using io::JsonText;
using Origin = ShownResult::Origin;

/// The names of the nets that these patterns lock: those that match, and their mirror images.
std::set<std::string> netsHeldBy(const std::vector<std::string>& patterns, const report::Scene& scene) {
  std::set<std::string> names;
  for (const report::SceneNet& net : scene.nets)
    if (matchesAny(patterns, net.name)) names.insert(net.name);
  for (const auto& [first, second] : scene.mirroredNets)
    if (names.contains(scene.nets[first].name) || names.contains(scene.nets[second].name))
      names.insert({scene.nets[first].name, scene.nets[second].name});
  return names;
}

}  // namespace

ViewSession::ViewSession(io::Document& document, io::RunSpec spec, const std::optional<std::string>& solution,
                         std::filesystem::path folder)
    : document_(document),
      given_(std::move(spec)),
      name_(std::to_string(std::random_device()())),
      saveOrder_{.folder = std::move(folder), .extension = io::extensionOf(given_.output)} {
  for (std::string* output : given_.outputs()) output->clear();
  given_.force = given_.settings.certificate = false;
  const Settings& settings = given_.settings;
  ShownResult first{.spec = given_};
  withThreads(settings.threads, [&] {
    const Outcome input = document.isBoard() ? document.check(settings) : Outcome();
    if (solution) document.loadSolution(io::loadSource(*solution), false);
    // A board that is routed already is a result to look at.
    if (solution || (document.isBoard() && input.unrouted == 0 && settings.board.existing == "keep")) {
      first.origin = Origin::loaded;
      first.outcome = solution ? document.check(settings) : input;
    }
    first.scene = document.draw(first.outcome);
    panel_ = ControlPanel(first.scene, input);
    if (first.solved()) panel_.learn(first.outcome);
  });
  if (first.solved() || !given_.keep.empty()) locked_ = netsHeldBy(settings.locked, first.scene);
  shown_ = std::make_shared<const ShownResult>(std::move(first));
  scratch_ = io::makeTemporaryFolder("tollway-view-");
  saveOrder_.held = heldFile();
}

ViewSession::~ViewSession() {
  std::error_code ignored;
  std::filesystem::remove_all(scratch_, ignored);
}

std::filesystem::path ViewSession::heldFile() const {
  return scratch_ / ("shown" + document_.outputExtensions().front());
}

std::string ViewSession::resultName() const { return fmt::format("{}-{}", name_, resultCount_); }

void ViewSession::requireShown(const std::string& result) const {
  if (!shown_->solved()) throw Error("there is no result yet");
  if (result != resultName()) throw OutOfDate("the picture was out of date, and now shows the latest result");
}

JsonText ViewSession::progressJson() const {
  JsonText controls = JsonText::list(), run;
  for (const Control& control : panel_.controls(running_ ? running_->settings : shown_->spec.settings))
    controls.add(control.json());
  if (running_) {
    run = JsonText::object({{"seconds", running_->monitor ? running_->monitor->seconds() : 0},
                            {"phase", running_->progress.phase},
                            {"overflow", running_->progress.totalOverflow}});
  }
  return JsonText::object({{"session", name_},
                           {"result", resultName()},
                           {"run", run},
                           {"failure", failure_},
                           {"changes", running_ ? running_->changes : changes_},
                           {"controls", controls},
                           {"locked", std::vector(locked_.begin(), locked_.end())}});
}

std::string ViewSession::state(std::string_view known, std::string_view wanted) const {
  std::unique_lock lock(mutex_);
  JsonText json = progressJson();
  const std::shared_ptr<const ShownResult> news = known == resultName() ? nullptr : shown_;
  lock.unlock();
  if (news) json.set("shown", news->json(wanted));
  return json.str();
}

io::RunSpec ViewSession::specFor(const SettingChanges& changes) const {
  const std::lock_guard lock(mutex_);
  io::RunSpec spec = given_;
  const std::vector<Control> controls = panel_.controls(spec.settings);
  for (const auto& [key, value] : changes) {
    if (std::ranges::count(controls, key, &Control::key) == 0)
      throw Error("the page cannot change " + inQuotes(key));
    io::applySetting(spec, key, value, key);
  }
  return spec;
}

/// Null for a change that a later one has overtaken.
std::shared_ptr<ViewSession::PendingRun> ViewSession::supersede(const RerouteRequest& change,
                                                                const Settings& settings) {
  const std::lock_guard lock(mutex_);
  if (closed_ || (change.page == page_ && change.serial < serial_)) return nullptr;
  failure_.clear();
  page_ = change.page;
  serial_ = change.serial;
  if (running_ && running_->monitor) running_->monitor->cancel();
  return running_ = std::make_shared<PendingRun>(PendingRun{change.settings, settings});
}

/// Gives `spec` the locks as they are now. Null once another run has taken this one's place.
std::shared_ptr<Monitor> ViewSession::begin(const std::shared_ptr<PendingRun>& run, io::RunSpec& spec) {
  const std::lock_guard lock(mutex_);
  if (closed_ || run != running_) return nullptr;
  // The first run is the command line's own, which may keep an earlier result.
  if (shown_->solved() || spec.keep.empty()) {
    spec.settings.locked.assign(locked_.begin(), locked_.end());
    spec.settings.keep = spec.settings.keepOnlyLocked = !locked_.empty();
    spec.keep = locked_.empty() ? "" : heldFile().string();
  }
  return run->monitor = std::make_shared<Monitor>([this, &latest = run->progress](const Progress& progress) {
           const std::lock_guard reporting(mutex_);
           latest = progress;
         });
}

ShownResult ViewSession::route(io::RunSpec spec, Monitor& monitor) {
  if (shown_->solved() && !fileShown_) {
    std::filesystem::remove(heldFile());  // it needs no backup
    io::OutputSet files;
    document_.write(heldFile(), files);
    files.commit();
  }
  fileShown_ = true;
  documentShown_ = false;
  ShownResult next{.spec = std::move(spec)};
  const Settings& settings = next.spec.settings;
  withThreads(settings.threads, [&] {
    if (settings.keep) document_.loadSolution(io::loadSource(next.spec.keep), true);
    const double start = monitor.seconds();
    if (settings.timeLimit) monitor.limitTime(start + *settings.timeLimit);
    next.outcome = document_.route(settings, monitor);
    next.origin = monitor.stopped() ? Origin::timedOut : Origin::routed;
    next.seconds = monitor.seconds() - start;
    if (!monitor.cancelled()) next.scene = document_.draw(next.outcome);
  });
  return next;
}

bool ViewSession::publish(ShownResult result, const Monitor& monitor) {
  const std::lock_guard lock(mutex_);
  if (monitor.cancelled()) return false;
  panel_.learn(result.outcome);
  shown_ = std::make_shared<const ShownResult>(std::move(result));
  ++resultCount_;
  changes_ = std::exchange(running_, nullptr)->changes;
  documentShown_ = true;
  fileShown_ = false;
  saved_.reset();
  return true;
}

bool ViewSession::reroute(const RerouteRequest& change) {
  io::RunSpec spec = specFor(change.settings);  // a bad request must not cancel a good one
  const std::shared_ptr<PendingRun> run = supersede(change, spec.settings);
  if (!run) return false;
  const std::lock_guard lock(documentMutex_);
  try {
    while (const std::shared_ptr<Monitor> monitor = begin(run, spec))
      if (publish(route(spec, *monitor), *monitor)) return true;
  } catch (const std::exception& error) {
    const std::lock_guard failing(mutex_);
    if (running_ != run) return false;
    running_.reset();
    failure_ = error.what();
    throw;
  }
  return false;
}

void ViewSession::lock(const std::string& result, const std::string& net, bool locked) {
  const std::lock_guard lock(mutex_);
  requireShown(result);
  const std::set<std::string> nets = netsHeldBy({net}, shown_->scene);
  if (nets.empty()) throw Error("there is no net " + inQuotes(net));
  if (locked)
    locked_.insert(nets.begin(), nets.end());
  else
    std::erase_if(locked_, [&](const std::string& name) { return nets.contains(name); });
  if (running_ && running_->monitor) running_->monitor->cancel();
}

std::string ViewSession::save(const std::string& result) {
  const auto locksOnShow = [&] {
    const std::lock_guard lock(mutex_);
    requireShown(result);
    if (running_) throw OutOfDate("a run is about to replace this result");
    return std::vector(locked_.begin(), locked_.end());
  };
  locksOnShow();  // refuses at once, and not only when a run has ended
  const std::lock_guard lock(documentMutex_);
  std::vector<std::string> locked = locksOnShow();
  if (!saved_ || locked != saveOrder_.locked || !saved_->stillThere()) {
    if (!documentShown_) document_.loadSolution(io::loadSource(heldFile()), true);
    documentShown_ = true;
    saved_.reset();
    saveOrder_.locked = std::move(locked);
    saved_ = saveResult(document_, *shown_, saveOrder_);
  }
  return saved_->json().str();
}

void ViewSession::close() {
  const std::lock_guard lock(mutex_);
  closed_ = true;
  if (running_ && running_->monitor) running_->monitor->cancel();
}

}  // namespace tollway::view
