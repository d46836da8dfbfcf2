#include "io/formats/formats.hpp"

#include "engine/base/error.hpp"
#include "engine/base/words.hpp"
#include "io/text/json.hpp"
#include "io/text/tokenizer.hpp"

namespace tollway::io {

// Each is defined in the format.cpp of its folder.
Format chipFormat(), graphFormat(), kicadFormat(), layoutFormat(), packingFormat(), placedFormat(),
    specctraFormat(), switchboxFormat();

namespace {

bool isFolder(const std::filesystem::path& path) {
  std::error_code ignored;
  return std::filesystem::is_directory(path, ignored);
}

std::vector<Format> formats() {
  return {chipFormat(),    graphFormat(),  kicadFormat(),    layoutFormat(),
          packingFormat(), placedFormat(), specctraFormat(), switchboxFormat()};
}

[[noreturn]] void refuseKind(const Source& source, const std::string& kind) {
  const JsonFile file(source);
  const JsonValue given = file.root()["kind"];
  for (const char* result : {"solution", "summary", "certificate", "run", "sweep", "comparison"})
    if (kind == result) given.fail("this is a " + kind + " file, where a problem is needed");
  std::vector<std::string> kinds{"run"};
  for (const Format& format : formats())
    if (!format.jsonKind.empty()) kinds.push_back(format.jsonKind);
  given.fail(unknownName("kind", given.text(), kinds));
}

[[noreturn]] void refuseContent(const Source& source) {
  std::vector<std::string> names;
  for (const Format& format : formats()) names.push_back(format.name);
  const std::string known = "Tollway reads: " + listOf(names, names.size());
  if (isFolder(source.path)) throw Error(source.path.string(), "is a folder with no problem in it. " + known);
  Tokenizer tokens(source);
  if (!tokens.more()) throw Error(source.path.string(), "the file is empty");
  tokens.fail("not a routing problem: it starts with " + inQuotes(tokens.word("text").substr(0, 20)) + ". " +
              known);
}

}  // namespace

Source loadInput(const std::filesystem::path& path) {
  return isFolder(path) ? Source{.path = path} : loadSource(path);
}

std::unique_ptr<Document> openDocument(Source source, const Settings& settings) {
  const std::optional<std::string> kind = jsonKind(source);
  for (const Format& format : formats()) {
    const bool matches =
        format.jsonKind.empty() ? !kind && format.recognises(source) : kind == format.jsonKind;
    if (matches) return format.open(std::move(source), settings);
  }
  if (kind) refuseKind(source, *kind);
  refuseContent(source);
}

}  // namespace tollway::io
