#pragma once

#include <cstdint>

namespace tollway {

/// In bytes: the machine's memory, or this process's limit if that is less.
double availableMemory();

/// What this process has used so far, on all its threads.
double cpuSeconds();
std::int64_t peakMemoryBytes();

}  // namespace tollway
