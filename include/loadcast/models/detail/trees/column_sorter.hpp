#pragma once

#include <array>
#include <bit>
#include <cstddef>
#include <cstdint>
#include <loadcast/core/detail/array.hpp>
#include <span>
#include <utility>

namespace loadcast::inline LOADCAST_ABI::detail {

/// Sorts the rows of a table by one column: a radix sort, so linear in time, stable and free of allocation.
template <Real T>
class ColumnSorter {
 public:
  struct Entry {
    T value;
    std::uint32_t row;
  };

  static std::size_t memory_needed(std::size_t rows) noexcept { return bytes_for<Entry>(2 * rows); }
  Status allocate(Memory& memory, std::size_t rows) noexcept { return entries_.allocate(memory, 2 * rows); }

  /// The rows whose value is finite, smallest first. They last until the next call.
  std::span<const Entry> sort(MatrixView<const T> x, std::size_t column) noexcept {
    std::size_t count = 0;
    for (std::uint32_t row = 0; row < x.rows(); ++row) {
      entries_[count] = {.value = x(row, column), .row = row};
      count += is_finite(x(row, column)) ? 1U : 0U;
    }
    std::span<Entry> from = entries_.span().first(count);
    std::span<Entry> to = entries_.span().last(count);
    for (unsigned shift = 0; shift < 8 * sizeof(T) && count > 0; shift += 8) {
      std::array<std::uint32_t, 256> starts{};
      for (const Entry& entry : from) {
        ++starts[digit(entry.value, shift)];
      }
      if (starts[digit(from[0].value, shift)] == count) {
        continue;
      }
      std::uint32_t sum = 0;
      for (std::uint32_t& start : starts) {
        sum += std::exchange(start, sum);
      }
      for (const Entry& entry : from) {
        to[starts[digit(entry.value, shift)]++] = entry;
      }
      std::swap(from, to);
    }
    return from;
  }

 private:
  /// A byte of an unsigned key that orders as the values do.
  static std::uint8_t digit(T value, unsigned shift) noexcept {
    constexpr unsigned top = (8 * sizeof(T)) - 1;
    const auto bits = std::bit_cast<Bits<T>>(value);
    return static_cast<std::uint8_t>((bits ^ ((0 - (bits >> top)) | (Bits<T>{1} << top))) >> shift);
  }

  Array<Entry> entries_;
};

}  // namespace loadcast::inline LOADCAST_ABI::detail
