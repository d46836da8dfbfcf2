#pragma once

#include <vector>

#include "engine/board/data/rule_names.hpp"
#include "engine/board/rules/item.hpp"

namespace tollway::pcb {

/// One thing as the rule language sees it. A pad's copper and hole are one subject, as are the strokes of a
/// drawing, and all tracks or vias with the same traits.
struct Subject {
  SubjectType type = SubjectType::track;
  int index = none;  ///< of a pad, zone or part
  const ItemTraits* traits = nullptr;
  int part = none;
  LayerMask layers = 0;  ///< its copper; 0 for tracks and vias, whose items say
  bool edge = false;

  /// Whether it has a net and a class, if only the default.
  bool hasNet() const { return type != SubjectType::text && type != SubjectType::part; }
};

/// Numbers a board's subjects, so that what rules ask about them can be looked up in tables.
class Subjects {
 public:
  explicit Subjects(const Board& board);

  const std::vector<Subject>& all() const { return all_; }
  /// None for a keep-out or a mask opening.
  int of(const Item& item) const;
  int ofZone(int zone) const { return firstZone_ + zone; }
  int ofPart(int part) const { return firstPart_ + part; }

 private:
  std::vector<Subject> all_;  // the pads come first
  int firstZone_ = 0;
  int firstPart_ = 0;
  int newTrack_ = 0;
  int newVia_ = 0;
  std::vector<int> ofArt_;
  std::vector<int> ofEdge_;
  std::vector<int> ofMarking_;
  std::vector<int> ofTrack_;
  std::vector<int> ofVia_;
};

}  // namespace tollway::pcb
