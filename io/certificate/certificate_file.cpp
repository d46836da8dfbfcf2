#include "io/certificate/certificate_file.hpp"

#include <fmt/format.h>

#include <iterator>

#include "engine/api/run.hpp"
#include "engine/base/limits.hpp"
#include "engine/certificate/certificate.hpp"
#include "io/text/json.hpp"
#include "io/text/output_file.hpp"

namespace tollway::io {
namespace {

constexpr std::size_t pricesPerLine = 10;

std::uint32_t certificateIndex(const JsonValue& value) {
  return static_cast<std::uint32_t>(value.integer(0, UINT32_MAX));
}
Cost certificateUnits(const JsonValue& value) { return value.integer(0, Certificate::maxUnits); }

Certificate::NetBound readCertifiedNet(const JsonValue& entry) {
  entry.allowKeys({"net", "root", "bound", "moats"});
  Certificate::NetBound net{certificateIndex(entry["net"]), certificateIndex(entry["root"]),
                            certificateUnits(entry["bound"])};
  for (const JsonValue& moat : entry["moats"].items()) {
    const std::vector<JsonValue> pair = moat.items(2);
    net.moats.push_back({certificateIndex(pair[0]), certificateUnits(pair[1])});
  }
  return net;
}

}  // namespace

std::string certificateText(const Certificate& certificate) {
  std::string text = fmt::format(R"({{"tollway": {}, "kind": "certificate", )", formatVersion);
  const auto out = std::back_inserter(text);
  if (certificate.claim == Certificate::Claim::Unroutable) {
    text += R"("claim": "unroutable")";
  } else {
    fmt::format_to(out, R"("claim": "lower_bound", "lower_bound": {}, "scale": {})", certificate.lowerBound,
                   certificate.scale);
  }
  fmt::format_to(out, R"(, "via_cost": {})", certificate.viaCost);
  if (certificate.viaLimit) fmt::format_to(out, R"(, "via_limit": {})", *certificate.viaLimit);
  if (!certificate.layers.empty())
    fmt::format_to(out, R"(, "layers": [{}])", fmt::join(certificate.layers, ","));
  if (!certificate.skipped.empty())
    fmt::format_to(out, ",\n \"skipped\": [{}]", fmt::join(certificate.skipped, ","));
  text += ",\n \"prices\": [";
  for (std::size_t at = 0; at < certificate.prices.size(); ++at) {
    fmt::format_to(out, "{}{}[{},{}]", at == 0 ? "" : ",", at % pricesPerLine == 0 ? "\n  " : "",
                   certificate.prices[at].resource, certificate.prices[at].units);
  }
  text += "],\n \"nets\": [";
  for (const Certificate::NetBound& net : certificate.nets) {
    text += &net == certificate.nets.data() ? "\n  " : ",\n  ";
    fmt::format_to(out, R"({{"net":{},"root":{},"bound":{},"moats":[)", net.net, net.root, net.bound);
    for (const Certificate::Moat& moat : net.moats) {
      fmt::format_to(out, "{}[{},{}]", &moat == net.moats.data() ? "" : ",", moat.node, moat.width);
    }
    text += "]}";
  }
  return text + "]}\n";
}

Certificate readCertificate(const Source& source) {
  const JsonFile file(source);
  const JsonValue root = file.root("certificate");
  root.allowKeys({"tollway", "kind", "claim", "lower_bound", "scale", "via_cost", "via_limit", "layers",
                  "skipped", "prices", "nets"});
  Certificate certificate;
  if (root["claim"].choice({"lower_bound", "unroutable"}) == 1) {
    certificate.claim = Certificate::Claim::Unroutable;
  } else {
    certificate.lowerBound = root["lower_bound"].number(0, 1e300);
    certificate.scale = root["scale"].number(0, 1e300);
  }
  certificate.viaCost = root["via_cost"].number(0, limits::edgeLength);
  if (const auto limit = root.find("via_limit"))
    certificate.viaLimit = static_cast<Amount>(limit->integer(0, limits::capacity));
  for (const JsonValue& layer : root.itemsAt("layers"))
    certificate.layers.push_back(static_cast<int>(layer.integer(INT32_MIN, INT32_MAX)));
  for (const JsonValue& net : root.itemsAt("skipped")) certificate.skipped.push_back(certificateIndex(net));
  for (const JsonValue& price : root["prices"].items()) {
    const std::vector<JsonValue> pair = price.items(2);
    certificate.prices.push_back({certificateIndex(pair[0]), certificateUnits(pair[1])});
  }
  for (const JsonValue& entry : root["nets"].items()) certificate.nets.push_back(readCertifiedNet(entry));
  return certificate;
}

void writeCertificate(const std::filesystem::path& path, const Certificate& certificate) {
  writeFile(path, certificateText(certificate));
}

void checkCertificateFile(const Chip& chip, const ChipWiring& wiring, const Source& file,
                          const Settings& settings, Outcome& outcome) {
  confirm(readCertificate(file), chip, wiring, settings, outcome);
}

void checkCertificateFile(const Graph& graph, const GraphWiring& wiring, const Source& file,
                          const Settings& settings, Outcome& outcome) {
  confirm(readCertificate(file), graph, wiring, settings, outcome);
}

}  // namespace tollway::io
