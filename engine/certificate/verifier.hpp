#pragma once

#include <optional>
#include <string>

#include "engine/certificate/certificate.hpp"

namespace tollway {

struct Chip;
struct Graph;

/// Works a certificate's claim out again from the design, in integers. Returns why it does not follow, or
/// nothing if it does. The claim is about the vias, layers and nets that the certificate states.
std::optional<std::string> faultIn(const Certificate& certificate, const Chip& chip);
std::optional<std::string> faultIn(const Certificate& certificate, const Graph& graph);

}  // namespace tollway
