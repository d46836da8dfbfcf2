#pragma once

#include "engine/board/data/settings.hpp"
#include "engine/methods/settings.hpp"

namespace tollway::pcb {

struct BoardRunSettings : MethodSettings {
  BoardSettings board;
};

}  // namespace tollway::pcb
