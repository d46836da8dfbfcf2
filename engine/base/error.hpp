#pragma once

#include <cstddef>
#include <stdexcept>
#include <string>

namespace tollway {

/// Bad input or usage. The message is for the user, and names the cause.
class Error : public std::runtime_error {
 public:
  explicit Error(const std::string& cause) : std::runtime_error(cause) {}
  Error(const std::string& file, const std::string& cause) : Error(file + ": " + cause) {}
  Error(const std::string& file, std::size_t line, const std::string& cause)
      : Error(file + ":" + std::to_string(line), cause) {}
};

}  // namespace tollway
