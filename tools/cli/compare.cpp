#include "tools/cli/command.hpp"

namespace tollway::cli {

Command compareCommand() {
  return {"compare", "", "", {}, [](const Command&, const Arguments&) { return exitBadInput; }};
}

}  // namespace tollway::cli
