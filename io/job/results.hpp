#pragma once

#include "io/job/outputs.hpp"

/// The files that a run writes: each of those that its job names.
namespace tollway::io {

std::vector<PlannedOutput> plannedResults(const Job& job);
/// Throws unless they can all be written. It comes before the run.
void prepareResults(Job& job);

struct WrittenResults {
  std::string result;  ///< not the job's output, if KiCad has opened that since the run began
  std::vector<std::string> paths;
};
/// Adds to the outcome's warnings what the user should know of the run and of its files.
WrittenResults writeResults(const Job& job, Outcome& outcome, Monitor& monitor);

struct FinishedRun {
  Outcome outcome;
  WrittenResults written;
};
/// The whole of `tollway route`, but that a job which names no output writes none.
FinishedRun routeAndWrite(
    Job& job, Monitor& monitor, const std::function<void()>& beforeWriting = [] {});

/// These write one more file of a job, under the same guards as if the job had named it, and return the
/// warnings. An empty path stands for the default one, which must be free.
std::vector<std::string> saveResult(const Job& job, std::string& output, bool force);
std::vector<std::string> saveGraph(const Job& job, const std::function<Graph()>& graph, std::string& output,
                                   bool force);
/// A report has no default path.
std::vector<std::string> saveReport(const Job& job, const Outcome& outcome, const std::string& output,
                                    bool force);

}  // namespace tollway::io
