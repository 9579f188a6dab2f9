// The loader behind its checksum: whatever loads is then used, and must give finite numbers in bounded memory.
#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <cstdio>
#include <cstdlib>
#include <cstring>
#include <vector>

#include "saved/forecasters.hpp"
#include "saved/models.hpp"
#include "support/resources.hpp"

namespace {

using loadcast::detail::checksum_bytes, loadcast::detail::header_bytes;

void put(std::span<std::byte> field, std::uint64_t value) {
  for (std::byte& byte : field) {
    byte = static_cast<std::byte>(value);
    value >>= 8U;
  }
}

}  // namespace

// NOLINTBEGIN(readability-identifier-naming): libFuzzer's names.
extern "C" std::size_t LLVMFuzzerMutate(std::uint8_t* data, std::size_t size, std::size_t most);

/// Changes one short stretch, which keeps the fields after it in step. Sizes and options lie near the start.
extern "C" std::size_t LLVMFuzzerCustomMutator(std::uint8_t* data, std::size_t size, std::size_t most, unsigned seed) {
  loadcast::detail::Random random(seed);
  if (size < header_bytes + 32 || random.below(16) == 0) {
    return LLVMFuzzerMutate(data, size, most);
  }
  const std::size_t room = size - header_bytes - 16;
  const std::size_t at = header_bytes + random.below(random.below(3) == 0 ? std::min<std::size_t>(room, 400) : room);
  std::array<std::uint8_t, 16> stretch{};
  const std::size_t old_size = 1 + random.below(8);
  std::memcpy(stretch.data(), data + at, old_size);
  if (random.below(4) != 0 || size + stretch.size() > most) {
    LLVMFuzzerMutate(stretch.data(), old_size, old_size);
    std::memcpy(data + at, stretch.data(), old_size);
    return size;
  }
  // The integer that starts here becomes one of any length.
  std::size_t end = at;
  while (end < at + 9 && data[end] >= 0x80) {
    ++end;
  }
  const std::size_t length = 1 + random.below(10);
  std::memmove(data + at + length, data + end + 1, size - end - 1);
  std::memset(data + at, 0xff, length);
  data[at] = static_cast<std::uint8_t>(0xfe + random.below(2));
  data[at + length - 1] = static_cast<std::uint8_t>(random.below(length == 10 ? 2 : 0x80));
  return size + length - (end + 1 - at);
}

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  if (size <= header_bytes + checksum_bytes) {
    return -1;
  }
  std::vector<std::byte> bytes(size);
  std::memcpy(bytes.data(), data, size);
  const std::span<std::byte> file(bytes);
  put(file.subspan(16, 8), size - header_bytes - checksum_bytes);
  put(file.last(checksum_bytes), loadcast::detail::crc32(0, file.first(size - checksum_bytes)));
  const std::string_view kind = loadcast::inspect(file).value_or({}).kind;

  support::WatchedMemory memory;
  std::vector<double> answers;
  saved::for_each_model([&]<class Model>(const Model&) {
    answers = Model::name == kind ? saved::use_model<Model>(file, memory) : answers;
  });
  saved::for_each_forecaster([&]<class Forecaster>(std::type_identity<Forecaster>, const auto&) {
    answers = Forecaster::name == kind ? saved::use_forecaster<Forecaster>(file, memory) : answers;
  });
  if (!loadcast::detail::all_finite<double>(answers)) {
    std::fputs("an answer is not finite\n", stderr);
    std::abort();
  }
  if (memory.live_bytes != 0 || memory.largest_request > (16 * size) + (1U << 20U)) {
    std::fputs("memory leaked, or too much was asked for\n", stderr);
    std::abort();
  }
  return 0;
}
// NOLINTEND(readability-identifier-naming)
