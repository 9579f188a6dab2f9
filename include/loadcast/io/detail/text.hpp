#pragma once

#include <algorithm>
#include <concepts>
#include <cstddef>
#include <cstdint>
#include <cstring>
#include <initializer_list>
#include <loadcast/io/error.hpp>
#include <string>
#include <string_view>
#include <vector>

namespace loadcast::inline LOADCAST_ABI::io::detail {

// Unlike <cctype>, these ignore the host's locale. Every byte outside ASCII counts as part of a letter.
constexpr bool is_ascii(char byte) noexcept { return static_cast<unsigned char>(byte) < 0x80; }
constexpr bool is_control(char byte) noexcept { return static_cast<unsigned char>(byte) < 0x20 || byte == 0x7f; }
constexpr bool is_digit(char byte) noexcept { return byte >= '0' && byte <= '9'; }
constexpr char lower(char byte) noexcept { return byte >= 'A' && byte <= 'Z' ? static_cast<char>(byte + 32) : byte; }
constexpr bool is_letter(char byte) noexcept { return !is_ascii(byte) || (lower(byte) >= 'a' && lower(byte) <= 'z'); }
constexpr bool is_continuation(char byte) noexcept { return (static_cast<unsigned char>(byte) & 0xc0U) == 0x80U; }

inline bool has_digit(std::string_view text) noexcept {
  return !text.empty() && (is_digit(text.front()) || std::any_of(text.begin(), text.end(), is_digit));
}

/// Eight bytes as one number, for tests that look at all of them at once.
inline std::uint64_t word_at(const char* bytes) noexcept {
  std::uint64_t word = 0;
  std::memcpy(&word, bytes, sizeof word);
  return word;
}

inline constexpr std::uint64_t each_byte = 0x0101010101010101U;

/// Zero unless a byte of `word` is below `limit`, which is at most 128. The lowest bit that is set is in the lowest
/// such.
constexpr std::uint64_t bytes_below(std::uint64_t word, std::uint64_t limit) noexcept {
  return (word - (limit * each_byte)) & ~word & (0x80U * each_byte);
}

/// As `==`, which calls a function that costs more than a short cell does.
inline bool same_text(std::string_view a, std::string_view b) noexcept {
  if (a.size() != b.size()) {
    return false;
  }
  if (a.size() < 8) {
    return std::mismatch(a.begin(), a.end(), b.begin()).first == a.end();
  }
  const std::size_t last = a.size() - 8;
  std::size_t at = 0;
  while (at < last && word_at(&a[at]) == word_at(&b[at])) {
    at += 8;
  }
  return at >= last && word_at(&a[last]) == word_at(&b[last]);
}

constexpr std::string_view trim(std::string_view text) noexcept {
  while (!text.empty() && (text.front() == ' ' || text.front() == '\t')) {
    text.remove_prefix(1);
  }
  while (!text.empty() && (text.back() == ' ' || text.back() == '\t')) {
    text.remove_suffix(1);
  }
  return text;
}

/// Removes the text up to the first `separator`, and that too, and returns it.
constexpr std::string_view take_until(std::string_view& text, char separator) noexcept {
  const std::string_view head = text.substr(0, text.find(separator));
  text.remove_prefix(std::min(head.size() + 1, text.size()));
  return head;
}

/// The form in which names are compared: lower case, without accents, with one space for any run of punctuation.
inline std::string fold(std::string_view text) {
  constexpr std::string_view plain = "aaaaaaaceeeeiiiidnooooo ouuuuyts";  // From U+00C0, and again from U+00E0.
  std::string folded;
  for (std::size_t index = 0; index < text.size(); ++index) {
    char letter = lower(text[index]);
    if (index + 1 < text.size() && (letter == '\xc3' || letter == '\xcc' || letter == '\xc2')) {
      const auto second = static_cast<unsigned char>(text[++index]);
      if (letter == '\xcc') {  // A combining accent.
        continue;
      }
      letter = letter == '\xc3' ? plain[second & 31U] : ' ';
    }
    if (is_letter(letter) || is_digit(letter)) {
      folded += letter;
    } else if (!folded.empty() && folded.back() != ' ') {
      folded += ' ';
    }
  }
  folded.resize(trim(folded).size());
  return folded;
}

/// Whether `folded` holds one of the space-separated `terms` as a word. A `*` lets the word go on at that end.
inline bool mentions(std::string_view folded, std::string_view terms) noexcept {
  while (!terms.empty()) {
    std::string_view term = take_until(terms, ' ');
    const bool open_start = term.starts_with('*');
    const bool open_end = term.ends_with('*');
    term.remove_prefix(open_start ? 1 : 0);
    term.remove_suffix(open_end ? 1 : 0);
    for (std::size_t at = folded.find(term); at != std::string_view::npos; at = folded.find(term, at + 1)) {
      const std::size_t end = at + term.size();
      if ((open_start || at == 0 || !is_letter(folded[at - 1])) &&
          (open_end || end == folded.size() || !is_letter(folded[end]))) {
        return true;
      }
    }
  }
  return false;
}

/// Whether `text` is one of the space-separated lower-case `terms`, in any letter case.
inline bool is_one_of(std::string_view text, std::string_view terms) noexcept {
  while (!terms.empty()) {
    const std::string_view term = take_until(terms, ' ');
    if (std::equal(text.begin(), text.end(), term.begin(), term.end(), [](char a, char b) { return lower(a) == b; })) {
      return true;
    }
  }
  return false;
}

/// A user's text for a message: in quotes, cut short, and unable to steer a terminal.
inline std::string quote(std::string_view text, std::size_t most = 60) {
  std::size_t size = std::min(text.size(), most);
  while (size > 0 && size < text.size() && is_continuation(text[size])) {
    --size;
  }
  std::string shown(text.substr(0, size));
  std::replace_if(shown.begin(), shown.end(), is_control, ' ');
  return '"' + shown + (size < text.size() ? "...\"" : "\"");
}

/// A part of a message: text or a whole number.
struct Part {
  Part(const char* words) : text(words) {}
  Part(std::string_view words) : text(words) {}
  Part(const std::string& words) : text(words) {}
  template <std::integral Number>
  Part(Number number) : text(std::to_string(number)) {}

  std::string text;
};

inline std::string say(std::initializer_list<Part> parts) {
  std::string sentence;
  for (const Part& part : parts) {
    sentence += part.text;
  }
  return sentence;
}

inline Error bad_input(std::initializer_list<Part> parts) { return {ErrorCode::invalid_input, say(parts)}; }
inline Error lacking(std::initializer_list<Part> parts) { return {ErrorCode::not_enough_data, say(parts)}; }
inline Error bad_option(std::initializer_list<Part> parts) { return {ErrorCode::invalid_option, say(parts)}; }

/// What the reader guessed, skipped or repaired, a sentence each.
using Notes = std::vector<std::string>;

/// Whether `faulty` of `all` rows are too many to skip. One, or one in twenty, is the way of loggers; more mean that
/// the file was misunderstood.
constexpr bool too_many(std::size_t faulty, std::size_t all) noexcept { return faulty > 1 + (all / 20); }

/// How often something happened, and where first.
struct Tally {
  std::size_t count = 0;
  std::size_t line = 0;
  std::string_view text;

  void add(std::size_t at_line, std::string_view cell = {}) noexcept {
    if (count++ == 0) {
      line = at_line;
      text = cell;
    }
  }

  std::string where() const {
    return text.empty() ? say({"line ", line}) : say({"line ", line, " (", quote(text), ")"});
  }

  /// Notes "line 7 and 2 more: `what`", if it happened at all.
  void report(Notes& notes, std::string_view what) const {
    if (count > 0) {
      notes.push_back(say({where(), count > 1 ? say({" and ", count - 1, " more"}) : "", ": ", what}));
    }
  }
};

}  // namespace loadcast::inline LOADCAST_ABI::io::detail
