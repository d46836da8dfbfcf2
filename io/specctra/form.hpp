#pragma once

#include <functional>
#include <map>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "io/text/source.hpp"

namespace tollway::io::specctra {

/// A name or a number, as a view of the file. Which of the two it is depends on where it stands.
struct Word {
  std::string_view text;                   ///< without quotes; for `U1-"D-"`, the part before the hyphen
  std::optional<std::string_view> second;  ///< after the hyphen, where quotes show which hyphen divides
  std::string_view raw;                    ///< as written

  std::string name() const {
    return second ? std::string(text) + "-" + std::string(*second) : std::string(text);
  }
};

/// `(keyword word ... (form) ...)`. The source must outlive it.
struct Form {
  const Source* source = nullptr;
  std::size_t begin = 0;  ///< offsets of the opening bracket, and of what follows the closing one
  std::size_t end = 0;
  std::string keyword;  ///< in lower case, and written out if the file abbreviates it
  std::vector<Word> words;
  std::vector<Form> forms;

  /// The first form inside with this keyword, or null.
  const Form* find(std::string_view key) const;
  std::vector<std::reference_wrapper<const Form>> all(std::string_view key) const;
  /// The first word, in lower case, of the form `key`; empty if there is none.
  std::string option(std::string_view key) const;

  /// These throw an `Error` that says `what` was expected.
  const Word& word(std::size_t index, std::string_view what) const;
  double number(std::size_t index, std::string_view what) const;

  /// Throws an `Error` with the file, line and column of this form, or of one of its words.
  [[noreturn]] void fail(const std::string& cause) const;
  [[noreturn]] void fail(const Word& at, const std::string& cause) const;
};

struct FormFile {
  Form root;
  char quote = '\0';  ///< what `string_quote` declares; with none, both " and ' quote
};

/// The keyword of the file's outermost form in lower case; empty if it does not start with one.
std::string rootKeyword(const Source& source);
FormFile parseForms(const Source& source);

/// Finds things by name. A name that matches nothing exactly may match in another letter case.
class NameTable {
 public:
  /// False, and no change, if the name is taken.
  bool add(const std::string& name, int value);
  std::optional<int> find(const std::string& name) const;
  std::optional<int> findExactly(const std::string& name) const;

 private:
  std::map<std::string, int> exact_;
  std::map<std::string, int> folded_;
};

}  // namespace tollway::io::specctra
