#include "engine/board/rules/subjects.hpp"

namespace tollway::pcb {
namespace {

int entryOr(const std::vector<int>& list, int position, int otherwise) {
  return position >= 0 && position < std::ssize(list) ? list[position] : otherwise;
}

}  // namespace

Subjects::Subjects(const Board& board) {
  const BoardTraits& traits = board.traits;
  const auto add = [&](Subject subject, int described) {
    if (described != none) {
      subject.traits = &traits.items[described];
      if (subject.part == none) subject.part = subject.traits->part;
    }
    all_.push_back(subject);
    return static_cast<int>(all_.size()) - 1;
  };
  std::map<std::pair<SubjectType, int>, int> shared;
  const auto share = [&](const Subject& subject, int described) {
    const bool wiring = subject.type == SubjectType::track || subject.type == SubjectType::via;
    if (described == none && !wiring) return add(subject, none);
    const auto [entry, isNew] = shared.try_emplace({subject.type, described});
    if (isNew) entry->second = add(subject, described);
    return entry->second;
  };
  for (int i = 0; i < std::ssize(board.pads); ++i) {
    const Pad& pad = board.pads[i];
    add({SubjectType::pad, i, nullptr, pad.part, pad.hole ? board.allLayers() : pad.layers()},
        entryOr(traits.ofPad, i, none));
  }
  firstZone_ = static_cast<int>(all_.size());
  for (int i = 0; i < std::ssize(board.zones); ++i)
    add({SubjectType::zone, i, nullptr, none, board.zones[i].layers}, entryOr(traits.ofZone, i, none));
  firstPart_ = static_cast<int>(all_.size());
  for (int i = 0; i < std::ssize(board.parts); ++i)
    add({SubjectType::part, i, nullptr, i}, i < std::ssize(traits.parts) ? traits.parts[i].traits : none);
  for (int i = 0; i < std::ssize(board.art); ++i) {
    const CopperGraphic& art = board.art[i];
    const SubjectType type = art.text ? SubjectType::text : SubjectType::graphic;
    ofArt_.push_back(share({type, none, nullptr, art.part, art.layers}, entryOr(traits.ofArt, i, none)));
  }
  for (int i = 0; i < std::ssize(board.edges); ++i)
    ofEdge_.push_back(share({.type = SubjectType::graphic, .edge = true}, entryOr(traits.ofEdge, i, none)));
  for (const Marking& marking : traits.markings) {
    if (marking.courtyardOf != none) {
      ofMarking_.push_back(ofPart(marking.courtyardOf));
      continue;
    }
    const bool text = marking.traits != none && traits.items[marking.traits].properties.contains("text");
    ofMarking_.push_back(share({text ? SubjectType::text : SubjectType::graphic}, marking.traits));
  }
  newTrack_ = share({SubjectType::track}, none);
  newVia_ = share({SubjectType::via}, traits.ofNewVia);
  for (const int described : traits.ofTrack) ofTrack_.push_back(share({SubjectType::track}, described));
  for (const int described : traits.ofVia) ofVia_.push_back(share({SubjectType::via}, described));
}

int Subjects::of(const Item& item) const {
  switch (item.kind) {
    case ItemKind::track:
      return entryOr(ofTrack_, item.source, newTrack_);
    case ItemKind::via:
    case ItemKind::viaHole:
      return entryOr(ofVia_, item.source, newVia_);
    case ItemKind::surfacePad:
    case ItemKind::throughPad:
    case ItemKind::padHole:
      return item.index;
    case ItemKind::zone:
      return ofZone(item.index);
    case ItemKind::art:
      return entryOr(ofArt_, item.index, none);
    case ItemKind::edge:
      return entryOr(ofEdge_, item.index, none);
    case ItemKind::marking:
      return entryOr(ofMarking_, item.index, none);
    default:
      return none;
  }
}

}  // namespace tollway::pcb
