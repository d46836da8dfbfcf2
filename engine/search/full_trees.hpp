#pragma once

#include <array>
#include <cstdint>
#include <cstdlib>
#include <span>
#include <vector>

namespace tollway {

struct PlanePoint {
  int x = 0, y = 0;

  auto operator<=>(const PlanePoint&) const = default;
};

inline int manhattan(PlanePoint a, PlanePoint b) { return std::abs(a.x - b.x) + std::abs(a.y - b.y); }

/// What a via costs, in units of length, where pins lie on a layer that runs along x and wire along y needs
/// another. An edge that leaves its row then takes two.
struct ViaMetric {
  int via = 0;

  int between(PlanePoint a, PlanePoint b) const { return manhattan(a, b) + (a.y != b.y ? 2 * via : 0); }
};

/// For each two terminals, the longest edge between them in a minimum spanning tree: what joining them by
/// other means would save.
class Bottlenecks {
 public:
  static constexpr int maxTerminals = 64;

  /// `parents` and `order` give a minimum spanning tree, with each terminal after its parent.
  void assign(std::span<const PlanePoint> terminals, std::span<const int> parents, std::span<const int> order,
              ViaMetric metric);
  void assign(const Bottlenecks& other);

  int between(int a, int b) const { return cells_[a * stride_ + b]; }
  int longest() const { return longest_; }
  /// By how much the spanning tree shrinks once these terminals are joined.
  int saving(std::span<const std::uint8_t> terminals) const;
  void join(std::span<const std::uint8_t> terminals);

 private:
  static constexpr int lanes = 8;  // rows are whole vectors

  alignas(16) std::array<std::int16_t, maxTerminals * maxTerminals> cells_;
  int count_ = 0, stride_ = 0, longest_ = 0;
};

/// A rectilinear Steiner tree in which every terminal is a leaf.
struct FullTree {
  static constexpr int maxTerminals = 8;

  std::uint64_t members = 0;
  int length = 0;  ///< with its vias
  int gain = 0;    ///< over the spanning tree
  int size = 0;
  std::array<std::uint8_t, maxTerminals> terminals{};
  std::array<PlanePoint, maxTerminals - 2> branches{};

  std::span<const std::uint8_t> span() const { return {terminals.data(), static_cast<std::size_t>(size)}; }
};

/// Lists the full trees of three or more terminals that would shorten the spanning tree. By Hwang's theorem
/// each is a straight trunk from a root, with terminals hanging off it on alternate sides, and at most one
/// more off the last of those legs.
void listFullTrees(std::span<const PlanePoint> terminals, const Bottlenecks& bottlenecks, ViaMetric metric,
                   std::vector<FullTree>& trees);

}  // namespace tollway
