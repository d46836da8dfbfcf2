#include "io/certificate/certificate_file.hpp"

#include "engine/base/error.hpp"

namespace tollway::io {

void writeCertificate(const std::filesystem::path&, const Certificate&) {
  throw Error("no certificates yet");
}
void checkCertificateFile(const Chip&, const Source&, const Settings&, Outcome&) {
  throw Error("no certificates yet");
}
void checkCertificateFile(const Graph&, const Source&, const Settings&, Outcome&) {
  throw Error("no certificates yet");
}

}  // namespace tollway::io
