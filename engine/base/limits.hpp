#pragma once

#include <cstdint>

/// The largest input that Tollway accepts. docs/limits.md lists the same figures.
namespace tollway::limits {

inline constexpr std::int64_t fileBytes = std::int64_t{2} << 30;  ///< as stored, and after decompression
inline constexpr std::int64_t nesting = 200;
inline constexpr std::int64_t gridSide = 32'000;
inline constexpr std::int64_t gridNodes = 100'000'000;  ///< columns x rows x layers
inline constexpr std::int64_t layers = 32;
inline constexpr std::int64_t nets = 50'000'000;
inline constexpr std::int64_t pinsPerNet = 100'000;
inline constexpr std::int64_t coordinate = 2'000'000'000;
inline constexpr std::int64_t capacity = 1'000'000'000;
inline constexpr std::int64_t width = 100'000;
/// The widths of all nets together, so that no load can leave 32 bits.
inline constexpr std::int64_t totalWidth = 1'000'000'000;
inline constexpr std::int64_t graphLayer = 1000;
inline constexpr double edgeLength = 1e12;

}  // namespace tollway::limits
