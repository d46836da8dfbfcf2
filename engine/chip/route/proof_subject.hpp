#pragma once

#include "engine/certificate/verifier.hpp"
#include "engine/chip/check/check.hpp"
#include "engine/methods/prove.hpp"

namespace tollway {

class ChipProofSubject final : public ProofSubject {
 public:
  /// `wiring` is empty where a certificate is checked without a solution.
  ChipProofSubject(const Chip& chip, const ChipWiring& wiring) : chip_(chip), wiring_(wiring) {}

  std::size_t netCount() const override { return chip_.nets.size(); }
  const std::string& netName(std::size_t net) const override { return chip_.nets[net].name; }
  bool needsWire(std::size_t net) const override { return chip_.needsRoute(chip_.nets[net]); }
  bool hasVias() const override { return chip_.layers.size() > 1; }
  double defaultViaCost() const override { return 1; }
  bool takesViaLimit() const override { return true; }
  double lengthOf(const Network::Link& link) const override { return link.via ? 0 : 1; }
  std::string resourceName(std::uint32_t resource) const override { return chip_.edgeName(resource); }
  /// A cut lists the edges of layer 0, and stands for those above them too.
  std::vector<ResourceId> resourcesOf(const Cut& cut) const override {
    std::vector<ResourceId> resources;
    for (std::uint32_t layer = 0; layer < chip_.layers.size(); ++layer)
      for (const std::uint32_t edge : cut.ids)
        resources.push_back(ResourceId{edge + layer * chip_.columns * chip_.rows});
    return resources;
  }
  bool joinsAll(const std::vector<bool>& nets) const override {
    return wiring_.netCount() == nets.size() && checkChip(chip_, wiring_, {.wanted = nets}).unrouted == 0;
  }
  std::optional<std::string> faultIn(const Certificate& certificate) const override {
    return tollway::faultIn(certificate, chip_);
  }

 private:
  const Chip& chip_;
  const ChipWiring& wiring_;
};

}  // namespace tollway
