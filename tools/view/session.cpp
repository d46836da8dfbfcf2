#include "tools/view/session.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cstdlib>

#include "engine/base/error.hpp"
#include "engine/base/parallel.hpp"
#include "engine/base/words.hpp"
#include "io/report/figures.hpp"
#include "io/report/scene_json.hpp"
#include "tools/view/controls.hpp"

namespace tollway::view {
namespace {

using io::JsonText;

JsonText controlJson(const Control& control) {
  return JsonText::object({{"key", control.key},
                           {"label", control.label},
                           {"value", control.value},
                           {"min", control.min},
                           {"max", control.max},
                           {"choices", control.choices}});
}

std::filesystem::path makeScratchFolder() {
  std::string name = (std::filesystem::temp_directory_path() / "tollway-view-XXXXXX").string();
  if (mkdtemp(name.data()) == nullptr) throw Error(name, "cannot make this temporary folder");
  return name;
}

std::filesystem::path designName(const io::RunSpec& spec) {
  return io::withoutCompression(std::filesystem::weakly_canonical(spec.input)).filename();
}

/// NAME.view, or NAME.view-2 and so on: the first that no file in the folder starts with.
std::string freeStem(const std::filesystem::path& folder, const std::string& name) {
  std::vector<std::string> taken;
  for (const auto& entry : std::filesystem::directory_iterator(folder))
    taken.push_back(entry.path().filename());
  for (int number = 1;; ++number) {
    const std::string stem = name + (number == 1 ? ".view" : fmt::format(".view-{}", number));
    if (std::ranges::none_of(taken, [&](const std::string& file) { return file.starts_with(stem + "."); }))
      return (folder / stem).lexically_normal();
  }
}

std::string shellWord(const std::string& text) {
  const auto plain = [](unsigned char c) {
    return std::isalnum(c) != 0 || c == '.' || c == '/' || c == '_' || c == '-';
  };
  if (std::ranges::all_of(text, plain)) return text;
  std::string quoted = "'";
  for (const char c : text) quoted += c == '\'' ? std::string("'\\''") : std::string(1, c);
  return quoted + "'";
}

}  // namespace

ViewSession::ViewSession(io::Document& document, io::RunSpec spec, bool solved, std::filesystem::path folder)
    : document_(document), given_(std::move(spec)), folder_(std::move(folder)) {
  given_.output = given_.summary = given_.report = given_.certificate = "";
  given_.force = given_.settings.certificate = false;
  ShownResult first{.spec = given_, .solved = solved};
  withThreads(first.spec.settings.threads, [&] {
    if (solved) first.outcome = document.check(first.spec.settings);
    first.scene = document.draw(first.outcome);
  });
  shown_ = std::make_shared<const ShownResult>(std::move(first));
  scratch_ = makeScratchFolder();
}

ViewSession::~ViewSession() {
  std::error_code ignored;
  std::filesystem::remove_all(scratch_, ignored);
}

std::shared_ptr<const ViewSession::ShownResult> ViewSession::shown() const {
  const std::lock_guard lock(mutex_);
  return shown_;
}

std::string ViewSession::state(std::string_view wanted) const {
  const std::shared_ptr<const ShownResult> now = shown();
  const Outcome& outcome = now->outcome;
  JsonText warnings = outcome.warnings, figures = JsonText::list(), controls = JsonText::list(),
           locked = JsonText::list();
  for (const std::string& rule : outcome.ignoredRules) warnings.add(rule);
  for (const auto& [name, value] : report::figuresOf(outcome, now->scene))
    figures.add(JsonText::list({name, JsonText::number(value)}));
  for (const Control& control : controlsFor(now->scene.kind, now->spec.settings))
    controls.add(controlJson(control));
  for (const report::SceneNet& net : now->scene.nets)
    if (matchesAny(now->spec.settings.locked, net.name)) locked.add(net.name);
  JsonText state = JsonText::object({{"title", designName(now->spec).string()},
                                     {"solved", now->solved},
                                     {"status", nameOf(outcome.status)},
                                     {"legal", outcome.legal()},
                                     {"seconds", now->seconds},
                                     {"figures", figures},
                                     {"warnings", warnings},
                                     {"controls", controls},
                                     {"locked", locked}});
  return state.set("scene", report::sceneJson(now->scene, {}, wanted)).str();
}

io::RunSpec ViewSession::specFor(const RerouteRequest& change) const {
  const std::shared_ptr<const ShownResult> now = shown();
  io::RunSpec spec = given_;
  const std::vector<Control> controls = controlsFor(now->scene.kind, spec.settings);
  for (const auto& [key, value] : change.settings) {
    const auto control = std::ranges::find(controls, key, &Control::key);
    if (control == controls.end()) throw Error("the page cannot change " + inQuotes(key));
    if (value != control->value) io::applySetting(spec, key, value, key);
  }
  // The first run is the command line's own, which may keep an earlier result.
  if (!now->solved && !spec.keep.empty()) return spec;
  spec.settings.locked = now->solved ? change.locked : std::vector<std::string>();
  spec.settings.keep = spec.settings.keepOnlyLocked = !spec.settings.locked.empty();
  spec.keep = spec.settings.keep ? heldFile().string() : "";
  return spec;
}

std::filesystem::path ViewSession::heldFile() const {
  return scratch_ / ("shown" + document_.outputExtensions().front());
}

/// Null for a change that a later one has overtaken.
std::shared_ptr<Monitor> ViewSession::supersede(const RerouteRequest& change) {
  const std::lock_guard lock(mutex_);
  if (closed_ || (change.page == page_ && change.serial < serial_)) return nullptr;
  page_ = change.page;
  serial_ = change.serial;
  if (running_) running_->cancel();
  progress_ = {};
  running_ = std::make_shared<Monitor>([this](const Progress& progress) {
    const std::lock_guard reporting(mutex_);
    progress_ = progress;
  });
  return running_;
}

std::optional<std::string> ViewSession::reroute(const RerouteRequest& change) {
  specFor(change);  // a bad request must not cancel a good one
  const std::shared_ptr<Monitor> monitor = supersede(change);
  if (!monitor) return std::nullopt;
  const std::lock_guard lock(documentMutex_);
  if (monitor->cancelled()) return std::nullopt;

  ShownResult next{.spec = specFor(change), .solved = true};
  const Settings& settings = next.spec.settings;
  const double start = monitor->seconds();
  if (settings.timeLimit) monitor->limitTime(start + *settings.timeLimit);
  if (shown()->solved && !fileShown_) {
    std::filesystem::remove(heldFile());  // it needs no backup
    io::OutputSet files;
    document_.write(heldFile(), files);
    files.commit();
  }
  fileShown_ = true;
  documentShown_ = false;
  withThreads(settings.threads, [&] {
    if (settings.keep) document_.loadSolution(io::loadSource(next.spec.keep), true);
    next.outcome = document_.route(settings, *monitor);
    next.repeatable = !monitor->stopped();
    next.seconds = monitor->seconds() - start;
    if (!monitor->cancelled()) next.scene = document_.draw(next.outcome);
  });
  {
    const std::lock_guard publishing(mutex_);
    if (monitor->cancelled()) return std::nullopt;
    shown_ = std::make_shared<const ShownResult>(std::move(next));
  }
  documentShown_ = true;
  fileShown_ = false;
  return state();
}

std::string ViewSession::progress() const {
  const std::lock_guard lock(mutex_);
  return JsonText::object({{"phase", progress_.phase}, {"overflow", progress_.totalOverflow}}).str();
}

std::string ViewSession::save(const std::vector<std::string>& locked) {
  const std::lock_guard lock(documentMutex_);
  const std::shared_ptr<const ShownResult> now = shown();
  if (!now->solved) throw Error("there is no result to save yet");
  if (!documentShown_) document_.loadSolution(io::loadSource(heldFile()), true);
  documentShown_ = true;

  io::RunSpec spec = now->spec;
  const std::string stem = freeStem(folder_, designName(spec).stem());
  const std::string extension = document_.outputExtensions().front();
  spec.output = stem + ".routed" + extension;
  // Where the settings alone would not give this result, the run keeps all of it.
  const bool keepAll = !now->repeatable || locked != spec.settings.locked;
  if (keepAll) {
    spec.settings.locked = locked;
    spec.settings.keepOnlyLocked = false;
  }
  std::vector<std::string> files{stem + ".json", spec.output};
  io::OutputSet saved;
  if (keepAll || spec.keep == heldFile()) {
    spec.keep = files.emplace_back(stem + ".kept" + extension);
    document_.write(spec.keep, saved);
  }
  document_.write(spec.output, saved);
  saved.add(files.front()).write(io::runFileText(spec, folder_));
  saved.commit();
  return JsonText::object({{"files", files}, {"command", "tollway route " + shellWord(files.front())}}).str();
}

void ViewSession::close() {
  const std::lock_guard lock(mutex_);
  closed_ = true;
  if (running_) running_->cancel();
}

}  // namespace tollway::view
