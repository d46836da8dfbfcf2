#pragma once

#include "engine/board/rules/rules.hpp"

namespace tollway::pcb {

/// Finds where changes to a wiring have harmed its pours.
class PourHarm {
 public:
  struct Places {
    std::vector<Box> boxes;
    bool cut = false;  ///< a connection is lost, and not only a spoke
  };

  /// `before` has drafts of its fills. Both arguments must outlive it.
  PourHarm(const Rules& rules, const Wiring& before);

  /// Drafts may join more than the final fills would have. From now on that counts as no harm.
  void compareWithFinalFills();

  /// Around each piece of a net that has been cut off, and around each starved pad near changed copper.
  /// `after` has its final fills. Starved pads that a short track feeds get it; `mayChange` is by net.
  Places in(Wiring& after, const std::vector<bool>& mayChange, LayerMask layers) const;

 private:
  void countGroupsBefore(const Wiring& filled);

  const Rules& rules_;
  const Wiring& before_;
  std::vector<int> groupsBefore_;  // by net
};

}  // namespace tollway::pcb
