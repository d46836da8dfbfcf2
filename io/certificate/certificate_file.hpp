#pragma once

#include "engine/certificate/certificate.hpp"
#include "io/text/source.hpp"

namespace tollway::io {

std::string certificateText(const Certificate& certificate);
/// Throws `Error` for a file that is no certificate. Whether it proves its claim is for the checker to say.
Certificate readCertificate(const Source& source);

}  // namespace tollway::io
