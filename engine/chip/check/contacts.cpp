#include "engine/chip/check/contacts.hpp"

#include <cstdlib>

#include "engine/base/partition.hpp"

namespace tollway {
namespace {

enum class ContactKind : std::uint8_t { Pin, Body, Via };

struct ContactPiece {
  LayerRect rect;
  ContactKind kind;
  int member;  // the pin, or a number of its own
};

/// Sweeps from left to right, and asks `meet` of each two pieces whose boxes touch.
template <class Meet>
bool pinsAreJoined(const PlacedChip& chip, const PlacedChip::Net& net, std::span<const LayerRect> bodies,
                   std::span<const LayerRect> vias, Meet meet) {
  thread_local std::vector<ContactPiece> pieces;
  pieces.clear();
  int members = 0;
  for (const PlacedChip::CellPin pin : chip.pinsOf(net)) {
    chip.forEachShape(pin, [&](const LayerRect& shape) {
      pieces.push_back({shape, ContactKind::Pin, members});
    });
    ++members;
  }
  for (const LayerRect& body : bodies) pieces.push_back({body, ContactKind::Body, members++});
  for (const LayerRect& via : vias) pieces.push_back({via, ContactKind::Via, members++});
  std::ranges::sort(pieces, {}, [](const ContactPiece& piece) { return piece.rect.left; });

  Partition joined(members);
  for (auto a = pieces.begin(); a != pieces.end(); ++a) {
    for (auto b = a + 1; b != pieces.end() && b->rect.left <= a->rect.right; ++b)
      if (b->rect.bottom <= a->rect.top && a->rect.bottom <= b->rect.top && meet(*a, *b))
        joined.unite(a->member, b->member);
  }
  for (int pin = 1; pin < static_cast<int>(net.pinCount); ++pin)
    if (joined.find(pin) != 0) return false;
  return true;
}

}  // namespace

bool guidesJoinPins(const PlacedChip& chip, const PlacedChip::Net& net, std::span<const LayerRect> guides) {
  return pinsAreJoined(
      chip, net, guides, {},
      [](const ContactPiece& a, const ContactPiece& b) {
        const bool wide = a.rect.left < b.rect.right && b.rect.left < a.rect.right;
        const bool high = a.rect.bottom < b.rect.top && b.rect.bottom < a.rect.top;
        const int apart = std::abs(a.rect.layer - b.rect.layer);
        if (a.kind != b.kind) return apart == 0 && wide && high;
        return a.kind == ContactKind::Body && (apart == 0 ? wide || high : apart == 1 && wide && high);
      });
}

bool wireJoinsPins(const PlacedChip& chip, const PlacedChip::LaidWire& wire) {
  return pinsAreJoined(
      chip, chip.nets[wire.net], wire.metal, wire.vias,
      [](const ContactPiece& a, const ContactPiece& b) {
        const auto top = [](const ContactPiece& piece) {
          return piece.rect.layer + int{piece.kind == ContactKind::Via};
        };
        return a.rect.layer <= top(b) && b.rect.layer <= top(a);
      });
}

}  // namespace tollway
