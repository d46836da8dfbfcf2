#pragma once

#include <cstdint>
#include <string>

#include "engine/geometry/point.hpp"
#include "io/specctra/syntax.hpp"

namespace tollway::io::specctra {

/// What the numbers of a file mean. Its y points up, and a board's points down.
struct SpecctraUnits {
  double nanometres = 1;     ///< in one of the file's numbers
  double magnification = 1;  ///< how much larger the board is than the file's unit says

  /// As changed by a `unit` or a `resolution` directly inside `form` of a design.
  SpecctraUnits within(const Sexpr& form) const;

  /// These refuse what is no number, and what lies past the limit on coordinates.
  geo::Coord coordinate(const Sexpr& form, std::size_t index) const;
  geo::Coord size(const Sexpr& form, std::size_t index, std::string_view what) const;
  geo::Point point(const Sexpr& form, std::size_t index) const;
};

/// `(resolution um 10)`. A session's numbers count its steps.
struct Resolution {
  std::string unit = "inch";
  std::int64_t steps = 2'540'000;
  double magnification = 1;

  static Resolution read(const Sexpr& form, double magnification);
  /// With more steps if need be, so that rounding cannot break a rule.
  Resolution fineEnough() const;
  SpecctraUnits units() const;
  std::int64_t count(geo::Coord length) const;
  /// As it would be after writing a session and reading it back.
  geo::Coord snapped(geo::Coord length) const;
};

}  // namespace tollway::io::specctra
