#include "io/document/document.hpp"

#include "engine/base/error.hpp"

namespace tollway::io {
void Document::checkCertificate(const Source& certificate, const Settings& /*settings*/,
                                Outcome& /*outcome*/) const {
  throw Error(certificate.path.string(), "certificates do not exist for this kind of design");
}

bool isFolder(const std::filesystem::path& path) {
  std::error_code ignored;
  return std::filesystem::is_directory(path, ignored);
}

Source loadInput(const std::filesystem::path& path) {
  return isFolder(path) ? Source{.path = path} : loadSource(path);
}

}  // namespace tollway::io
