#pragma once

#include "engine/board/rules/rules.hpp"
#include "engine/board/rules/subjects.hpp"

namespace tollway::pcb {

/// Whether a condition calls intersectsArea, enclosedByArea, intersectsCourtyard or one of their kin.
bool isPlaceTest(const Condition& condition);

/// One such call, with the outlines that its argument names.
class PlaceTest {
 public:
  PlaceTest(const Board& board, const Subjects& subjects, const Condition& call);

  /// The same for calls that differ only in spelling.
  static std::string keyOf(const Condition& call);

  const RuleArea& area() const { return area_; }
  /// Those of the board's keep-outs that it names.
  const std::vector<int>& keepOuts() const { return keepOuts_; }
  /// Whether the argument may name more outlines than we know of.
  bool uncertain() const { return uncertain_; }
  bool needsCopperLayer() const { return relation_ == PlaceRelation::intersectsArea; }
  /// Of the layers in question, those on which the test can hold for an item on `itemLayers`.
  LayerMask possibleOn(LayerMask itemLayers, LayerMask asked) const;

  /// For a placed track or via. With `holeOnly`, a via is as wide as its drill.
  bool holdsForWiring(const Item& item, LayerMask asked, bool holeOnly) const;
  bool holdsForSubject(int subject, LayerMask asked) const { return (heldOn_[subject] & asked) != 0; }
  /// For a zone that has been filled. While it is being filled, a zone intersects no area.
  bool holdsForFill(int subject, const Fill& fill) const;

 private:
  enum class PlaceRelation : std::uint8_t { intersectsArea, enclosedByArea, intersectsCourtyard };
  struct PlaceOutline {
    Box bounds;
    geo::Region region;
  };

  void add(LayerMask layers, const geo::Region& region);
  void addAreas(const Board& board, const std::string& name);
  void addCourtyards(const Board& board, const Condition& call);
  void tabulate(const Board& board, const Subjects& subjects);
  LayerMask layersFor(const Shape& shape, LayerMask layers) const;
  LayerMask layersFor(const geo::Region& region, LayerMask layers) const;
  bool holdsForStroke(std::size_t outline, Point a, Point b, Coord radius) const;

  PlaceRelation relation_;
  bool uncertain_ = false;
  RuleArea area_;
  std::vector<int> keepOuts_;
  std::vector<PlaceOutline> outlines_;  // beside area_.shapes
  LayerMask layers_ = 0;
  std::vector<LayerMask> heldOn_;  // by subject
};

}  // namespace tollway::pcb
