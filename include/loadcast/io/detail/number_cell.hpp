#pragma once

#include <algorithm>
#include <array>
#include <charconv>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <cstdlib>
#include <loadcast/core/numbers.hpp>
#include <loadcast/io/detail/text.hpp>
#include <loadcast/io/detail/units.hpp>
#include <optional>
#include <string>
#include <string_view>
#include <system_error>

namespace loadcast::inline LOADCAST_ABI::io::detail {

inline bool is_unit(std::string_view text) noexcept { return find_unit(text).known(); }

/// A cell that holds digits alone, up to 18 of them.
inline std::optional<std::int64_t> parse_whole(std::string_view cell) noexcept {
  std::int64_t value = 0;
  if (cell.empty() || cell.size() > 18 || !std::all_of(cell.begin(), cell.end(), is_digit)) {
    return {};
  }
  std::from_chars(cell.data(), cell.data() + cell.size(), value);
  return value;
}

struct Number {
  double value = 0;
  std::string_view unit;
};

/// Reads a number as people write it, whatever the host's locale: "-1 234,5", "(12.5)", "12.5-", "1e-3", "7 kW".
class NumberParser {
 public:
  NumberParser(std::string_view cell, char decimal_mark) noexcept : rest_(cell), mark_(decimal_mark) {}

  std::optional<Number> parse() {
    const bool negative = sign();
    if (!whole_part()) {
      return {};
    }
    if (rest_.starts_with(mark_)) {
      rest_.remove_prefix(1);
      exponent_ -= static_cast<int>(digits());
    }
    if (count_ == 0 || !exponent() || (!rest_.empty() && !is_unit(trim(rest_)))) {
      return {};
    }
    const double size = magnitude();
    return is_finite(size) ? std::optional<Number>({negative ? -size : size, trim(rest_)}) : std::nullopt;
  }

 private:
  bool sign() noexcept {
    if (rest_.size() < 2 || (is_digit(rest_.front()) && rest_.back() != '-')) {
      return false;
    }
    const bool brackets = rest_.front() == '(' && rest_.back() == ')';
    const bool leading = rest_.front() == '-';
    const bool trailing = rest_.back() == '-' && !leading;
    rest_.remove_prefix(brackets || leading || rest_.front() == '+' ? 1 : 0);
    rest_.remove_suffix(brackets || trailing ? 1 : 0);
    return brackets || leading || trailing;
  }

  std::size_t digits() noexcept {
    std::size_t size = 0;
    for (; size < rest_.size() && is_digit(rest_[size]); ++size, ++count_) {
      if (mantissa_ < 1'000'000'000'000'000'000U) {
        mantissa_ = (10 * mantissa_) + static_cast<unsigned>(rest_[size] - '0');
      } else {
        ++exponent_;  // A double holds fewer digits than the 19 that are kept.
      }
    }
    rest_.remove_prefix(size);
    return size;
  }

  /// Thousands marks stand between groups of three digits, or in India of two before the last three.
  bool whole_part() noexcept {
    const bool leading_zero = rest_.starts_with('0');
    const std::size_t first = digits();
    const char group = rest_.empty() ? mark_ : rest_.front();
    if (group == mark_ || (group != '.' && group != ',' && group != ' ' && group != '\'')) {
      return true;
    }
    std::size_t last = 3;
    while (rest_.size() > 1 && rest_.front() == group && is_digit(rest_[1])) {
      rest_.remove_prefix(1);
      last = digits();
      if (leading_zero || first < 1 || first > 3 || last < 2 || last > 3) {
        return false;
      }
    }
    return last == 3;
  }

  bool exponent() noexcept {
    if (rest_.empty() || lower(rest_.front()) != 'e') {
      return true;
    }
    rest_.remove_prefix(rest_.substr(1, 1) == "+" ? 2 : 1);
    std::int16_t power = 0;
    const auto [end, error] = std::from_chars(rest_.data(), rest_.data() + rest_.size(), power);
    rest_.remove_prefix(static_cast<std::size_t>(end - rest_.data()));
    exponent_ += power;
    return error == std::errc{};
  }

  /// Where both factors are exact, one operation rounds correctly (Clinger 1990). The rest goes to strtod, in a form
  /// without a decimal mark: not every standard library has from_chars for doubles.
  double magnitude() const {
    static constexpr std::array<double, 16> powers{1e0, 1e1, 1e2,  1e3,  1e4,  1e5,  1e6,  1e7,
                                                   1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15};
    if (mantissa_ < (std::uint64_t{1} << 53U) && exponent_ <= 0 && exponent_ >= -15) {
      return static_cast<double>(mantissa_) / powers[static_cast<std::size_t>(-exponent_)];
    }
    return std::strtod((std::to_string(mantissa_) + 'e' + std::to_string(exponent_)).c_str(), nullptr);
  }

  std::string_view rest_;
  char mark_;
  std::uint64_t mantissa_ = 0;
  std::size_t count_ = 0;
  int exponent_ = 0;
};

inline std::optional<Number> parse_number(std::string_view cell, char decimal_mark) {
  return NumberParser(cell, decimal_mark).parse();
}

/// A number under either decimal mark, the point first.
inline std::optional<Number> parse_any_number(std::string_view cell) {
  const std::optional<Number> number = parse_number(cell, '.');
  return number ? number : parse_number(cell, ',');
}

/// A whole number up to 9999, however it is written: a table of floats has "7.0" and "7e0".
inline std::optional<int> parse_small(std::string_view cell) {
  const std::optional<Number> number = parse_any_number(cell);
  const bool small = number && number->unit.empty() && number->value >= 0 && number->value <= 9999;
  return small && number->value == std::floor(number->value) ? std::optional(static_cast<int>(number->value))
                                                             : std::nullopt;
}

/// 1 or 0 for a word that means yes or no.
inline std::optional<double> parse_truth(std::string_view cell) noexcept {
  if (is_one_of(cell, "true yes y t on ja wahr waar oui vrai si")) {
    return 1;
  }
  return is_one_of(cell, "false no n f off nein nee falsch onwaar non faux") ? std::optional(0.0) : std::nullopt;
}

/// The usual ways to write that there is no value.
inline bool means_missing(std::string_view cell) noexcept {
  return cell.empty() || is_one_of(cell, "- -- ? na n/a n/e nd nan null none unknown unavailable #n/a");
}

}  // namespace loadcast::inline LOADCAST_ABI::io::detail
