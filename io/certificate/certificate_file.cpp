#include "io/certificate/certificate_file.hpp"

#include "engine/base/limits.hpp"
#include "io/text/json.hpp"
#include "io/text/json_writer.hpp"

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
  JsonText json = JsonText::file("certificate");
  if (certificate.claim == Certificate::Claim::Unroutable) {
    json.set("claim", "unroutable");
  } else {
    json.set("claim", "lower_bound").set("lower_bound", JsonText::number(certificate.lowerBound));
    json.set("scale", JsonText::number(certificate.scale));
  }
  json.set("via_cost", JsonText::number(certificate.viaCost));
  if (certificate.viaLimit) json.set("via_limit", *certificate.viaLimit);
  if (!certificate.layers.empty()) json.set("layers", certificate.layers);
  if (!certificate.skipped.empty()) json.set("skipped", certificate.skipped, 1);
  JsonText prices = JsonText::list(), nets = JsonText::list();
  for (std::size_t at = 0; const auto& price : certificate.prices)
    prices.add(JsonText::list({price.resource, price.units}), at++ % pricesPerLine == 0 ? 2 : 0);
  for (const Certificate::NetBound& net : certificate.nets) {
    JsonText moats = JsonText::list();
    for (const Certificate::Moat& moat : net.moats) moats.add(JsonText::list({moat.node, moat.width}));
    nets.add(JsonText::object({{"net", net.net}, {"root", net.root}, {"bound", net.bound}, {"moats", moats}}),
             2);
  }
  return json.set("prices", prices, 1).set("nets", nets, 1).str() + "\n";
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

}  // namespace tollway::io
