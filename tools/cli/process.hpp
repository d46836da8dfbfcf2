#pragma once

#include <string>
#include <vector>

/// What the program asks of its process in one way on Windows and in another elsewhere. All text is UTF-8.
namespace tollway::cli {

/// The words after the program's name.
std::vector<std::string> commandLine(int count, char** words);
/// NAME=VALUE for each variable.
std::vector<std::string> environmentEntries();

/// Makes the standard streams take bytes as they are, and report a failure to write.
void prepareStreams();
/// Whether standard error is a terminal, on which a line can be redrawn.
bool errorsGoToTerminal();
/// Drops what arrives on standard input, until that ends.
void awaitEndOfInput();

}  // namespace tollway::cli
