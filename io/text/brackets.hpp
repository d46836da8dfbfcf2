#pragma once

#include <cstddef>

#include "io/text/tokenizer.hpp"

namespace tollway::io {

/// Reads nested lists in round brackets. A format says how its atoms and comments are spelled, and builds
/// what it likes from them.
class BracketReader {
 public:
  virtual ~BracketReader() = default;

 protected:
  explicit BracketReader(const Source& source, char comment = '\0') : tokens_(source, comment) {}

  /// Reads the list that comes next, with all that is inside it. Refuses one that is too deep or never
  /// closed.
  void readList();

  /// Skips what the tokenizer does not know to be a comment.
  virtual void skipComments() {}
  /// Called just after the opening bracket, which is at `begin`.
  virtual void openList(std::size_t begin) = 0;
  /// Must consume the atom that comes next.
  virtual void readAtom() = 0;
  /// Called just after the closing bracket.
  virtual void closeList() = 0;

  Tokenizer tokens_;
};

}  // namespace tollway::io
