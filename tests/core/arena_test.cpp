#include <doctest/doctest.h>

#include <algorithm>
#include <loadcast/core/arena.hpp>
#include <loadcast/core/detail/array.hpp>
#include <loadcast/core/detail/random.hpp>
#include <vector>

#include "support/malloc_counter.hpp"

using namespace loadcast;

TEST_CASE("blocks are aligned, never overlap, and merge again when freed in any order") {
  std::vector<std::byte> buffer(20'000);
  Arena arena({buffer.data() + 3, buffer.size() - 3});
  detail::Random random(1);
  std::vector<detail::Array<std::size_t>> blocks(40);
  for (int step = 0; step < 5000; ++step) {
    const std::size_t index = random.below(blocks.size());
    auto& block = blocks[index];
    REQUIRE(std::ranges::all_of(block, [&](std::size_t value) { return value == index; }));
    if (block.allocate(arena, random.below(120), index)) {
      REQUIRE(reinterpret_cast<std::uintptr_t>(block.data()) % Memory::alignment == 0);
    }
  }
  blocks.clear();
  CHECK(arena.used() == 0);
  CHECK(arena.peak() > 15'000);
  CHECK(arena.allocate(19'800) != nullptr);
}

TEST_CASE("running out is an error that keeps the old contents") {
  std::vector<std::byte> buffer(256);
  Arena arena(buffer);
  detail::Array<double> values;
  REQUIRE(values.allocate(arena, 4, 1.5).has_value());
  for (const std::size_t count : {std::size_t{100}, SIZE_MAX / 8, SIZE_MAX}) {
    CHECK(values.allocate(arena, count).error().code == ErrorCode::out_of_memory);
  }
  CHECK(values[3] == 1.5);
  CHECK(arena.allocate(SIZE_MAX) == nullptr);
  CHECK(Arena({}).allocate(1) == nullptr);
}

TEST_CASE("the malloc counter fires") {
  detail::Array<float> values;
  std::vector<int> numbers;
  CHECK(support::mallocs_during([&] { static_cast<void>(values.allocate(heap(), 10)); }) == 1);
  CHECK(support::mallocs_during([&] { numbers.resize(values.size()); }) == 1);
  CHECK(numbers.size() == 10);
}
