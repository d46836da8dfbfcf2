#include "io/library/design_file.hpp"

#include "io/job/judging.hpp"
#include "io/job/results.hpp"

namespace tollway {
namespace {

std::string namedOutput(const std::filesystem::path& output) {
  if (output.empty()) throw Error("the output has no name");
  return output.string();
}

}  // namespace

DesignFile::DesignFile(const std::filesystem::path& path, const Settings& settings) {
  settings.validate();
  // The path is made absolute, as the program may change its folder before it saves.
  job_ = std::make_unique<io::Job>(
      io::openJob({.input = std::filesystem::absolute(path).string(), .defaults = settings}));
  // A job has these two from the files that it names.
  job_->spec.settings.keep |= settings.keep;
  job_->spec.settings.certificate |= settings.certificate;
}

DesignFile::DesignFile(DesignFile&&) noexcept = default;
DesignFile& DesignFile::operator=(DesignFile&&) noexcept = default;
DesignFile::~DesignFile() = default;

Settings& DesignFile::settings() { return job_->spec.settings; }

AnyDesign DesignFile::anyDesign() const { return job_->document->design(); }

AnyWiring DesignFile::anyWiring() const {
  io::requireWiring(*job_);
  return job_->document->wiring();
}

void DesignFile::refuseKind() const {
  throw Error(job_->spec.input, "holds a " + std::string(kind()) + ", and not the kind that was asked for");
}

void DesignFile::setWiring(AnyWiring wiring) { io::setWiring(*job_, std::move(wiring)); }

void DesignFile::load(const std::filesystem::path& solution) { io::loadWiring(*job_, solution); }

Outcome DesignFile::route(Monitor& monitor) {
  if (settings().keep && job_->spec.keep.empty()) io::requireWiring(*job_);
  return io::routeAndWrite(*job_, monitor).outcome;
}

Outcome DesignFile::route() {
  Monitor monitor;
  return route(monitor);
}

Outcome DesignFile::check(const std::filesystem::path& certificate) {
  if (certificate.empty() && job_->runFile.empty()) io::requireWiring(*job_);
  io::CheckOrder order;
  if (!certificate.empty()) order.certificate = certificate.string();
  return io::checkAndWrite(*job_, order, Monitor()).outcome;
}

std::vector<std::string> DesignFile::save(const std::filesystem::path& output, bool force) const {
  std::string path = namedOutput(output);
  return io::saveResult(*job_, path, force);
}

std::vector<std::string> DesignFile::saveReport(const Outcome& outcome,
                                                const std::filesystem::path& output) const {
  return io::saveReport(*job_, outcome, namedOutput(output), false);
}

std::vector<std::string> save(const Graph& graph, const std::filesystem::path& output) {
  graph.validate();
  std::string path = namedOutput(output);
  return io::saveGraph(
      {}, [&] { return graph; }, path, false);
}

}  // namespace tollway
