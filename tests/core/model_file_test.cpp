#include <doctest/doctest.h>

#include <loadcast/core/model_file.hpp>
#include <string>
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

/// A type as three releases might have it: the second adds a section, and the third a field to the first section.
template <int Release>
struct Growing {
  using Scalar = float;
  int first = 0;
  int added_field = -1;
  int added_section = -1;
  int last = 0;

  void archive(Archive& archive) {
    archive.section("outer", 1, [&] {
      archive.section("first", Release < 3 ? 1 : 2, first, [&] {
        if (archive.section_version() >= 2) {
          archive(added_field);
        }
      });
      if (Release >= 2) {
        archive.section("added", 1, added_section);
      }
    });
    archive(last);
  }
};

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
  CHECK(code_after(8, Archive::current_version + 1) == ErrorCode::unsupported_version);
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

TEST_CASE("a type gains sections and fields, and a later release's are refused rather than lost") {
  const auto oldest = load<Growing<3>>(support::saved(Growing<1>{1, 2, 3, 4}));
  REQUIRE(oldest.has_value());
  CHECK(std::array{oldest->first, oldest->added_field, oldest->added_section, oldest->last} ==
        std::array{1, -1, -1, 4});
  const std::vector<std::byte> newest = support::saved(Growing<3>{1, 2, 3, 4});
  CHECK(load<Growing<3>>(newest)->added_field == 2);
  CHECK(load<Growing<3>>(newest)->added_section == 3);
  CHECK(load<Growing<2>>(newest).error().code == ErrorCode::unsupported_version);
  CHECK(load<Growing<1>>(support::saved(Growing<2>{})).error().code == ErrorCode::unsupported_version);
}

TEST_CASE("a section is its name, version and length, then its fields") {
  const std::vector<std::byte> file = support::saved(Growing<1>{.first = 1, .last = 2});
  const std::string_view payload(reinterpret_cast<const char*>(&file[24]), file.size() - 28);
  CHECK((payload == "\5outer\1\11\5first\1\1\2\4"));
}

TEST_CASE("a host's own type loads from a version-1 file") {
  std::vector<std::byte> file = sample_file();
  file[8] = std::byte{1};
  support::reseal(file);
  CHECK(load<Sample<float>>(file)->count == 300);
}

TEST_CASE("a note comes back from inspect, and loading passes it over") {
  std::vector<std::byte> file(1000);
  const auto sample = load<Sample<float>>(sample_file());
  CHECK(*save(*sample, file, "unit=kW") == *saved_size(*sample) + 7);
  CHECK((inspect(file)->note == "unit=kW"));
  CHECK(load<Sample<float>>(file)->count == 300);
  CHECK(saved_size(*sample, std::string(65536, 'x')).error().code == ErrorCode::invalid_option);
}

TEST_CASE("a source is asked for aligned blocks within the file, and any refusal or damage is an error") {
  std::vector<std::byte> file = sample_file();
  int allowed = 0;
  const auto source = [&](std::size_t offset, std::span<std::byte> block) {
    REQUIRE((offset % 256 == 0 && block.size() <= 256 && offset + block.size() <= file.size()));
    std::copy_n(&file[offset], block.size(), block.begin());
    return allowed-- > 0;
  };
  for (int calls = 0; calls < 5; ++calls) {
    allowed = calls;
    CHECK(load<Sample<float>>(source).error().code == ErrorCode::io_failure);
  }
  allowed = 5;  // The header, and two blocks twice.
  CHECK(support::saved(*load<Sample<float>>(source)) == file);
  allowed = 5;
  file[300] ^= std::byte{1};
  CHECK(load<Sample<float>>(source).error().code == ErrorCode::corrupt_file);
}
