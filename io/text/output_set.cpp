#include "io/text/output_set.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "io/text/existing_file.hpp"

namespace tollway::io {

OutputFile& OutputSet::add(const std::filesystem::path& path) {
  auto file = std::make_unique<OutputFile>(path);
  std::filesystem::path place = file->target();
  return *changes_.emplace_back(FileChange{path, std::move(place), std::move(file)}).file;
}

void OutputSet::displace(const std::filesystem::path& path, std::string reason, const std::string* bytes) {
  auto file = bytes == nullptr ? nullptr : std::make_unique<OutputFile>(path, OutputFile::AtLink::replace);
  if (file) file->write(*bytes);
  changes_.push_back({path, path, std::move(file), std::move(reason)});
}

std::vector<std::string> OutputSet::commit() {
  for (const FileChange& change : changes_)
    if (change.file) change.file->finish();
  std::erase_if(changes_, [](const FileChange& change) { return change.place.empty(); });
  for (const FileChange& change : changes_) refuseIfOpen(change.name);
  try {
    for (FileChange& change : changes_) apply(change);
  } catch (...) {
    undo();
    throw;
  }
  for (const FileChange& change : changes_) {
    if (change.aside.empty()) continue;
    if (std::error_code ignored; change.reason.empty()) {
      std::filesystem::remove(change.aside, ignored);
    } else {
      const std::filesystem::path backup = std::filesystem::is_symlink(change.name, ignored)
                                               ? change.aside
                                               : change.name.parent_path() / change.aside.filename();
      warn(fmt::format("{} {}. It is kept as {}.", change.name.string(), change.reason, backup.string()));
    }
  }
  changes_.clear();
  return std::move(warnings_);
}

std::string OutputSet::reasonToKeep(const std::filesystem::path& place) const {
  const auto isHere = [&](const std::filesystem::path& input) {
    std::error_code absent;
    return std::filesystem::equivalent(input, place, absent);
  };
  if (std::ranges::any_of(inputs_, isHere)) return "was an input";
  return holdsForeignDesign(place) ? "held a design that is not Tollway's own unchanged output" : "";
}

void OutputSet::apply(FileChange& change) {
  std::error_code failure;
  const bool taken = std::filesystem::exists(std::filesystem::symlink_status(change.place, failure));
  if (taken && change.reason.empty()) {
    change.reason = reasonToKeep(change.place);
    if (!change.reason.empty() && storedChecksum(change.place) == change.file->checksum()) {
      // It stays, and stays unmarked, since it has no backup. Its date tells `make` that it is fresh.
      std::filesystem::last_write_time(change.place, std::filesystem::file_time_type::clock::now(), failure);
      return;
    }
  }
  // Nothing can fail after the last change, so it needs no way back.
  if (taken && (!change.reason.empty() || &change != &changes_.back())) {
    const std::filesystem::path aside =
        change.reason.empty() ? temporaryBeside(change.place, &change) : backupFor(change.place);
    std::filesystem::rename(change.place, aside, failure);
    if (failure)
      throw Error(change.name.string(), "cannot keep it as " + aside.string() + ": " + failure.message());
    change.aside = aside;
  }
  if (!change.file) return;
  change.file->putInPlace();
  change.placed = true;
}

void OutputSet::undo() {
  for (const FileChange& change : changes_)
    if (std::error_code ignored; !change.aside.empty())
      std::filesystem::rename(change.aside, change.place, ignored);
    else if (change.placed)
      std::filesystem::remove(change.place, ignored);
}

std::vector<std::string> writeFile(const std::filesystem::path& path, std::string_view bytes,
                                   std::vector<std::filesystem::path> inputs) {
  OutputSet files(std::move(inputs));
  files.add(path).write(bytes);
  return files.commit();
}

}  // namespace tollway::io
