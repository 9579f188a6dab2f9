#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <cstdint>
#include <loadcast/core/archive.hpp>
#include <span>
#include <string_view>

// What surrounds the payload of a model file. docs/model-files.md has the layout.
namespace loadcast::inline LOADCAST_ABI::detail {

inline constexpr std::string_view file_magic = "LOADCAST";
inline constexpr std::size_t header_bytes = 24;  // magic, version (4), scalar size (2), note size (2), payload size (8)
inline constexpr std::size_t checksum_bytes = 4;
inline constexpr std::size_t block_bytes = 256;  // The page of most serial flash.
inline constexpr std::size_t max_note_bytes = 0xffff;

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
  std::array<std::byte, block_bytes> block_{};
  std::size_t filled_ = 0;
  std::uint32_t crc_ = 0;
  bool ok_ = true;
};

/// Verifies a model file, in memory or behind a Source, and reads its payload.
class FileReader {
 public:
  struct Header {
    std::uint32_t version = 0;
    std::size_t scalar_bytes = 0;
    std::size_t note_at = 0;  ///< Where the model ends.
    std::size_t checksum_at = 0;
  };

  explicit FileReader(std::span<const std::byte> file) noexcept : held_(file), size_(file.size()) {}
  explicit FileReader(Source source) noexcept : source_(source) {}

  Result<Header> verify() noexcept {
    constexpr Error truncated{ErrorCode::corrupt_file, "the model file is cut short: restore it from a copy"};
    const std::span<const std::byte> start = from(0);
    const std::string_view text(reinterpret_cast<const char*>(start.data()), start.size());
    if (!text.starts_with(file_magic) && !file_magic.starts_with(text)) {
      return Error{ErrorCode::corrupt_file, "this is not a loadcast model file: it does not start with LOADCAST"};
    }
    if (start.size() < header_bytes + checksum_bytes) {
      return source_ ? refused : truncated;
    }
    const auto number = [&](std::size_t at, std::size_t count) { return read_little_endian(start.subspan(at, count)); };
    Header header{.version = static_cast<std::uint32_t>(number(8, 4)),
                  .scalar_bytes = static_cast<std::size_t>(number(12, 2))};
    if (header.version == 0 || header.version > Archive::current_version) {
      return from_later_release;
    }
    if (number(16, 8) > (source_ ? SIZE_MAX : size_) - header_bytes - checksum_bytes || number(14, 2) > number(16, 8)) {
      return truncated;
    }
    header.checksum_at = header_bytes + static_cast<std::size_t>(number(16, 8));
    header.note_at = header.checksum_at - static_cast<std::size_t>(number(14, 2));
    size_ = header.checksum_at + checksum_bytes;
    held_ = source_ ? held_.first(0) : held_.first(size_);
    std::uint32_t crc = 0;
    for (std::size_t at = 0; at < size_; at += held_.size()) {
      if (from(at).empty()) {
        return refused;
      }
      crc = crc32(crc, held_);
    }
    constexpr std::uint32_t residue = 0x2144df1c;  // The CRC-32 of any bytes that are followed by their own.
    if (crc != residue) {
      return Error{ErrorCode::corrupt_file, "the model file fails its checksum: restore it from a copy"};
    }
    return header;
  }

  /// Has `list` take all of the model in a verified file.
  template <Real T>
  LOADCAST_NOINLINE Status read(const Header& header, Resources resources, FunctionRef<void(Archive&)> list) noexcept {
    if (header.scalar_bytes != sizeof(T)) {
      return Error{ErrorCode::wrong_model, "the file's scalar type differs: load float as float and double as double"};
    }
    const auto fetch = [this](std::size_t at) { return from(at); };
    Archive archive({}, resources, header.version);
    archive.fetch_ = fetch;
    archive.position_ = header_bytes;
    archive.end_ = header.note_at;
    list(archive);
    archive.check(archive.remaining() == 0);
    return archive.status();
  }

 private:
  static constexpr Error refused{ErrorCode::io_failure,
                                 "the source refused part of the model file: it may be cut short"};

  /// The bytes from `at` to the end of their block. A file in memory is one block.
  std::span<const std::byte> from(std::size_t at) noexcept {
    if (source_ && at - held_at_ >= held_.size()) {
      held_at_ = at - (at % block_bytes);
      const std::span<std::byte> block = std::span(block_).first(std::min(block_bytes, size_ - held_at_));
      held_ = source_(held_at_, block) ? block : block.first(0);
    }
    return held_.subspan(std::min(at - held_at_, held_.size()));
  }

  Source source_;
  std::array<std::byte, block_bytes> block_{};
  std::span<const std::byte> held_;
  std::size_t held_at_ = 0;
  std::size_t size_ = header_bytes + checksum_bytes;  // All that a source is known to have, until the header is read.
};

}  // namespace loadcast::inline LOADCAST_ABI::detail
