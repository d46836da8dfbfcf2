#include "io/document/document.hpp"

#include "engine/base/error.hpp"

namespace tollway::io {
void Document::checkCertificate(const Source& certificate, const Settings& /*settings*/,
                                Outcome& /*outcome*/) const {
  throw Error(certificate.path.string(), "certificates do not exist for this kind of design");
}

}  // namespace tollway::io
