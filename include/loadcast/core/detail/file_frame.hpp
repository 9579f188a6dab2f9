#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <loadcast/core/archive.hpp>
#include <span>
#include <string_view>

// What surrounds the payload of a model file. docs/model-files.md has the layout.
namespace loadcast::inline LOADCAST_ABI::detail {

inline constexpr std::string_view file_magic = "LOADCAST";
inline constexpr std::size_t header_bytes = 24;  // magic, version (4), scalar size (4), payload size (8)
inline constexpr std::size_t checksum_bytes = 4;

/// The CRC-32 of zlib, half a byte at a time: the table is 64 bytes of flash.
inline std::uint32_t crc32(std::uint32_t crc, std::span<const std::byte> bytes) noexcept {
  static constexpr auto table = [] {
    std::array<std::uint32_t, 16> entries{};
    for (std::uint32_t nibble = 0; nibble < entries.size(); ++nibble) {
      entries[nibble] = nibble;
      for (int bit = 0; bit < 4; ++bit) {
        entries[nibble] = (entries[nibble] >> 1U) ^ ((entries[nibble] & 1U) * 0xedb88320U);
      }
    }
    return entries;
  }();
  crc = ~crc;
  for (const std::byte byte : bytes) {
    crc ^= static_cast<std::uint32_t>(byte);
    crc = (crc >> 4U) ^ table[crc & 15U];
    crc = (crc >> 4U) ^ table[crc & 15U];
  }
  return ~crc;
}

inline std::uint64_t read_little_endian(std::span<const std::byte> bytes) noexcept {
  std::uint64_t value = 0;
  for (std::size_t index = 0; index < bytes.size(); ++index) {
    value |= static_cast<std::uint64_t>(bytes[index]) << (8 * index);
  }
  return value;
}

/// Checksums the file and hands it to the sink in whole blocks, which suits flash pages.
class BlockWriter {
 public:
  explicit BlockWriter(Sink sink) noexcept : sink_(sink) {}

  bool put(std::span<const std::byte> bytes) noexcept {
    crc_ = crc32(crc_, bytes);
    for (const std::byte byte : bytes) {
      block_[filled_++] = byte;
      if (filled_ == block_.size()) {
        flush();
      }
    }
    return ok_;
  }

  void put_little_endian(std::uint64_t value, std::size_t count) noexcept {
    for (std::size_t index = 0; index < count; ++index) {
      const auto byte = static_cast<std::byte>(value >> (8 * index));
      put({&byte, 1});
    }
  }

  bool finish() noexcept {
    put_little_endian(crc_, checksum_bytes);
    flush();
    return ok_;
  }

 private:
  void flush() noexcept {
    ok_ = ok_ && (filled_ == 0 || sink_({block_.data(), filled_}));
    filled_ = 0;
  }

  Sink sink_;
  std::array<std::byte, 256> block_{};
  std::size_t filled_ = 0;
  std::uint32_t crc_ = 0;
  bool ok_ = true;
};

}  // namespace loadcast::inline LOADCAST_ABI::detail
