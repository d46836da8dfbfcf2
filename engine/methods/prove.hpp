#pragma once

#include "engine/base/outcome.hpp"
#include "engine/certificate/certificate.hpp"
#include "engine/methods/settings.hpp"
#include "engine/model/network.hpp"
#include "engine/model/routing.hpp"

namespace tollway {

/// What proofs need to know of a design, which the fabric does not say or must not be trusted for.
class ProofSubject {
 public:
  virtual ~ProofSubject() = default;

  virtual std::size_t netCount() const = 0;
  virtual const std::string& netName(std::size_t net) const = 0;
  virtual bool needsWire(std::size_t net) const = 0;
  virtual bool hasVias() const = 0;
  virtual double defaultViaCost() const = 0;
  /// Whether the setting `via_limit` bears on it.
  virtual bool takesViaLimit() const = 0;
  /// In the design's own units, without the cost of a via.
  virtual double lengthOf(const Network::Link& link) const = 0;
  virtual std::string resourceName(std::uint32_t resource) const = 0;
  virtual std::vector<ResourceId> resourcesOf(const Cut& cut) const = 0;
  /// Whether the wiring under judgement joins each of these nets.
  virtual bool joinsAll(const std::vector<bool>& nets) const = 0;
  /// Why the independent verifier rejects the certificate, if it does.
  virtual std::optional<std::string> faultIn(const Certificate& certificate) const = 0;
};

/// A certificate needs a bound, and column generation always gives one.
bool asksForBound(const RunSettings& settings);

/// The last phase. `outcome` holds the checked figures and any cut; this adds what prices prove.
void prove(const ProofSubject& design, const Routing& routing, const MethodSettings& settings,
           Monitor& monitor, Outcome& outcome);

/// Checks a certificate from the design alone. Adds what it proves to `outcome`, or else a fault.
void confirm(const Certificate& certificate, const ProofSubject& design, const RunSettings& settings,
             Outcome& outcome);

}  // namespace tollway
