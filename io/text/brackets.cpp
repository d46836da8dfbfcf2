#include "io/text/brackets.hpp"

#include <fmt/core.h>

#include <vector>

#include "engine/base/limits.hpp"

namespace tollway::io {

void BracketReader::readList() {
  if (tokens_.peek() != '(') tokens_.failExpecting("'('");
  std::vector<std::size_t> open;
  do {
    if (!open.empty()) skipComments();
    if (!tokens_.more()) {
      tokens_.source().fail(
          tokens_.source().text.find_last_not_of(" \t\r\n"),
          fmt::format(
              "the file ends inside the '(' of line {}: is it cut off, or is there a quote inside a name?",
              tokens_.source().lineAt(open.back())));
    }
    const std::size_t begin = tokens_.offset();
    if (tokens_.eat('(')) {
      open.push_back(begin);
      if (std::ssize(open) > limits::nesting)
        tokens_.fail(fmt::format("brackets nest more than {} deep", limits::nesting));
      openList(begin);
    } else if (tokens_.eat(')')) {
      open.pop_back();
      closeList();
    } else {
      readAtom();
    }
  } while (!open.empty());
}

}  // namespace tollway::io
