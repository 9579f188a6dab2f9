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

/// The powers of ten for a number of up to 15 digits. All of these are exact, so one division rounds correctly
/// (Clinger 1990).
inline constexpr std::array<double, 16> powers_of_ten{1e0, 1e1, 1e2,  1e3,  1e4,  1e5,  1e6,  1e7,
                                                      1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15};

/// Reads the usual kind of number, such as "-12.5", and leaves all others to `NumberParser`.
inline bool parse_plain(std::string_view cell, char decimal_mark, double& value) noexcept {
  const bool negative = cell.starts_with('-');
  cell.remove_prefix(negative ? 1 : 0);
  if (cell.empty() || cell.size() >= powers_of_ten.size() || !is_digit(cell.front())) {
    return false;
  }
  std::int64_t digits = 0;
  std::size_t at = 0;
  const auto take_digits = [&] {
    for (; at < cell.size() && is_digit(cell[at]); ++at) {
      digits = (10 * digits) + (cell[at] - '0');
    }
  };
  take_digits();
  at += at < cell.size() && cell[at] == decimal_mark ? 1U : 0U;
  const std::size_t decimals = cell.size() - at;
  take_digits();
  const double size = static_cast<double>(digits) / powers_of_ten[decimals];
  value = negative ? -size : size;
  return at == cell.size();
}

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

  /// Long numbers are written again without a decimal mark, which strtod takes from the locale: not every standard
  /// library has from_chars for doubles.
  double magnitude() const noexcept {
    if (mantissa_ < (std::uint64_t{1} << 53U) && exponent_ <= 0 && -exponent_ < std::ssize(powers_of_ten)) {
      return static_cast<double>(mantissa_) / powers_of_ten[static_cast<std::size_t>(-exponent_)];
    }
    constexpr std::size_t longest = 20;  // Of either number.
    std::array<char, 2 * (longest + 1)> text{};
    char* end = std::to_chars(text.data(), text.data() + longest, mantissa_).ptr;
    *end++ = 'e';
    end = std::to_chars(end, end + longest, exponent_).ptr;
#if defined(__cpp_lib_to_chars)
    if (double value = 0; std::from_chars(text.data(), end, value).ec == std::errc{}) {
      return value;
    }
#endif
    return std::strtod(text.data(), nullptr);
  }

  std::string_view rest_;
  char mark_;
  std::uint64_t mantissa_ = 0;
  std::size_t count_ = 0;
  int exponent_ = 0;
};

LOADCAST_NOINLINE inline std::optional<Number> parse_number(std::string_view cell, char decimal_mark) {
  double value = 0;
  return parse_plain(cell, decimal_mark, value) ? Number{value, {}} : NumberParser(cell, decimal_mark).parse();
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
