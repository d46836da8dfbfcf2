#include "tools/cli/command.hpp"

namespace tollway::cli {

Command viewCommand() {
  return {"view", "", "", {}, [](const Command&, const Arguments&) { return exitBadInput; }};
}

}  // namespace tollway::cli
