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
#include <utility>

namespace loadcast::inline LOADCAST_ABI::detail {

inline constexpr Error out_of_memory{ErrorCode::out_of_memory,
                                     "the memory resource is exhausted: give it what memory_needed() states"};

/// What `count` values take from an Arena. Sums of these make up each `memory_needed`.
template <class T>
constexpr std::size_t bytes_for(std::size_t count) noexcept {
  return round_up(count * sizeof(T), Memory::alignment);
}

/// The library's one owning container: a fixed number of values in a Memory. It converts to a span.
template <class T>
class Array {
 public:
  Array() = default;
  Array(Array&& other) noexcept { swap(other); }
  LOADCAST_NOINLINE Array& operator=(Array&& other) noexcept {
    Array(std::move(other)).swap(*this);
    return *this;
  }
  LOADCAST_NOINLINE ~Array() {
    if (data_ != nullptr) {
      for (T& value : *this) {
        value.~T();
      }
      memory_->deallocate(data_, size_ * sizeof(T));
    }
  }

  /// Replaces the contents by `count` values `T(args...)`, which is zero for numbers. A failure changes nothing.
  template <class... Args>
  LOADCAST_NOINLINE Status allocate(Memory& memory, std::size_t count, const Args&... args) noexcept {
    Array fresh;
    if (count > 0) {
      void* const block = count <= PTRDIFF_MAX / sizeof(T) ? memory.allocate(count * sizeof(T)) : nullptr;
      if (block == nullptr) {
        return out_of_memory;
      }
      fresh.data_ = static_cast<T*>(block);
      fresh.size_ = count;
      fresh.memory_ = &memory;
      for (std::size_t index = 0; index < count; ++index) {
        new (fresh.data_ + index) T(args...);
      }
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

  std::size_t size() const noexcept { return size_; }
  bool empty() const noexcept { return size_ == 0; }
  T* data() noexcept { return data_; }
  const T* data() const noexcept { return data_; }
  T* begin() noexcept { return data_; }
  const T* begin() const noexcept { return data_; }
  T* end() noexcept { return data_ + size_; }
  const T* end() const noexcept { return data_ + size_; }

  T& operator[](std::size_t index) noexcept {
    assert(index < size_);
    return data_[index];
  }
  const T& operator[](std::size_t index) const noexcept {
    assert(index < size_);
    return data_[index];
  }

  std::span<T> span() noexcept { return {data_, size_}; }
  std::span<const T> span() const noexcept { return {data_, size_}; }

  /// The `index`th run of `width` values.
  std::span<T> row(std::size_t index, std::size_t width) noexcept { return span().subspan(index * width, width); }
  std::span<const T> row(std::size_t index, std::size_t width) const noexcept {
    return span().subspan(index * width, width);
  }

  MatrixView<T> matrix(std::size_t rows, std::size_t cols) noexcept {
    assert(rows * cols <= size_);
    return {data_, rows, cols};
  }
  MatrixView<const T> matrix(std::size_t rows, std::size_t cols) const noexcept {
    assert(rows * cols <= size_);
    return {data_, rows, cols};
  }

 private:
  void swap(Array& other) noexcept {
    std::swap(data_, other.data_);
    std::swap(size_, other.size_);
    std::swap(memory_, other.memory_);
  }

  T* data_ = nullptr;
  std::size_t size_ = 0;
  Memory* memory_ = nullptr;
};

/// Gives each array `count` values, in turn, until one fails.
template <class... Values>
Status allocate_each(Memory& memory, std::size_t count, Array<Values>&... arrays) noexcept {
  Status status;
  static_cast<void>(((status = arrays.allocate(memory, count)) && ...));
  return status;
}

}  // namespace loadcast::inline LOADCAST_ABI::detail
