// tollway._core: the compiled half of the Python package. tollway/_core.pyi declares the same names.
//
// Tables cross as the JSON of our files, and arrays as bytes, so that one build suits any version of NumPy.
// Paths and messages cross as bytes too, since they need not be UTF-8.
#include <pybind11/functional.h>
#include <pybind11/pybind11.h>
#include <pybind11/stl.h>
#include <pybind11/stl/filesystem.h>

#include "engine/base/error.hpp"
#include "engine/base/version.hpp"
#include "io/lp/lp_files.hpp"
#include "io/text/existing_file.hpp"
#include "tools/python/bindings/held_job.hpp"

namespace tollway::python {
namespace {

namespace py = pybind11;
using Unlocked = py::call_guard<py::gil_scoped_release>;
using Words = std::vector<std::string>;

/// A key, its value as JSON, and the folder that its paths start from.
using KeyArgument = std::tuple<std::string, std::string, std::string>;

struct HeldComparison {
  io::ComparePlan plan;
  io::FinishedComparison done;
  Words warnings;
};

Words readable(Words words) {
  for (std::string& word : words) word = io::asUtf8(word);
  return words;
}

SavedFile readable(SavedFile saved) { return {std::move(saved.first), readable(std::move(saved.second))}; }

template <class Number>
py::bytearray bytesOf(const std::vector<Number>& numbers) {
  return {reinterpret_cast<const char*>(numbers.data()), numbers.size() * sizeof(Number)};
}

io::JobRequest requestOf(std::string input, std::optional<std::string> text, Words configs,
                         std::vector<KeyArgument> arguments) {
  return {.input = std::move(input),
          .text = text ? std::make_shared<const std::string>(std::move(*text)) : nullptr,
          .configs = std::move(configs),
          .overlay =
              [arguments = std::move(arguments)](io::RunSpec& spec) {
                for (const auto& [key, json, folder] : arguments) io::applyArgument(key, json, folder, spec);
              }};
}

py::object usageOf(const HeldJob& job) {
  const ResourceUsage* usage = job.outcome().resources.get();
  if (usage == nullptr) return py::none();
  return py::make_tuple(bytesOf(usage->capacities), bytesOf(usage->loads), bytesOf(usage->prices),
                        usage->grid);
}

Words resourceNamesOf(const HeldJob& job) {
  Words names;
  if (const ResourceUsage* usage = job.outcome().resources.get())
    for (std::uint32_t id = 0; id < usage->loads.size(); ++id) names.push_back(io::asUtf8(usage->nameOf(id)));
  return names;
}

py::object lpModelOf(const HeldJob& job) {
  const LpColumns& columns = job.outcome().lpColumns;
  const LpMatrix& lp = columns.matrix;
  if (lp.columnNames.empty()) return py::none();
  py::dict arrays;
  for (const auto& [name, numbers] : {std::pair{"row_lower", &lp.rowLower},
                                      {"row_upper", &lp.rowUpper},
                                      {"costs", &lp.costs},
                                      {"lower", &lp.lower},
                                      {"upper", &lp.upper},
                                      {"values", &lp.values}})
    arrays[name] = bytesOf(*numbers);
  arrays["integer"] = bytesOf(lp.integer);
  arrays["starts"] = bytesOf(lp.starts);
  arrays["rows"] = bytesOf(lp.rows);
  return py::make_tuple(arrays, lp.rowNames, lp.columnNames, io::treesText(columns));
}

void translateError(std::exception_ptr thrown) {
  const auto raise = [](const char* type, const Error& error) {
    const py::object errors = py::module_::import("tollway._errors");
    PyErr_SetString(errors.attr(type).ptr(), io::asUtf8(error.what()).c_str());
  };
  try {
    std::rethrow_exception(std::move(thrown));
  } catch (const io::OpenInKicad& error) {
    raise("OpenInKicad", error);
  } catch (const Error& error) {
    raise("Error", error);
  } catch (const std::filesystem::filesystem_error& error) {
    raise("Error", Error(error.what()));
  }
}

void bindJobs(py::module_& module) {
  py::class_<HeldJob>(module, "Job")
      .def("kind", &HeldJob::kind)
      .def("accepted", &HeldJob::accepted)
      .def("written", &HeldJob::written)
      .def("summary", &HeldJob::summary)
      .def("advice", [](const HeldJob& job) { return readable(job.outcome().advice); })
      .def("history", [](const HeldJob& job) { return io::traceTable(job.outcome().history).json().str(); })
      .def("usage", usageOf)
      .def("resource_names", resourceNamesOf, Unlocked())
      .def("lp_model", lpModelOf)
      .def("nets", &HeldJob::nets, Unlocked())
      .def("routes", &HeldJob::routes, Unlocked())
      .def("picture", &HeldJob::picture, Unlocked())
      .def(
          "graph",
          [](const HeldJob& job) {
            auto [text, warnings] = job.graph();
            return std::pair(std::move(text), readable(std::move(warnings)));
          },
          Unlocked())
      .def(
          "save",
          [](const HeldJob& job, const std::string& path, bool force) {
            return readable(job.save(path, force));
          },
          Unlocked())
      .def(
          "save_graph",
          [](const HeldJob& job, const std::string& path, bool force) {
            return readable(job.saveGraph(path, force));
          },
          Unlocked())
      .def(
          "save_report",
          [](const HeldJob& job, const std::string& path, bool force) {
            return readable(job.saveReport(path, force));
          },
          Unlocked());
  py::class_<io::CheckOrder>(module, "CheckOrder")
      .def(py::init<std::optional<std::string>, std::optional<std::string>, std::string, std::string,
                    std::string>());
  module.def("read", HeldJob::read, Unlocked());
  module.def("route", HeldJob::route, Unlocked());
  module.def("check", HeldJob::check, Unlocked());
}

HeldComparison compare(const io::CompareRequest& request, bool withBound, RunControl& control) {
  HeldComparison held{.plan = io::planComparison(request)};
  held.done = io::runComparison(held.plan, withBound, control);
  held.warnings = readable(io::writeComparison(held.plan, held.done));
  return held;
}

void bindComparisons(py::module_& module) {
  py::class_<io::CompareRequest>(module, "CompareRequest")
      .def(py::init<std::vector<io::JobRequest>, Words, Words, Words, Words, Words, Words>());
  py::class_<HeldComparison>(module, "Comparison")
      .def("all_ran", [](const HeldComparison& held) { return held.done.allRan(); })
      .def("warnings", [](const HeldComparison& held) { return held.warnings; })
      .def("json", [](const HeldComparison& held) { return io::comparisonJson(held.done.comparison); })
      .def("text",
           [](const HeldComparison& held) { return io::asUtf8(io::comparisonTable(held.done.comparison)); })
      .def("markdown",
           [](const HeldComparison& held) {
             const io::Comparison& comparison = held.done.comparison;
             return io::asUtf8(io::forReading(io::rowsOf(comparison), comparison).markdown());
           })
      .def(
          "save",
          [](const HeldComparison& held, const std::string& path, bool force) {
            return readable(
                SavedFile(path, io::saveComparison(held.plan, held.done.comparison, path, force)));
          },
          Unlocked());
  module.def("compare", compare, Unlocked());
}

}  // namespace

PYBIND11_MODULE(_core, module) {
  py::register_local_exception_translator(translateError);
  module.attr("version") = version();
  module.attr("methods") = methodNames();
  module.attr("unlimited") = unlimited;
  py::class_<io::JobRequest>(module, "Request").def(py::init(&requestOf));
  py::class_<RunControl>(module, "Control")
      .def(py::init<RunControl::JsonListener>())
      .def("cancel", &RunControl::cancel);
  bindJobs(module);
  bindComparisons(module);
}

}  // namespace tollway::python
