#include <doctest/doctest.h>

#include <loadcast/core/model_file.hpp>
#include <vector>

#include "support/model_files.hpp"
#include "support/resources.hpp"

using namespace loadcast;

namespace {

template <class T, class Count = std::uint64_t>
struct Sample {
  using Scalar = T;
  Count count = 0;
  std::int64_t offset = 0;
  std::optional<std::chrono::sys_seconds> when;
  detail::Array<T> values;

  void archive(Archive& archive) {
    archive.tag("sample");
    archive(count, offset, when, values);
  }
};

std::vector<std::byte> sample_file() {
  Sample<float> sample{.count = 300, .offset = INT64_MIN, .when = std::chrono::sys_seconds(std::chrono::seconds(-5))};
  REQUIRE(sample.values.allocate(heap(), 100, 1.5F).has_value());
  return support::saved(sample);
}

}  // namespace

TEST_CASE("the checksum is CRC-32") {
  CHECK(detail::crc32(0, std::as_bytes(std::span(std::string_view("123456789")))) == 0xcbf43926);
}

TEST_CASE("fields come back, into a narrower word too where they fit") {
  std::vector<std::byte> file = sample_file();
  const std::size_t size = file.size();
  file.resize(size + 99, std::byte{0xff});
  const auto sample = load<Sample<float, std::uint16_t>>(file);
  REQUIRE(sample.has_value());
  CHECK(sample->count == 300);
  CHECK(sample->offset == INT64_MIN);
  CHECK(sample->when->time_since_epoch().count() == -5);
  CHECK(sample->values[99] == 1.5F);
  CHECK(inspect(file)->kind == "sample");
  CHECK(inspect(file)->file_bytes == size);
  CHECK(load<Sample<float, std::uint8_t>>(file).error().code == ErrorCode::corrupt_file);
  CHECK(load<Sample<double>>(file).error().code == ErrorCode::wrong_model);
}

TEST_CASE("every truncation and every flipped bit is refused before any allocation") {
  std::vector<std::byte> file = sample_file();
  support::WatchedMemory memory;
  for (std::size_t at = 0; at < file.size(); ++at) {
    REQUIRE(load<Sample<float>>(std::span(file).first(at), memory).error().code == ErrorCode::corrupt_file);
    for (unsigned bit = 0; bit < 8; ++bit) {
      file[at] ^= std::byte{1} << bit;
      REQUIRE_FALSE(load<Sample<float>>(file, memory).has_value());
      file[at] ^= std::byte{1} << bit;
    }
  }
  CHECK(memory.requests == 0);
}

TEST_CASE("a newer version, another kind and a size that lies are told apart") {
  const auto code_after = [](std::size_t at, int value) {
    std::vector<std::byte> file = sample_file();
    file[at] = static_cast<std::byte>(value);
    support::reseal(file);
    return load<Sample<float>>(file).error().code;
  };
  CHECK(code_after(8, 2) == ErrorCode::unsupported_version);
  CHECK(code_after(25, 'x') == ErrorCode::wrong_model);
  CHECK(code_after(sample_file().size() - 405, 127) == ErrorCode::corrupt_file);
}

TEST_CASE("a sink gets whole blocks, and its refusal is an error") {
  const auto sample = load<Sample<float>>(sample_file());
  std::vector<std::size_t> blocks;
  const auto size = save(*sample, [&](std::span<const std::byte> block) {
    blocks.push_back(block.size());
    return true;
  });
  CHECK(blocks == std::vector<std::size_t>{256, *size - 256});
  CHECK(save(*sample, [](std::span<const std::byte>) { return false; }).error().code == ErrorCode::io_failure);
  std::vector<std::byte> small(*size - 1);
  CHECK(save(*sample, small).error().code == ErrorCode::size_mismatch);
}
