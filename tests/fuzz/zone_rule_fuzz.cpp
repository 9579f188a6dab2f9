#include <cstddef>
#include <cstdint>
#include <loadcast/time/zone.hpp>

#include "properties.hpp"

// NOLINTNEXTLINE(readability-identifier-naming): libFuzzer's name.
extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  if (const auto zone = loadcast::Zone::parse({reinterpret_cast<const char*>(data), size})) {
    fuzz::check_zone(*zone);
  }
  return 0;
}
