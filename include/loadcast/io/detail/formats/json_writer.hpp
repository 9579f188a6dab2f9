#pragma once

#include <array>
#include <charconv>
#include <concepts>
#include <cstddef>
#include <loadcast/core/archive.hpp>
#include <loadcast/io/detail/time_text.hpp>
#include <span>
#include <string_view>

namespace loadcast::inline LOADCAST_ABI::io::detail {

/// Writes JSON to a sink, without allocation and whatever the locale. It places the commas.
class JsonWriter {
 public:
  explicit JsonWriter(Sink sink) noexcept : sink_(sink) {}

  /// `fields()` writes pairs of a key and a value.
  template <class Fields>
  void object(const Fields& fields) noexcept {
    enclose("{", "}", fields);
  }

  /// `item(index)` writes one value.
  template <class Item>
  void list(std::size_t count, const Item& item) noexcept {
    enclose("[", "]", [&] {
      for (std::size_t index = 0; index < count; ++index) {
        item(index);
      }
    });
  }

  template <class Name>
  JsonWriter& key(const Name& name) noexcept {
    text(name);
    put(":");
    first_ = true;
    return *this;
  }

  void text(std::string_view letters) noexcept {
    begin("\"");
    for (const char& letter : letters) {
      put(letter == '"' || letter == '\\' ? "\\" : "");
      put(static_cast<unsigned char>(letter) < ' ' ? " " : std::string_view(&letter, 1));
    }
    put("\"");
  }

  void text(Instant time) noexcept {
    const auto letters = time_text(time);
    text({letters.data(), letters.size()});
  }

  void text(double level) noexcept { text(Digits(level).view()); }

  /// The shortest that reads back the same, or null for one that is missing.
  template <Real T>
  void number(T value) noexcept {
    begin(is_finite(value) ? Digits(value == 0 ? 0 : value).view() : "null");
  }
  void number(std::integral auto value) noexcept { begin(Digits(value).view()); }

  /// The bytes written, or the sink's refusal.
  loadcast::Result<std::size_t> finish() noexcept {
    put("\n");
    if (refused_) {
      return loadcast::Error{ErrorCode::io_failure, "the forecast did not fit its buffer or sink: give it more room"};
    }
    return size_;
  }

 private:
  class Digits {
   public:
    template <class Number>
    explicit Digits(Number value) noexcept {
      const char* const end = std::to_chars(letters_.data(), letters_.data() + letters_.size(), value).ptr;
      size_ = static_cast<std::size_t>(end - letters_.data());
    }
    std::string_view view() const noexcept { return {letters_.data(), size_}; }

   private:
    std::array<char, 32> letters_{};
    std::size_t size_ = 0;
  };

  template <class Inside>
  void enclose(std::string_view open, std::string_view close, const Inside& inside) noexcept {
    begin(open);
    first_ = true;
    inside();
    put(close);
    first_ = false;
  }

  void begin(std::string_view letters) noexcept {
    put(std::exchange(first_, false) ? "" : ",");
    put(letters);
  }

  void put(std::string_view letters) noexcept {
    refused_ = refused_ || (!letters.empty() && !sink_(std::as_bytes(std::span(letters))));
    size_ += letters.size();
  }

  Sink sink_;
  std::size_t size_ = 0;
  bool first_ = true;
  bool refused_ = false;
};

}  // namespace loadcast::inline LOADCAST_ABI::io::detail
