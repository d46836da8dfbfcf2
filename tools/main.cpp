#include "tools/cli/cli.hpp"
#include "tools/cli/process.hpp"

int main(int argc, char** argv) { return tollway::cli::run(tollway::cli::commandLine(argc, argv)); }
