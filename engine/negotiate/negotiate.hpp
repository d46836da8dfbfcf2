#pragma once

#include <functional>
#include <memory>
#include <optional>
#include <span>
#include <tuple>
#include <vector>

#include "engine/model/routing.hpp"
#include "engine/model/tolls.hpp"
#include "engine/negotiate/checkpoint.hpp"
#include "engine/negotiate/plan.hpp"
#include "engine/negotiate/users.hpp"

namespace tollway {

/// When a route that was found replaces the net's present one. It is judged against the ledger as it stands
/// at that moment, not as the search saw it.
enum class Accept : std::uint8_t {
  Always,
  Cheaper,      ///< cost + tolls falls
  Harmless,     ///< the same, and neither the total overflow nor that above the watched level rises
  LowersLevel,  ///< fewer resources are at the watched level, and no more above it
  KeepsLevel,   ///< no more resources are at the watched level, or above it
};

/// One visit to a list of nets.
struct Sweep {
  Weights weights;
  Scope scope = Scope::Whole;
  SearchParams search;
  Accept accept = Accept::Cheaper;
  bool leastAddedFirst = false;  ///< commit each batch in order of added cost, not in the list's order
  bool inOrder = false;          ///< see `InitialParams`
  bool mustFinish = false;       ///< go on even after the monitor says stop
  bool salted = true;            ///< if not, `Request::salt` is 0, and a search does not depend on the seed
  std::function<void(NetId)> onMove;  ///< called after each commit, while no search is running
};

/// The one rip-up-and-reroute loop. A batch of nets is searched in parallel against a frozen ledger, and
/// committed in a fixed order, so the result does not depend on the number of threads.
class Negotiator {
 public:
  Negotiator(Routing& routing, Monitor& monitor, std::uint64_t seed);

  /// Returns the nets that moved.
  std::vector<NetId> sweep(std::span<const NetId> nets, const Sweep& sweep);

  /// Gives a net a route without a search.
  void assign(NetId net, Route route);
  /// Tells `checkpoint` of every move from now on. It must last as long as moves are made.
  void track(Checkpoint& checkpoint) { tracked_.push_back(&checkpoint); }

  /// Reports progress, and remembers this state if it is the best so far.
  void endIteration(std::optional<double> dualValue = std::nullopt);
  void restoreBest();
  /// Goes on after other code has moved routes. `restoreBest` must have come before that.
  void resume();

  /// The nets that use a resource with at least this overflow, in order. Locked nets are left out.
  std::vector<NetId> offenders(Amount level);
  /// Of the many nets on a resource few need to leave it. This picks `perUnit` of them for each unit of its
  /// overflow, as `salt` decides.
  std::vector<NetId> someOffenders(std::int64_t perUnit, std::uint64_t salt);
  /// The nets for which `wanted(net, uses)` holds, in order. It is called in parallel.
  std::vector<NetId> select(const std::function<bool(NetId, std::span<const Use>)>& wanted);

  Routing& routing() { return routing_; }
  Monitor& monitor() { return monitor_; }
  /// The least that the net has cost so far.
  Cost lowestCost(NetId net) const { return lowestCost_[idx(net)]; }
  /// Nodes expanded by all searches so far.
  std::int64_t work() const;
  /// A number of typical steps, as a cost.
  Cost steps(double count) const;
  /// Cost, prices, and a present-congestion factor of so many steps for each unit of overflow.
  Weights pricedWeights(double presentFactor, double markup = 0) const;
  /// Cost alone, with overflow more expensive than any detour.
  Weights hardWeights() const;

 private:
  struct Proposal {
    NetId net{};
    bool found = false;
    Route route;
    Cost tolls = 0;           // of a first route, as the search saw them
    Footprint before, after;  // less `shared`
    std::vector<Use> shared;  // uses that both routes have, which a commit need not touch
  };
  enum class CommitResult : std::uint8_t { Moved, Refused, Needless };

  void runBatch(std::span<const NetId> nets, const Sweep& sweep, const Tolls& tolls,
                std::vector<NetId>& moved, std::vector<NetId>& refused);
  void propose(Proposal& proposal, const Request& request);
  CommitResult commit(Proposal& proposal, const Sweep& sweep, const Tolls& tolls);
  void noteChange(NetId net, Route&& old);
  bool exchangeLoad(const Proposal& proposal, Accept accept, const Tolls& tolls);

  Routing& routing_;
  Monitor& monitor_;
  std::uint64_t salt_;
  std::uint64_t sweeps_ = 0;
  std::vector<std::unique_ptr<Searcher>> searchers_;  // one for each thread
  std::vector<Proposal> proposals_;
  std::vector<Cost> lowestCost_;
  /// Open connections, total overflow, highest overflow, cost. Less is better, in that order.
  std::optional<std::tuple<std::int64_t, std::int64_t, std::int64_t, Cost>> bestScore_;
  Checkpoint best_;
  std::vector<Checkpoint*> tracked_;
  Users users_;
};

}  // namespace tollway
