#pragma once

#include <cstdint>
#include <type_traits>

namespace tollway {

enum class NetId : std::uint32_t {};
enum class NodeId : std::uint32_t {};
enum class ResourceId : std::uint32_t {};
/// One piece of a route. Each fabric defines what it stands for.
enum class StepId : std::uint32_t {};

inline constexpr ResourceId noResource{UINT32_MAX};

/// The array position of a tagged id.
template <class Id>
requires std::is_enum_v<Id>
constexpr std::uint32_t idx(Id id) { return static_cast<std::uint32_t>(id); }

}  // namespace tollway
