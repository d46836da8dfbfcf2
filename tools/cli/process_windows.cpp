#include <fcntl.h>
#include <io.h>
#include <windows.h>

#include <boost/locale/encoding_utf.hpp>
#include <cstdio>
#include <cstdlib>

#include "tools/cli/process.hpp"

namespace tollway::cli {

// The words that `main` is given have lost whatever the user's code page lacks.
std::vector<std::string> commandLine(int count, char** /*words*/) {
  wchar_t** wide = CommandLineToArgvW(GetCommandLineW(), &count);
  std::vector<std::string> words;
  for (int i = 1; i < count; ++i) words.push_back(boost::locale::conv::utf_to_utf<char>(wide[i]));
  LocalFree(wide);
  return words;
}

std::vector<std::string> environmentEntries() {
  wchar_t* block = GetEnvironmentStringsW();
  std::vector<std::string> entries;
  for (const wchar_t* entry = block; *entry != 0; entry += std::wcslen(entry) + 1)
    entries.push_back(boost::locale::conv::utf_to_utf<char>(entry));
  FreeEnvironmentStringsW(block);
  return entries;
}

void prepareStreams() {
  for (std::FILE* stream : {stdout, stderr}) {
    _setmode(_fileno(stream), _O_BINARY);
    // Without a buffer, a console would be sent a character's bytes one at a time.
    std::setvbuf(stream, nullptr, _IOFBF, 1 << 14);
  }
  static const UINT usersCodePage = GetConsoleOutputCP();
  SetConsoleOutputCP(CP_UTF8);
  std::atexit([] { SetConsoleOutputCP(usersCodePage); });
}

bool errorsGoToTerminal() {
  const HANDLE console = GetStdHandle(STD_ERROR_HANDLE);
  DWORD mode = 0;
  return GetConsoleMode(console, &mode) != 0 &&
         SetConsoleMode(console, mode | ENABLE_VIRTUAL_TERMINAL_PROCESSING) != 0;
}

void awaitEndOfInput() {
  char byte = 0;
  DWORD count = 1;
  while (count > 0 && ReadFile(GetStdHandle(STD_INPUT_HANDLE), &byte, 1, &count, nullptr) != 0) {
  }
}

}  // namespace tollway::cli
