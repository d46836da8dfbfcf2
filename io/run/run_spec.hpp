#pragma once

#include <filesystem>
#include <set>
#include <string>
#include <string_view>
#include <vector>

#include "engine/api/settings.hpp"
#include "engine/base/outcome.hpp"
#include "io/text/json.hpp"
#include "io/text/json_writer.hpp"
#include "io/text/source.hpp"

namespace tollway::io {

/// All that a run file can say: the settings, and the files to read and write.
struct RunSpec {
  Settings settings;
  std::string input;
  std::string output;
  std::string summary;
  std::string report;
  std::string certificate;
  std::string trace;
  std::string congestion;
  std::string keep;
  bool strict = false;
  bool force = false;
  bool quiet = false;
  std::set<std::string> stated;  ///< the keys that a file or a flag has given

  SettingList describe();
  /// The paths of all that a run may write.
  std::vector<std::string*> outputs();
};

/// Overlays a run file's keys on `spec`. Its paths are taken relative to the file.
void applyRunFile(const Source& file, RunSpec& spec);
/// The same for a run on `input`. The outputs of a file that names another input belong to that one, as do
/// its `keep` and `force`, and are left out. Returns whether any were.
bool applyRunFileFor(const std::string& input, const Source& file, RunSpec& spec);
/// Overlays the keys of an object in a file that lies in `folder`, but for the key `besides`.
void applyKeys(const JsonValue& object, const std::filesystem::path& folder, std::string_view besides,
               RunSpec& spec);
/// The same for one key. Returns its usual spelling.
std::string applyKey(const std::string& key, const JsonValue& value, const std::filesystem::path& folder,
                     RunSpec& spec);
/// The same for a key or a group of them that a program gives, with its value as JSON. Errors name the key.
void applyArgument(const std::string& key, const std::string& json, const std::filesystem::path& folder,
                   RunSpec& spec);
/// Whether the key takes a list, of which this could be an item.
bool mayBeListed(std::string_view key, const std::string& item);
/// Sets one key from the command line. Lists are separated by commas, and JSON is understood too. With
/// `append`, a list grows. `origin` starts any error message.
void applySetting(RunSpec& spec, std::string_view key, const std::string& value, const std::string& origin,
                  bool append = false);

/// The settings that have a value, as a JSON object with dotted keys.
JsonText settingsJson(Settings settings);
/// Only those that a run used, and with the values that it chose for itself.
JsonText settingsJson(Settings settings, const SettingsUsed& used);
/// A run file for `folder` that gives `spec` again. It lists what differs from the defaults.
std::string runFileText(RunSpec spec, const std::filesystem::path& folder);
/// The JSON Schema of run files, and the table of settings in Markdown.
std::string runFileSchema();
std::string settingsTable();

}  // namespace tollway::io
