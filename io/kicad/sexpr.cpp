#include "io/kicad/sexpr.hpp"

#include <fmt/core.h>

#include "engine/base/words.hpp"
#include "io/text/brackets.hpp"

namespace tollway::io::kicad {

class Tree::Reader final : public BracketReader {
 public:
  Reader(const Source& source, bool comments, std::vector<Node>& nodes)
      : BracketReader(source, comments ? '#' : '\0'), nodes_(nodes) {}

  void read() {
    openList(0);
    while (tokens_.more()) {
      if (tokens_.peek() == ')') tokens_.fail("this ')' closes nothing");
      tokens_.peek() == '(' ? readList() : readAtom();
    }
    closeList();
  }

 private:
  std::uint32_t here() const { return static_cast<std::uint32_t>(tokens_.offset()); }
  std::uint32_t count() const { return static_cast<std::uint32_t>(nodes_.size()); }

  void openList(std::size_t begin) override {
    open_.push_back(count());
    nodes_.push_back({static_cast<std::uint32_t>(begin), 0, 0, Kind::list});
  }
  void readAtom() override {
    const std::uint32_t start = here();
    if (tokens_.peek() == '"') {
      tokens_.quoted(true);
      nodes_.push_back({start + 1, here() - 1, count() + 1, Kind::quoted});
    } else {
      tokens_.word("a word", "()");
      nodes_.push_back({start, here(), count() + 1, Kind::word});
    }
  }
  void closeList() override {
    nodes_[open_.back()].end = here();
    nodes_[open_.back()].after = count();
    open_.pop_back();
  }

  std::vector<Node>& nodes_;
  std::vector<std::uint32_t> open_;
};

Tree::Tree(const Source& source, bool comments) : source_(source) { Reader(source, comments, nodes_).read(); }

std::string_view Form::keyword() const {
  const bool named =
      node_ + 1 < tree_->nodes_[node_].after && tree_->nodes_[node_ + 1].kind != Tree::Kind::list;
  return named ? tree_->textOf(node_ + 1) : std::string_view{};
}

bool Form::is(std::string_view keyword) const {
  const std::string_view own = this->keyword();
  return own.size() == keyword.size() && sameIgnoringCase(own, keyword);
}

std::vector<Form> Form::forms(std::string_view keyword) const {
  const auto& nodes = tree_->nodes_;
  std::vector<Form> found;
  for (std::uint32_t i = node_ + 1; i < nodes[node_].after; i = nodes[i].after) {
    if (nodes[i].kind == Tree::Kind::list && (keyword.empty() || Form(*tree_, i).is(keyword)))
      found.emplace_back(*tree_, i);
  }
  return found;
}

std::optional<Form> Form::find(std::string_view keyword) const {
  const auto& nodes = tree_->nodes_;
  std::optional<Form> found;
  for (std::uint32_t i = node_ + 1; i < nodes[node_].after; i = nodes[i].after) {
    const Form form(*tree_, i);
    if (nodes[i].kind != Tree::Kind::list || !form.is(keyword)) continue;
    if (!found) {
      found = form;
    } else if (!form.agreesWith(*found)) {
      form.fail(fmt::format("is given twice with different values, here and on line {}",
                            tree_->source_.lineAt(found->begin())));
    }
  }
  return found;
}

bool Form::agreesWith(const Form& other) const {
  const auto& nodes = tree_->nodes_;
  const std::uint32_t size = nodes[node_].after - node_;
  if (nodes[other.node_].after - other.node_ != size) return false;
  for (std::uint32_t i = 2; i < size; ++i) {  // past the list and its keyword
    const std::uint32_t a = node_ + i, b = other.node_ + i;
    const bool list = nodes[a].kind == Tree::Kind::list;
    if (list != (nodes[b].kind == Tree::Kind::list) || nodes[a].after - a != nodes[b].after - b) return false;
    if (!list && !sameValue(tree_->textOf(a), tree_->textOf(b))) return false;
  }
  return true;
}

Form Form::operator[](std::string_view keyword) const {
  const std::optional<Form> found = find(keyword);
  if (!found) fail(fmt::format("has no ({} ...)", keyword));
  return *found;
}

std::vector<std::string_view> Form::values() const {
  const auto& nodes = tree_->nodes_;
  std::vector<std::string_view> found;
  for (std::uint32_t i = node_ + 1; i < nodes[node_].after; i = nodes[i].after) {
    if (i > node_ + 1 && nodes[i].kind != Tree::Kind::list) found.push_back(tree_->textOf(i));
  }
  return found;
}

std::string_view Form::value(std::size_t position) const {
  const auto& nodes = tree_->nodes_;
  std::size_t seen = 0;
  for (std::uint32_t i = node_ + 1; i < nodes[node_].after; i = nodes[i].after) {
    if (i > node_ + 1 && nodes[i].kind != Tree::Kind::list && seen++ == position) return tree_->textOf(i);
  }
  fail(position == 0 ? "has no value" : fmt::format("needs {} values, and has {}", position + 1, seen));
}

bool Form::hasWord(std::string_view word) const {
  const auto& nodes = tree_->nodes_;
  for (std::uint32_t i = node_ + 1; i < nodes[node_].after; i = nodes[i].after) {
    if (i > node_ + 1 && nodes[i].kind == Tree::Kind::word && sameIgnoringCase(tree_->textOf(i), word))
      return true;
  }
  return false;
}

bool Form::flag(std::string_view word) const {
  const std::optional<Form> form = find(word);
  return form ? !form->hasWord("no") && !form->hasWord("false") : hasWord(word);
}

std::string Form::text(std::size_t value) const { return unescaped(this->value(value)); }

double Form::number(std::size_t value) const {
  double parsed = 0;
  if (!parseNumber(this->value(value), parsed)) fail(notANumber("a number", this->value(value)));
  return parsed;
}

int Form::integer(int low, int high) const {
  const double parsed = number();
  if (parsed < low || parsed > high || parsed != std::floor(parsed)) {
    fail(fmt::format("must be a whole number from {} to {}, not {}", low, high, inQuotes(value(0))));
  }
  return static_cast<int>(parsed);
}

geo::Coord Form::length(std::size_t value) const {
  const double nanometres = number(value) * geo::real(geo::millimetre);
  if (std::abs(nanometres) > geo::real(geo::maxCoord)) {
    fail(fmt::format("has {} mm, past the limit of {} mm", number(value), geo::millimetres(geo::maxCoord)));
  }
  return geo::nearest(nanometres);
}

geo::Coord Form::size(std::size_t value) const {
  const geo::Coord parsed = length(value);
  if (parsed < 0) fail(fmt::format("cannot be negative, and is {}", number(value)));
  return parsed;
}

std::string Form::textOr(std::string_view keyword, std::string_view otherwise) const {
  const std::optional<Form> form = find(keyword);
  return form ? form->text() : std::string(otherwise);
}

double Form::numberOr(std::string_view keyword, double otherwise) const {
  const std::optional<Form> form = find(keyword);
  return form ? form->number() : otherwise;
}

geo::Coord Form::sizeOr(std::string_view keyword, geo::Coord otherwise) const {
  const std::optional<Form> form = find(keyword);
  return form ? form->size() : otherwise;
}

std::size_t Form::begin() const { return tree_->nodes_[node_].begin; }
std::size_t Form::end() const { return tree_->nodes_[node_].end; }

std::string Form::described(const std::string& cause) const {
  return fmt::format("({} ...) {}", printable(keyword().substr(0, 40)), cause);
}

std::string Form::warning(const std::string& cause) const {
  return tree_->source_.warning(begin(), described(cause));
}

void Form::fail(const std::string& cause) const { tree_->source_.fail(begin(), described(cause)); }

std::string unescaped(std::string_view text) {
  std::string plain;
  for (std::size_t i = 0; i < text.size(); ++i) {
    const std::size_t known = text[i] == '\\' && i + 1 < text.size()
                                  ? std::string_view("\"\\nrt").find(text[i + 1])
                                  : std::string_view::npos;
    plain += known == std::string_view::npos ? text[i] : "\"\\\n\r\t"[known];
    i += known == std::string_view::npos ? 0 : 1;
  }
  return plain;
}

}  // namespace tollway::io::kicad
