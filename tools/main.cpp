#include "tools/cli/cli.hpp"

int main(int argc, char** argv) { return tollway::cli::run({argv + 1, argv + argc}); }
