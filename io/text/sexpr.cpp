#include "io/text/sexpr.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <memory>

#include "engine/base/error.hpp"
#include "engine/base/limits.hpp"
#include "engine/base/words.hpp"

namespace tollway::io {

template <class Item>
std::span<const Item> SexprTree::moveToArena(std::vector<Item>& stack, std::size_t first) {
  const std::size_t count = stack.size() - first;
  if (count == 0) return {};
  Item* items = std::pmr::polymorphic_allocator<Item>(&arena_).allocate(count);
  std::uninitialized_copy_n(stack.data() + first, count, items);
  stack.resize(first);
  return {items, count};
}

std::string_view SexprTree::store(std::string_view text) {
  char* copy = std::pmr::polymorphic_allocator<char>(&arena_).allocate(text.size());
  return {copy, text.copy(copy, text.size())};
}

Sexpr SexprTree::readList(int depth) {
  tokens_.expect('(');
  if (depth > limits::nesting) tokens_.fail(fmt::format("brackets nest more than {} deep", limits::nesting));
  const std::uint32_t begin = here() - 1;
  std::string_view keyword = readKeyword();
  if (std::ranges::any_of(keyword, [](char c) { return c >= 'A' && c <= 'Z'; }))
    keyword = store(lowercase(keyword));
  const std::size_t firstAtom = openAtoms_.size(), firstList = openLists_.size();
  for (char next = tokens_.peek(); next != ')'; next = tokens_.peek()) {
    if (next == '(') {
      openLists_.push_back(readList(depth + 1));
    } else if (tokens_.bytesLeft() == 0) {
      source().fail(
          source().text.find_last_not_of(" \t\r\n"),
          fmt::format(
              "the file ends inside the '(' of line {}: is it cut off, or is there a quote inside a name?",
              source().lineAt(begin)));
    } else if (next != '#' || !skipComment()) {
      openAtoms_.push_back(readAtom());
    }
  }
  tokens_.eat(')');
  return {
      this, begin, here(), keyword, moveToArena(openAtoms_, firstAtom), moveToArena(openLists_, firstList)};
}

std::string SexprTree::position(std::size_t offset) const {
  return fmt::format("{}:{}", source().path.string(), source().lineAt(offset));
}

const Sexpr* Sexpr::find(std::string_view key) const {
  const Sexpr* found = nullptr;
  for (const Sexpr& list : lists) {
    if (list.keyword != key) continue;
    if (!tree->uniqueKeys_) return &list;
    if (found == nullptr)
      found = &list;
    else if (!list.agreesWith(*found))
      list.fail(fmt::format("is given twice with different values, here and on line {}", found->line()));
  }
  return found;
}

const Sexpr& Sexpr::operator[](std::string_view key) const {
  const Sexpr* found = find(key);
  if (found == nullptr) fail(fmt::format("has no ({} ...)", key));
  return *found;
}

std::vector<std::reference_wrapper<const Sexpr>> Sexpr::all(std::string_view key) const {
  std::vector<std::reference_wrapper<const Sexpr>> found;
  for (const Sexpr& list : lists)
    if (list.keyword == key) found.emplace_back(list);
  return found;
}

const Atom& Sexpr::atom(std::size_t index, std::string_view what) const {
  if (index < atoms.size()) return atoms[index];
  if (!what.empty()) fail(fmt::format("this {} lacks {}", inQuotes(keyword), what));
  fail(index == 0 ? "has no value" : fmt::format("needs {} values, and has {}", index + 1, atoms.size()));
}

double Sexpr::number(std::size_t index, std::string_view what) const {
  const Atom& given = atom(index, what);
  double value = 0;
  if (!parseNumber(given.text, value)) fail(given, notANumber(what.empty() ? "a number" : what, given.text));
  return value;
}

bool Sexpr::hasWord(std::string_view word) const {
  return std::ranges::any_of(
      atoms,
      [&](const Atom& given) {
        return sameIgnoringCase(given.text, word) && tree->source().text[given.begin] != '"';
      });
}

std::string Sexpr::option(std::string_view key) const {
  const Sexpr* list = find(key);
  return list == nullptr || list->atoms.empty() ? "" : lowercase(list->atoms[0].text);
}

bool Sexpr::agreesWith(const Sexpr& other) const {
  const auto sameAtom = [&](const Atom& a, const Atom& b) { return tree->sameAtom(*this, a, b); };
  return keyword == other.keyword && std::ranges::equal(atoms, other.atoms, sameAtom) &&
         std::ranges::equal(lists, other.lists, &Sexpr::agreesWith);
}

std::size_t Sexpr::line() const { return tree->source().lineAt(begin); }

std::string Sexpr::warning(const std::string& cause) const {
  return tree->source().warning(begin, tree->describe(*this, cause));
}

void Sexpr::fail(const std::string& cause) const { fail(Atom{.begin = begin}, cause); }

void Sexpr::fail(const Atom& at, const std::string& cause) const {
  throw Error(tree->position(at.begin), tree->describe(*this, cause));
}

}  // namespace tollway::io
