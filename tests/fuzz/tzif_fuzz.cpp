#include <cstddef>
#include <cstdint>
#include <loadcast/io/zone_database.hpp>
#include <span>

#include "properties.hpp"

// NOLINTNEXTLINE(readability-identifier-naming): libFuzzer's name.
extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  if (const auto zone = loadcast::io::parse_tzif(std::as_bytes(std::span(data, size)))) {
    fuzz::check_zone(*zone);
  }
  return 0;
}
