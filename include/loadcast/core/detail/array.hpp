#pragma once

#include <algorithm>
#include <cassert>
#include <cstddef>
#include <cstdint>
#include <loadcast/core/memory.hpp>
#include <loadcast/core/numbers.hpp>
#include <loadcast/core/result.hpp>
#include <loadcast/core/view.hpp>
#include <new>
#include <span>
#include <type_traits>
#include <utility>

namespace loadcast::inline LOADCAST_ABI::detail {

inline constexpr Error out_of_memory{ErrorCode::out_of_memory,
                                     "the memory resource is exhausted: give it what memory_needed() states"};

/// What `count` values take from an Arena. Sums of these make up each `memory_needed`.
template <class T>
constexpr std::size_t bytes_for(std::size_t count) noexcept {
  return round_up(count * sizeof(T), Memory::alignment);
}

/// Whether they have a byte in common.
inline bool overlap(std::span<const std::byte> one, std::span<const std::byte> other) noexcept {
  const auto address = [](std::span<const std::byte> bytes) { return reinterpret_cast<std::uintptr_t>(bytes.data()); };
  return !one.empty() && !other.empty() &&
         (address(one) - address(other) < other.size() || address(other) - address(one) < one.size());
}

/// What an Array does whatever its values are, so that it is compiled once.
class ArrayBase {
 public:
  std::size_t size() const noexcept { return size_; }
  bool empty() const noexcept { return size_ == 0; }

 protected:
  ArrayBase() = default;
  LOADCAST_NOINLINE ArrayBase(ArrayBase&& other) noexcept { swap(other); }
  ~ArrayBase() = default;

  /// For an empty array alone.
  LOADCAST_NOINLINE bool acquire(Memory& memory, std::size_t count, std::size_t value_bytes) noexcept {
    if (count > 0) {
      block_ = count <= PTRDIFF_MAX / value_bytes ? memory.allocate(count * value_bytes) : nullptr;
      size_ = block_ == nullptr ? 0 : count;
      memory_ = &memory;
    }
    return size_ == count;
  }

  LOADCAST_NOINLINE void release(std::size_t value_bytes) noexcept {
    if (block_ != nullptr) {
      memory_->deallocate(block_, size_ * value_bytes);
    }
  }

  LOADCAST_NOINLINE void swap(ArrayBase& other) noexcept {
    std::swap(block_, other.block_);
    std::swap(size_, other.size_);
    std::swap(memory_, other.memory_);
  }

  void* block_ = nullptr;
  std::size_t size_ = 0;

 private:
  Memory* memory_ = nullptr;
};

/// The library's one owning container: a fixed number of values in a Memory. It converts to a span.
template <class T>
class Array : public ArrayBase {
 public:
  Array() = default;
  Array(Array&&) noexcept = default;
  LOADCAST_NOINLINE Array& operator=(Array&& other) noexcept {
    Array(std::move(other)).swap(*this);
    return *this;
  }
  LOADCAST_NOINLINE ~Array() {
    if constexpr (!std::is_trivially_destructible_v<T>) {
      for (T& value : *this) {
        value.~T();
      }
    }
    release(sizeof(T));
  }

  /// Replaces the contents by `count` values `T(args...)`, which is zero for numbers. A failure changes nothing.
  template <class... Args>
  LOADCAST_NOINLINE Status allocate(Memory& memory, std::size_t count, const Args&... args) noexcept {
    Array fresh;
    if (!fresh.acquire(memory, count, sizeof(T))) {
      return out_of_memory;
    }
    T* const values = static_cast<T*>(fresh.block_);
    for (std::size_t index = 0; index < count; ++index) {
      new (values + index) T(args...);
    }
    swap(fresh);
    return {};
  }

  /// Replaces the contents by a copy of `values`, which may be part of this array.
  Status assign(Memory& memory, std::span<const T> values) noexcept {
    Array fresh;
    LOADCAST_TRY(fresh.allocate(memory, values.size()));
    std::copy(values.begin(), values.end(), fresh.begin());
    swap(fresh);
    return {};
  }

  void fill(const T& value) noexcept { std::fill(begin(), end(), value); }

  T* data() noexcept { return static_cast<T*>(block_); }
  const T* data() const noexcept { return static_cast<const T*>(block_); }
  T* begin() noexcept { return data(); }
  const T* begin() const noexcept { return data(); }
  T* end() noexcept { return data() + size_; }
  const T* end() const noexcept { return data() + size_; }

  T& operator[](std::size_t index) noexcept {
    assert(index < size_);
    return data()[index];
  }
  const T& operator[](std::size_t index) const noexcept {
    assert(index < size_);
    return data()[index];
  }

  std::span<T> span() noexcept { return {data(), size_}; }
  std::span<const T> span() const noexcept { return {data(), size_}; }

  /// The `index`th run of `width` values.
  std::span<T> row(std::size_t index, std::size_t width) noexcept { return span().subspan(index * width, width); }
  std::span<const T> row(std::size_t index, std::size_t width) const noexcept {
    return span().subspan(index * width, width);
  }

  MatrixView<T> matrix(std::size_t rows, std::size_t cols) noexcept {
    assert(rows * cols <= size_);
    return {data(), rows, cols};
  }
  MatrixView<const T> matrix(std::size_t rows, std::size_t cols) const noexcept {
    assert(rows * cols <= size_);
    return {data(), rows, cols};
  }
};

/// Gives each array `count` values, in turn, until one fails.
template <class... Values>
Status allocate_each(Memory& memory, std::size_t count, Array<Values>&... arrays) noexcept {
  Status status;
  static_cast<void>(((status = arrays.allocate(memory, count)) && ...));
  return status;
}

}  // namespace loadcast::inline LOADCAST_ABI::detail
