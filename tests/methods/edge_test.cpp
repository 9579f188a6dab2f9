#include <doctest/doctest.h>

#include <loadcast/methods/edge.hpp>
#include <loadcast/time/regions.hpp>

#include "support/method_contract.hpp"

using namespace loadcast;

TEST_CASE("edge keeps the method contract") { support::MethodContract<Edge<float>>::check(); }

TEST_CASE("edge fits 256 KiB at 15-minute steps, a day ahead, with temperature and irradiance") {
  using Small = Forecaster<float, Edge<float>>;
  CHECK(*Small::memory_needed({.holidays = holidays::netherlands}) + sizeof(Small) <= 256 * 1024);
}

TEST_CASE("a device loads edge through a function that reads blocks, and a bad file leaves its buffer alone") {
  using Small = Forecaster<float, Edge<float>>;
  const Site site{.step = std::chrono::hours(1)};
  std::vector<std::byte> buffer(*Small::memory_needed(site));
  auto live = Small::create(site, buffer);
  REQUIRE(
      support::feed(*live, {}, support::SyntheticSite::start, support::SyntheticSite::start + std::chrono::days(3)));
  const std::vector<std::byte> file = support::saved(*live);
  std::vector<std::byte> flash = file;
  const auto read = [&](std::size_t offset, std::span<std::byte> block) {
    std::copy_n(&flash[offset], block.size(), block.begin());
    return true;
  };
  flash[9000] ^= std::byte{1};
  CHECK(Small::load(read, buffer).error().code == ErrorCode::corrupt_file);
  CHECK(support::saved(*live) == file);
  flash = file;
  CHECK(support::mallocs_during([&] { live = Small::load(read, buffer); }) == 0);
  CHECK(support::saved(*live) == file);
}
