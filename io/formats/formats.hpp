#pragma once

#include "io/document/document.hpp"

namespace tollway::io {

/// Reads a file. For a folder, the text is empty.
Source loadInput(const std::filesystem::path& path);
/// Tells the format from the content, and reads it. Throws `Error` if it is none of ours.
std::unique_ptr<Document> openDocument(Source source, const Settings& settings);

}  // namespace tollway::io
