#pragma once
#include <loadcast/core/detail/hide_macros.inc>

#include <array>
#include <chrono>
#include <concepts>
#include <cstddef>
#include <cstdint>
#include <cstring>
#include <limits>
#include <loadcast/core/detail/array.hpp>
#include <loadcast/core/function_ref.hpp>
#include <loadcast/core/numbers.hpp>
#include <loadcast/core/resources.hpp>
#include <loadcast/core/result.hpp>
#include <optional>
#include <span>
#include <string_view>
#include <type_traits>
#include <utility>

namespace loadcast::inline LOADCAST_ABI {

/// Takes the next bytes of a model file, and returns false where it cannot.
using Sink = FunctionRef<bool(std::span<const std::byte>)>;

/// Fills `block` with a model file's bytes from `offset` on, and returns false where it cannot.
using Source = FunctionRef<bool(std::size_t offset, std::span<std::byte> block)>;

namespace detail {

class FileReader;

inline constexpr Error from_later_release{
    ErrorCode::unsupported_version,
    "the model file is from a newer release, or damaged: upgrade loadcast, or restore the file"};

}  // namespace detail

/// Saves or loads the fields that a type lists, once, in its member `void archive(Archive&)`.
///
/// Saving never changes a field. After a failure every further call does nothing, so list the fields, then `check`
/// all that later code relies on: a file may lie. Integers are stored by value, so word size does not matter.
class Archive {
 public:
  /// The format that this release writes.
  static constexpr std::uint32_t current_version = 2;

  explicit Archive(Sink sink) noexcept : sink_(sink) {}
  Archive(std::span<const std::byte> bytes, Resources resources, std::uint32_t version = current_version) noexcept
      : block_(bytes), end_(bytes.size()), resources_(resources), version_(version) {}

  bool loading() const noexcept { return resources_.has_value(); }
  bool ok() const noexcept { return status_.has_value(); }
  Status status() const noexcept { return status_; }
  std::uint32_t version() const noexcept { return version_; }

  /// While loading: where the loaded object takes its memory, and how many bytes of the section are unread.
  Resources resources() const noexcept { return *resources_; }
  std::size_t remaining() const noexcept { return loading() ? end_ - position_ : 0; }

  /// Numbers, enums, durations, time points, optionals, arrays, types with an `archive` member, and functions that list
  /// further fields. A span or `std::array` keeps its size, which is not stored.
  template <class... Fields>
  LOADCAST_COLD void operator()(Fields&&... fields) noexcept {
    (field(fields), ...);
  }

  /// Lists fields under a name, with their length and a version of their own, so that a type can gain or change parts.
  /// The name has under 128 bytes, in ASCII.
  /// Returns false, and leaves the fields as they are, where the file has no such section at this place.
  template <class... Fields>
  LOADCAST_COLD bool section(std::string_view name, std::uint32_t version, Fields&&... fields) noexcept {
    const auto list = [&] { (field(fields), ...); };
    return loading() ? read_section(name, version, list) : write_section(name, version, list);
  }

  /// The version that the innermost section has in the file. It is 1 outside all sections.
  std::uint32_t section_version() const noexcept { return section_version_; }

  /// Fails as a corrupt file unless `holds`. Returns whether all is still well.
  LOADCAST_NOINLINE bool check(bool holds) noexcept {
    if (!holds) {
      adopt(Error{ErrorCode::corrupt_file, "the model file's contents are inconsistent: restore it from a copy"});
    }
    return ok();
  }

  /// Fails with the error of `status`, if it has one. Returns whether all is still well.
  bool adopt(Status status) noexcept {
    if (ok()) {
      status_ = status;
    }
    return ok();
  }

  /// Call before allocating `bytes` for state that follows: a file too short to hold it fails instead.
  bool afford(std::uint64_t bytes) noexcept {
    constexpr std::uint64_t scratch = 1U << 20U;
    return check(!loading() || bytes <= (16 * std::uint64_t{remaining()}) + scratch);
  }

  /// Stores the name of a model's kind, and refuses to load another kind.
  void tag(std::string_view name) noexcept {
    std::size_t size = name.size();
    field(size);
    bool same = size == name.size();
    for (const char expected : same ? name : std::string_view{}) {
      auto letter = static_cast<std::uint8_t>(expected);
      field(letter);
      same = same && letter == static_cast<std::uint8_t>(expected);
    }
    if (!same) {
      adopt(Error{ErrorCode::wrong_model,
                  "the file holds another kind of model: load it as the kind that inspect() names"});
    }
  }

 private:
  friend detail::FileReader;

  /// Gives the bytes from a position on, as far as they are at hand. None, if they cannot be read.
  using Fetch = FunctionRef<std::span<const std::byte>(std::size_t)>;

  std::uint64_t byte_at(std::size_t position) noexcept {
    if (position - block_position_ >= block_.size()) {
      block_ = fetch_(block_position_ = position);
      if (block_.empty()) {
        adopt(Error{ErrorCode::io_failure, "the source refused part of the model file"});
        return 0;
      }
    }
    return static_cast<std::uint64_t>(block_[position - block_position_]);
  }

  /// Moves the low `count` bytes of `word`, least significant first.
  LOADCAST_NOINLINE void bytes(std::uint64_t& word, std::size_t count) noexcept {
    if (!ok() || (loading() && !check(count <= remaining()))) {
      return;
    }
    if (loading()) {
      word = 0;
      for (std::size_t index = 0; index < count; ++index) {
        word |= byte_at(position_ + index) << (8 * index);
      }
    } else if (!measuring_) {
      std::array<std::byte, 8> out{};
      for (std::size_t index = 0; index < count; ++index) {
        out[index] = static_cast<std::byte>(word >> (8 * index));
      }
      if (!sink_({out.data(), count})) {
        adopt(Error{ErrorCode::io_failure, "the model did not fit its buffer or sink: make room for saved_size()"});
      }
    }
    position_ += count;
  }

  /// The length comes first, and a sink cannot go back, so the fields are measured before they are written.
  LOADCAST_NOINLINE bool write_section(std::string_view name, std::uint32_t version,
                                       FunctionRef<void()> list) noexcept {
    const std::uint32_t outer_version = std::exchange(section_version_, version);
    const bool only_measuring = std::exchange(measuring_, true);
    const std::size_t start = position_;
    list();
    std::size_t length = position_ - start;
    measuring_ = only_measuring;
    tag(name);
    (*this)(version, length);
    if (!only_measuring) {
      list();
    }
    section_version_ = outer_version;
    return true;
  }

  LOADCAST_NOINLINE bool read_section(std::string_view name, std::uint32_t newest, FunctionRef<void()> list) noexcept {
    bool found = ok() && version_ > 1 && name.size() < remaining() && byte_at(position_) == name.size();
    for (std::size_t index = 0; found && index < name.size(); ++index) {
      found = byte_at(position_ + 1 + index) == static_cast<std::uint8_t>(name[index]);
    }
    if (!found) {
      return false;
    }
    std::uint32_t version = 0;
    std::size_t length = 0;
    tag(name);
    (*this)(version, length);
    if (check(length <= remaining()) && adopt(version <= newest ? Status{} : detail::from_later_release)) {
      const std::size_t outer_end = std::exchange(end_, position_ + length);
      const std::uint32_t outer_version = std::exchange(section_version_, version);
      list();
      adopt(remaining() == 0 ? Status{} : detail::from_later_release);  // To skip the rest would be to lose it.
      end_ = outer_end;
      section_version_ = outer_version;
    }
    return true;
  }

  /// LEB128: seven bits a byte, with the top bit set where more follow.
  LOADCAST_NOINLINE std::uint64_t varint(std::uint64_t value) noexcept {
    std::uint64_t read = 0;
    for (unsigned shift = 0; check(shift < 64); shift += 7) {
      const std::uint64_t high = value >> shift;
      std::uint64_t byte = (high & 0x7fU) | (high > 0x7fU ? 0x80U : 0U);
      bytes(byte, 1);
      read |= (byte & 0x7fU) << shift;
      if (byte < 0x80U) {
        break;
      }
    }
    return read;
  }

  template <class T>
  void store(T& target, const T& value) noexcept {
    if (loading() && ok()) {
      target = value;
    }
  }

  template <std::unsigned_integral T>
  void field(T& value) noexcept {
    const std::uint64_t read = varint(value);
    check(read <= std::uint64_t{std::numeric_limits<T>::max()});
    store(value, static_cast<T>(read));
  }

  /// Zigzag: 0, -1, 1, -2 become 0, 1, 2, 3.
  template <std::signed_integral T>
  void field(T& value) noexcept {
    const auto doubled = static_cast<std::uint64_t>(std::int64_t{value}) << 1U;
    const std::uint64_t folded = varint(value < 0 ? ~doubled : doubled);
    const auto read = static_cast<std::int64_t>((folded & 1U) != 0 ? ~(folded >> 1U) : folded >> 1U);
    check(read >= std::numeric_limits<T>::min() && read <= std::numeric_limits<T>::max());
    store(value, static_cast<T>(read));
  }

  template <Real T>
  void field(T& value) noexcept {
    detail::Bits<T> bits = 0;
    std::memcpy(&bits, &value, sizeof bits);
    std::uint64_t word = bits;
    bytes(word, sizeof bits);
    if (loading()) {
      bits = static_cast<detail::Bits<T>>(word);
      std::memcpy(&value, &bits, sizeof bits);
    }
  }

  template <class T>
    requires std::is_enum_v<T>
  void field(T& value) noexcept {
    auto number = static_cast<std::underlying_type_t<T>>(value);
    field(number);
    store(value, static_cast<T>(number));
  }

  template <class Rep, class Period>
  void field(std::chrono::duration<Rep, Period>& value) noexcept {
    Rep count = value.count();
    field(count);
    store(value, std::chrono::duration<Rep, Period>(count));
  }

  template <class Clock, class Unit>
  void field(std::chrono::time_point<Clock, Unit>& value) noexcept {
    Unit since_epoch = value.time_since_epoch();
    field(since_epoch);
    store(value, std::chrono::time_point<Clock, Unit>(since_epoch));
  }

  template <class T>
  void field(std::optional<T>& value) noexcept {
    bool present = value.has_value();
    field(present);
    if (loading()) {
      value.reset();
      if (present) {
        value.emplace();
      }
    }
    if (present) {
      field(*value);
    }
  }

  template <class T, std::size_t Extent>
  void field(std::span<T, Extent> values) noexcept {
    for (std::size_t index = 0; index < values.size() && ok(); ++index) {
      field(values[index]);
    }
  }

  template <class T, std::size_t Size>
  void field(std::array<T, Size>& values) noexcept {
    field(std::span<T>(values));
  }

  template <class T>
  void field(detail::Array<T>& values) noexcept {
    std::size_t size = values.size();
    field(size);
    if (loading() && check(size <= remaining() / (Real<T> ? sizeof(T) : 1)) &&
        afford(std::uint64_t{size} * sizeof(T))) {
      adopt(values.allocate(resources().memory(), size));
    }
    field(values.span());
  }

  template <class T>
    requires requires(T& value, Archive& self) { value.archive(self); }
  void field(T& value) noexcept {
    if (ok()) {
      value.archive(*this);
    }
  }

  template <std::invocable List>
    requires(!requires(List& value, Archive& self) { value.archive(self); })
  void field(const List& list) noexcept {
    if (ok()) {
      list();
    }
  }

  Sink sink_;
  bool measuring_ = false;
  Fetch fetch_;
  std::span<const std::byte> block_;
  std::size_t block_position_ = 0;
  std::size_t position_ = 0;
  std::size_t end_ = 0;
  std::optional<Resources> resources_;
  std::uint32_t version_ = current_version;
  std::uint32_t section_version_ = 1;
  Status status_;
};

/// A type that can be saved and loaded.
template <class T>
concept Archivable = requires(T& value, Archive& archive) { value.archive(archive); };

}  // namespace loadcast::inline LOADCAST_ABI

#include <loadcast/core/detail/restore_macros.inc>
