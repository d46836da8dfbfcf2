#include "tools/python/bindings/held_job.hpp"

#include <fmt/core.h>

#include "engine/base/error.hpp"
#include "engine/base/parallel.hpp"
#include "engine/base/vectors.hpp"
#include "io/graph/graph_file.hpp"
#include "io/job/results.hpp"
#include "tools/python/bindings/picture.hpp"

namespace tollway::python {
namespace {

const Graph& requireGraph(const io::Job& job) {
  const AnyDesign design = job.document->design();
  if (const auto* graph = std::get_if<const Graph*>(&design)) return **graph;
  throw Error(job.spec.input,
              fmt::format("is a {}, and only a graph's routes are lists of edges", kindOf(design)));
}

}  // namespace

std::unique_ptr<HeldJob> HeldJob::read(const io::JobRequest& request) {
  return std::unique_ptr<HeldJob>(new HeldJob(request));
}

std::unique_ptr<HeldJob> HeldJob::route(const io::JobRequest& request, const HeldJob* start,
                                        RunControl& control) {
  std::unique_ptr<HeldJob> held;
  control.follow([&](Monitor& monitor) {
    monitor.beginPhase("read");
    held = read(request);
    io::Job& job = held->job_;
    job.spec.settings.details = true;
    if (start != nullptr) {
      io::setWiring(job, start->wiring());
      job.spec.keep.clear();
      job.spec.settings.keep = true;
    }
    io::FinishedRun run = io::routeAndWrite(job, monitor);
    held->outcome_ = std::move(run.outcome);
    held->written_.assign(run.written.paths.begin(), run.written.paths.end());
    held->verdict_ = io::verdictOf(job, held->outcome_);
    held->summary_ = io::summaryOf(job, held->outcome_, monitor.seconds());
  });
  return held;
}

std::unique_ptr<HeldJob> HeldJob::check(const io::JobRequest& request, const io::CheckOrder& order,
                                        const HeldJob* other,
                                        const std::optional<std::string>& solutionText) {
  const Monitor clock;
  std::unique_ptr<HeldJob> held = read(request);
  io::Job& job = held->job_;
  if (other != nullptr) io::setWiring(job, other->wiring());
  if (solutionText)
    io::setWiring(
        job, io::readGraphSolution({.path = "solution", .text = *solutionText}, requireGraph(job), false));
  io::FinishedCheck checked = io::checkAndWrite(job, order, clock);
  held->outcome_ = std::move(checked.outcome);
  held->verdict_ = checked.verdict;
  for (const std::string& path : {order.report, order.congestion, order.summary})
    if (!path.empty()) held->written_.emplace_back(path);
  held->summary_ = io::summaryOf(job, held->outcome_, clock.seconds());
  return held;
}

AnyWiring HeldJob::wiring() const {
  const std::scoped_lock lock(mutex_);
  io::requireWiring(job_);
  return job_.document->wiring();
}

Graph HeldJob::plainGraph(std::vector<std::string>& warnings) const {
  if (std::holds_alternative<const Graph*>(job_.document->design())) return requireGraph(job_);
  return job_.document->channelGraph(job_.spec.settings, warnings);
}

report::Scene HeldJob::scene() const {
  const std::scoped_lock lock(mutex_);
  report::Scene scene;
  withThreads(job_.spec.settings.threads, [&] { scene = job_.document->draw(outcome_); });
  return scene;
}

std::string HeldJob::nets() const {
  io::JsonText nets = io::JsonText::list();
  for (const report::SceneNet& net : scene().nets)
    nets.add(io::JsonText::object(
        {{"name", net.name}, {"length", net.length}, {"vias", net.vias}, {"open", net.open}}));
  return nets.str();
}

std::pair<std::string, std::vector<std::string>> HeldJob::graph() const {
  const std::scoped_lock lock(mutex_);
  std::pair<std::string, std::vector<std::string>> graph;
  withThreads(job_.spec.settings.threads, [&] { graph.first = io::graphText(plainGraph(graph.second)); });
  return graph;
}

std::string HeldJob::routes() const {
  const Graph& graph = requireGraph(job_);
  return io::graphSolutionText(graph, std::get<GraphWiring>(wiring()));
}

std::string HeldJob::picture() const { return io::asUtf8(notebookPicture(scene())); }

SavedFile HeldJob::save(std::string output, bool force) const {
  const std::scoped_lock lock(mutex_);
  std::vector<std::string> warnings = io::saveResult(job_, output, force);
  return {output, std::move(warnings)};
}

SavedFile HeldJob::saveGraph(std::string output, bool force) const {
  const std::scoped_lock lock(mutex_);
  std::vector<std::string> warnings;
  append(warnings, io::saveGraph(
                       job_, [&] { return plainGraph(warnings); }, output, force));
  return {output, std::move(warnings)};
}

SavedFile HeldJob::saveReport(const std::string& output, bool force) const {
  const std::scoped_lock lock(mutex_);
  return {output, io::saveReport(job_, outcome_, output, force)};
}

}  // namespace tollway::python
