#include "io/report/report.hpp"

#include "engine/base/error.hpp"

namespace tollway::io {

void writeReport(const std::filesystem::path&, const std::string&, const Document&, const Outcome&) {
  throw Error("no reports yet");
}

}  // namespace tollway::io
