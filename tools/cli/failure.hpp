#pragma once

#include <exception>

namespace tollway::cli {

/// Says on standard error why the command failed.
void reportFailure(const std::exception& error);

/// From now on, an exception that nothing can catch is reported, and ends the program with exit code 2. The
/// thread pool's workers start each other, so a thread that cannot be made is such a one.
void exitOnUncaughtFailure();

}  // namespace tollway::cli
