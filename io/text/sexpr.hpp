#pragma once

#include <cstdint>
#include <functional>
#include <memory_resource>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "io/text/tokenizer.hpp"

namespace tollway::io {

class SexprTree;

/// A name or a number. Which of the two it is depends on where it stands.
struct Atom {
  std::string_view text;     ///< without quotes, and with escapes resolved
  std::uint32_t begin = 0;   ///< its offset in the source
  std::int32_t hyphen = -1;  ///< for Specctra's `U1-"D-"`, the position in `text` of the dividing hyphen

  std::string name() const { return std::string(text); }
};

/// `(keyword atom ... (list) ...)`, as a view of its tree. Asking for what is not there throws an `Error`
/// with the file, line and cause, in which `what` names the thing expected.
struct Sexpr {
  const SexprTree* tree = nullptr;
  std::uint32_t begin = 0;  ///< offsets of the opening bracket, and of what follows the closing one
  std::uint32_t end = 0;
  std::string_view keyword;  ///< in lower case
  std::span<const Atom> atoms;
  std::span<const Sexpr> lists;

  /// The first list inside with this keyword, or null.
  const Sexpr* find(std::string_view key) const;
  const Sexpr& operator[](std::string_view key) const;
  std::vector<std::reference_wrapper<const Sexpr>> all(std::string_view key) const;

  const Atom& atom(std::size_t index, std::string_view what = {}) const;
  std::string text(std::size_t index = 0, std::string_view what = {}) const {
    return atom(index, what).name();
  }
  double number(std::size_t index = 0, std::string_view what = {}) const;
  /// Whether an atom is this word, unquoted and in any letter case.
  bool hasWord(std::string_view word) const;
  /// The first atom, in lower case, of the list `key`; empty if there is none.
  std::string option(std::string_view key) const;
  /// Whether the two say the same, however their numbers are spelled.
  bool agreesWith(const Sexpr& other) const;

  std::size_t line() const;
  /// "FILE:LINE: CAUSE".
  std::string warning(const std::string& cause) const;
  [[noreturn]] void fail(const std::string& cause) const;
  [[noreturn]] void fail(const Atom& at, const std::string& cause) const;
};

/// Parses and owns the s-expressions of a file. A subclass supplies the format's dialect.
class SexprTree {
 public:
  virtual ~SexprTree() = default;
  const Source& source() const { return tokens_.source(); }

 protected:
  /// The source must outlive the tree. With `uniqueKeys`, `find` refuses a key that is repeated with other
  /// values. `comment` is as for `Tokenizer`.
  SexprTree(const Source& source, bool uniqueKeys, char comment = '\0')
      : tokens_(source, comment), uniqueKeys_(uniqueKeys) {}

  /// Reads the list that comes next. Refuses one that nests too deep or is never closed.
  Sexpr readList(int depth = 1);
  /// A copy that lives as long as the tree.
  std::string_view store(std::string_view text);
  std::uint32_t here() const { return static_cast<std::uint32_t>(tokens_.offset()); }

  /// Called just after an opening bracket.
  virtual std::string_view readKeyword() = 0;
  virtual Atom readAtom() = 0;
  /// Called at a #. Skips the comment that it starts, if the tokenizer could not tell that it is one.
  virtual bool skipComment() { return false; }
  virtual bool sameAtom(const Sexpr& /*list*/, const Atom& a, const Atom& b) const {
    return sameValue(a.text, b.text);
  }
  /// The cause of an error or a warning about `list`, as it is shown.
  virtual std::string describe(const Sexpr& /*list*/, const std::string& cause) const { return cause; }
  /// Where an error is: "FILE:LINE".
  virtual std::string position(std::size_t offset) const;

  Tokenizer tokens_;

 private:
  friend struct Sexpr;

  template <class Item>
  std::span<const Item> moveToArena(std::vector<Item>& stack, std::size_t first);

  bool uniqueKeys_;
  std::pmr::monotonic_buffer_resource arena_;
  std::vector<Atom> openAtoms_;  // the contents so far of the lists that are not yet closed
  std::vector<Sexpr> openLists_;
};

}  // namespace tollway::io
