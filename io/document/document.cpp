#include "io/document/document.hpp"

#include "engine/base/error.hpp"

namespace tollway::io {
void Document::checkCertificate(const Source& certificate, const Settings& /*settings*/,
                                Outcome& /*outcome*/) const {
  throw Error(certificate.path.string(), "certificates do not exist for this kind of design");
}

Graph Document::channelGraph(const Settings& /*settings*/, std::vector<std::string>& /*warnings*/) const {
  throw Error("only a board or a chip has a channel graph to export");
}

}  // namespace tollway::io
