#pragma once

#include <cstdint>
#include <memory>
#include <string>
#include <vector>

#include "engine/model/route.hpp"

namespace tollway {

class Tolls;
struct Network;

/// Sizes and scales, so that one set of solver parameters suits every fabric.
struct FabricFacts {
  std::size_t nets = 0;
  std::size_t resources = 0;
  Cost unitCost = 1024;          ///< of a typical step; prices and penalties are multiples of it
  Amount unitAmount = 1;         ///< what a typical net takes from a resource
  double costPerLength = 1024;   ///< fixed-point cost of one of the design's units
  Cost costGrain = 1;            ///< every step's cost is a multiple of this
  Cost maxStepCost = 1024;       ///< no step costs more
  std::int64_t longestPath = 1;  ///< steps in the longest connection worth considering
  bool castsShadows = false;     ///< if so every capacity is 1, and `Fabric::shadows` is called
};

/// How much of a net a search may change. A connection is a key path: the stretch between two pins or
/// branch points.
enum class Scope : std::uint8_t {
  Blamed,  ///< the connections on which `Tolls::blames` some resource
  Tolled,  ///< the connections that pay any toll
  Whole,   ///< every connection
  Fresh,   ///< a new tree from nothing; the present route, which may be empty, matters only as load
};

struct Request {
  const Tolls& tolls;
  Scope scope = Scope::Whole;
  /// 0: the quickest answer. 1: also move branch points. 2 and up: also try other topologies.
  int depth = 0;
  /// How far outside the net's box to look, in the fabric's own coarse units. Grows when progress stalls.
  int margin = 8;
  /// Differs from call to call, for fabrics that want variety. Never depends on the thread.
  std::uint64_t salt = 0;
  /// How many sweeps came before this one.
  std::uint64_t sweep = 0;
};

/// One thread's scratch space for searching a fabric.
class Searcher {
 public:
  virtual ~Searcher() = default;

  /// Looks for a cheaper tree under cost + tolls. The ledger is frozen and still holds `current`, so the
  /// search must discount that load. Returns false if it has nothing to offer. With `Scope::Fresh` it
  /// always offers a route, cheaper or not. The answer depends on the arguments alone.
  virtual bool reroute(NetId net, const Route& current, const Request& request, Route& found) = 0;

  /// Nodes expanded so far. Solvers budget by this, never by the clock.
  virtual std::int64_t work() const = 0;
};

/// A design as nets and resources. Solvers see no more of it than this. All members are thread-safe.
class Fabric {
 public:
  virtual ~Fabric() = default;

  virtual const FabricFacts& facts() const = 0;
  virtual Amount capacity(ResourceId resource) const = 0;
  virtual std::unique_ptr<Searcher> searcher() const = 0;

  /// Both append to their last argument: see `Footprint`.
  virtual void uses(NetId net, const Route& route, std::vector<Use>& uses) const = 0;
  virtual void shadows(NetId /*net*/, const Route& /*route*/, Shadows& /*shadows*/) const {}
  /// The same for two routes of a net, one of which is to replace the other. Shadows that both cast may be
  /// left out.
  virtual void changedShadows(NetId net, const Route& from, const Route& to, Shadows& gone,
                              Shadows& come) const {
    shadows(net, from, gone);
    shadows(net, to, come);
  }

  /// What the net would cost if it were alone. A net that pays no more than this is not searched again.
  /// It is an estimate, not a bound; 0 means unknown.
  virtual Cost idealCost(NetId /*net*/) const { return 0; }
  /// Nets take their first routes in rising order of this.
  virtual std::int64_t priority(NetId /*net*/) const { return 0; }

  /// Whether its searches take many times as long as most. Asked only where shadows are cast.
  virtual bool isSlow(NetId /*net*/) const { return false; }

  /// The fabric as an explicit graph, for cuts, proofs and LP models. Null where it has no such form.
  virtual std::shared_ptr<const Network> network() const { return nullptr; }

  virtual std::string netName(NetId net) const = 0;
  virtual std::string resourceName(ResourceId resource) const = 0;
};

}  // namespace tollway
