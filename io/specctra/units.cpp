#include "io/specctra/units.hpp"

#include <fmt/core.h>

#include <cmath>

#include "engine/base/words.hpp"

namespace tollway::io::specctra {
namespace {

/// In nanometres. Two tracks rounded to it come closer by less than the half micrometre that rule checks
/// forgive.
constexpr double maxStep = 260;
constexpr double maxSteps = 1e9;

std::optional<double> nanometresIn(std::string_view unit) {
  if (unit == "inch") return 25'400'000;
  if (unit == "mil") return 25'400;
  if (unit == "cm") return 10'000'000;
  if (unit == "mm") return 1'000'000;
  if (unit == "um") return 1'000;
  return std::nullopt;
}

std::string unitOf(const Sexpr& form) {
  const Atom& word = form.atom(0, "a unit");
  std::string unit = lowercase(word.text);
  if (!nanometresIn(unit)) form.fail(word, unknownName("unit", word.text, {"inch", "mil", "cm", "mm", "um"}));
  return unit;
}

geo::Coord lengthAt(const SpecctraUnits& units, const Sexpr& form, std::size_t index, std::string_view what) {
  const double length = form.number(index, what) * units.nanometres;
  if (std::abs(length) > geo::real(geo::maxCoord)) {
    form.fail(form.atoms[index], fmt::format("{} of {:g} mm is past the limit of {:g} mm", what,
                                             geo::millimetres(length), geo::millimetres(geo::maxCoord)));
  }
  return geo::nearest(length);
}

}  // namespace

SpecctraUnits SpecctraUnits::within(const Sexpr& form) const {
  const Sexpr* given = form.find("unit");
  if (given == nullptr) given = form.find("resolution");
  if (given == nullptr) return *this;
  return {nanometresIn(unitOf(*given)).value_or(1) * magnification, magnification};
}

geo::Coord SpecctraUnits::coordinate(const Sexpr& form, std::size_t index) const {
  return lengthAt(*this, form, index, "a coordinate");
}

geo::Coord SpecctraUnits::size(const Sexpr& form, std::size_t index, std::string_view what) const {
  const geo::Coord length = lengthAt(*this, form, index, what);
  if (length < 0) form.fail(form.atoms[index], fmt::format("{} cannot be negative", what));
  return length;
}

geo::Point SpecctraUnits::point(const Sexpr& form, std::size_t index) const {
  return {coordinate(form, index), -coordinate(form, index + 1)};
}

Resolution Resolution::read(const Sexpr& form, double magnification) {
  std::string unit = unitOf(form);
  const double steps = form.number(1, "the number of steps in a unit");
  if (steps < 1 || steps > maxSteps || steps != std::floor(steps))
    form.fail(form.atoms[1], fmt::format("a resolution is a whole number from 1 to {:.0f}", maxSteps));
  return {std::move(unit), static_cast<std::int64_t>(steps), magnification};
}

Resolution Resolution::fineEnough() const {
  Resolution finer = *this;
  while (finer.units().nanometres > maxStep) finer.steps *= 10;
  return finer;
}

SpecctraUnits Resolution::units() const {
  return {nanometresIn(unit).value_or(1) * magnification / static_cast<double>(steps), magnification};
}

std::int64_t Resolution::count(geo::Coord length) const {
  return geo::nearest(geo::real(length) / units().nanometres);
}

geo::Coord Resolution::snapped(geo::Coord length) const {
  return geo::nearest(geo::real(count(length)) * units().nanometres);
}

}  // namespace tollway::io::specctra
