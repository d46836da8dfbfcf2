#include "engine/search/tree.hpp"

#include <ranges>

namespace tollway {

[[gnu::always_inline]] inline std::uint32_t PreorderTree::draftOf(std::uint32_t node) {
  std::uint32_t& slot = slots_[node];
  if (slot >= drafts_.size() || drafts_[slot].node != node) {
    slot = static_cast<std::uint32_t>(drafts_.size());
    drafts_.push_back({node, noNode, noNode, 0, 0, false, false, false});
  }
  return slot;
}

void PreorderTree::build(std::span<const StepLink> links, std::span<const std::uint32_t> pins,
                         std::uint32_t nodeCount) {
  if (slots_.size() < nodeCount) slots_.resize(nodeCount);
  drafts_.clear();
  arcs_.resize(2 * links.size());
  for (const std::uint32_t pin : pins) drafts_[draftOf(pin)].pin = true;
  missingPins_ = static_cast<int>(drafts_.size());
  std::uint32_t arc = 0;
  for (const StepLink& link : links) {
    const std::uint32_t a = draftOf(link.a), b = draftOf(link.b);
    arcs_[arc] = {b, link.step, drafts_[a].firstArc};
    drafts_[a].firstArc = arc++;
    arcs_[arc] = {a, link.step, drafts_[b].firstArc};
    drafts_[b].firstArc = arc++;
  }
  walk();
  keepNeeded();
}

void PreorderTree::walk() {
  order_.clear();
  stack_.assign(1, 0);
  drafts_[0].seen = true;
  while (!stack_.empty()) {
    const std::uint32_t at = stack_.back();
    stack_.pop_back();
    order_.push_back(at);
    for (std::uint32_t arc = drafts_[at].firstArc; arc != noNode; arc = arcs_[arc].next) {
      Draft& next = drafts_[arcs_[arc].to];
      if (next.seen) continue;
      next.seen = true;
      next.parent = at;
      next.step = arcs_[arc].step;
      stack_.push_back(arcs_[arc].to);
    }
  }
}

void PreorderTree::keepNeeded() {
  for (const std::uint32_t at : order_ | std::views::reverse) {
    Draft& draft = drafts_[at];
    draft.needed = draft.needed || draft.pin;
    if (draft.needed) drafts_[draft.parent].needed = true;
    missingPins_ -= draft.pin ? 1 : 0;
  }
  vertices_.clear();
  for (const std::uint32_t at : order_) {
    Draft& draft = drafts_[at];
    if (!draft.needed) continue;
    slots_[draft.node] = draft.position = size();
    vertices_.push_back({draft.node, draft.step, drafts_[draft.parent].position, size() + 1, 0, draft.pin});
  }
  for (std::uint32_t position = size() - 1; position > 0; --position) {
    TreeVertex& parent = vertices_[vertices_[position].parent];
    parent.end = std::max(parent.end, vertices_[position].end);
    ++parent.children;
  }
}

}  // namespace tollway
