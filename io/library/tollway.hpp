#pragma once

/// Tollway as a library: read a design or build one in memory, route it, follow its progress, cancel it,
/// check the result and write it. docs/library.md has examples.

#include "engine/api/run.hpp"
#include "engine/base/error.hpp"
#include "engine/base/version.hpp"
#include "io/library/design_file.hpp"
