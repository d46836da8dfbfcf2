#pragma once

#include "engine/base/outcome.hpp"
#include "engine/board/data/board.hpp"
#include "io/report/scene.hpp"

namespace tollway::report {

/// The board with `result.wiring`, in millimetres. Each open connection is a marker, with its
/// reason, remedy and evidence, and so is each supply, narrowing, and violation among the findings.
Scene sceneOf(const pcb::Board& board, const pcb::BoardResult& result,
              const std::vector<Finding>& findings = {});

}  // namespace tollway::report
