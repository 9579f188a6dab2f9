#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <loadcast/io/detail/text.hpp>
#include <loadcast/io/error.hpp>
#include <string>
#include <string_view>

// From a file's bytes to UTF-8 text.
namespace loadcast::inline LOADCAST_ABI::io::detail {

inline constexpr char32_t replacement_character = 0xfffd;

/// Appends a character, with typographic spaces, dashes and full-width forms as their plain selves.
inline void append_plain(std::string& text, char32_t code) {
  if (code == 0 || code == 0x1a || code == 0xfeff || (code >= 0x200b && code <= 0x200f)) {
    return;  // Padding, the end-of-file mark of DOS, and marks without width.
  }
  if (code == 0x85 || code == 0x2028 || code == 0x2029) {
    code = '\n';
  } else if ((code >= 0x80 && code <= 0xa0) || (code >= 0x2000 && code <= 0x200a) || code == 0x202f || code == 0x3000) {
    code = ' ';
  } else if (code == 0x2212 || (code >= 0x2010 && code <= 0x2014)) {
    code = '-';
  } else if (code == 0x2019) {
    code = '\'';
  } else if (code >= 0xff03 && code <= 0xff5a && code != 0xff0c && code != 0xff1b) {  // Not quotes or separators.
    code -= 0xfee0;
  } else if (code > 0x10ffff || (code >= 0xd800 && code <= 0xdfff)) {
    code = replacement_character;
  }
  if (code < 0x80) {
    text += static_cast<char>(code);
    return;
  }
  const unsigned tail = code < 0x800 ? 1 : (code < 0x10000 ? 2 : 3);
  text += static_cast<char>((0xff80U >> tail) | (code >> (6 * tail)));
  for (unsigned index = tail; index-- > 0;) {
    text += static_cast<char>(0x80U | ((code >> (6 * index)) & 0x3fU));
  }
}

/// UTF-16 or UTF-32, by the `width` of a unit.
inline std::string decode_wide(std::string_view bytes, std::size_t width, bool big_endian) {
  const auto unit = [&](std::size_t at) {
    char32_t code = 0;
    for (std::size_t index = 0; index < width && at + width <= bytes.size(); ++index) {
      code = (code << 8U) | static_cast<unsigned char>(bytes[at + (big_endian ? index : width - 1 - index)]);
    }
    return code;
  };
  std::string text;
  text.reserve(bytes.size() / width);
  for (std::size_t at = 0; at + width <= bytes.size(); at += width) {
    char32_t code = unit(at);
    if (code >> 10U == 0x36 && unit(at + width) >> 10U == 0x37) {
      at += width;
      code = 0x10000 + ((code & 0x3ffU) << 10U) + (unit(at) & 0x3ffU);
    }
    append_plain(text, code);
  }
  return text;
}

/// How many bytes at the start are ASCII that `append_plain` would keep.
inline std::size_t plain_length(std::string_view bytes) noexcept {
  std::size_t size = 0;
  for (; size + 8 <= bytes.size(); size += 8) {
    const std::uint64_t word = word_at(&bytes[size]);
    if ((((word - each_byte) | ((word ^ (0x1aU * each_byte)) - each_byte) | word) & (0x80U * each_byte)) != 0) {
      break;
    }
  }
  while (size < bytes.size() && is_ascii(bytes[size]) && bytes[size] != '\0' && bytes[size] != '\x1a') {
    ++size;
  }
  return size;
}

/// UTF-8, in which each byte that is not valid counts as Windows-1252: files pasted together mix the two.
inline std::string decode_narrow(std::string_view bytes, Notes& notes) {
  constexpr std::u16string_view from_0x80 =
      u"\u20ac \u201a\u0192\u201e\u2026\u2020\u2021\u02c6\u2030\u0160\u2039\u0152 \u017d "
      u" \u2018\u2019\u201c\u201d\u2022\u2013\u2014\u02dc\u2122\u0161\u203a\u0153 \u017e\u0178";
  std::string text;
  text.reserve(bytes.size());
  bool legacy = false;
  while (!bytes.empty()) {
    if (const std::size_t plain = plain_length(bytes); plain > 0) {
      text.append(bytes.substr(0, plain));
      bytes.remove_prefix(plain);
      continue;
    }
    const char32_t lead = static_cast<unsigned char>(bytes.front());
    const std::size_t tail = lead < 0xc2 || lead > 0xf4 ? 0 : (lead < 0xe0 ? 1 : (lead < 0xf0 ? 2 : 3));
    char32_t code = lead & (0x3fU >> tail);
    std::size_t size = 1;
    for (; size <= tail && size < bytes.size() && is_continuation(bytes[size]); ++size) {
      code = (code << 6U) | (static_cast<unsigned char>(bytes[size]) & 0x3fU);
    }
    if (tail == 0 || size <= tail || code < (tail == 1 ? 0x80U : 0x800U)) {
      legacy = legacy || lead >= 0x80;
      code = lead >= 0x80 && lead < 0xa0 ? char32_t{from_0x80[lead - 0x80]} : lead;
      size = 1;
    }
    append_plain(text, code);
    bytes.remove_prefix(size);
  }
  if (legacy) {
    notes.emplace_back("the file is not UTF-8, and was read as Windows-1252");
  }
  return text;
}

inline Status refuse_known_binary(std::string_view bytes) {
  if (bytes.starts_with("PK\x03\x04") || bytes.starts_with("\xd0\xcf\x11\xe0")) {
    return bad_input({"this is a spreadsheet workbook or a zip archive, not text: open it and save it as CSV"});
  }
  if (bytes.starts_with("\x1f\x8b") || bytes.starts_with("\xfd\x37zXZ") || bytes.starts_with("\x28\xb5\x2f\xfd")) {
    return bad_input({"this file is compressed: unpack it first"});
  }
  return {};
}

inline Status refuse_other_formats(std::string_view text) {
  const std::size_t start = text.find_first_not_of(" \t\r\n");
  if (start == std::string_view::npos) {
    return Error{ErrorCode::not_enough_data, "the file is empty"};
  }
  constexpr std::size_t sample_bytes = 4096;     // Enough to pass any binary format's header.
  constexpr std::size_t bytes_per_control = 50;  // Random bytes have one in ten, and text next to none.
  const std::string_view head = text.substr(start, sample_bytes);
  const auto odd = std::count_if(head.begin(), head.end(),
                                 [](char byte) { return is_control(byte) && (byte < '\t' || byte > '\r'); });
  if (static_cast<std::size_t>(odd) > head.size() / bytes_per_control || head.starts_with("%PDF")) {
    return bad_input({"this file is not text: export the data as CSV"});
  }
  if (head.starts_with('<') && mentions(fold(head.substr(0, 12)), "xml html doctype table workbook")) {
    return bad_input({"this is XML or HTML, as some workbooks are: open it in a spreadsheet and save it as CSV"});
  }
  if (head.starts_with('{') || (head.starts_with('[') && head.substr(1, 8).find_first_of("{[") != std::string::npos)) {
    return bad_input({"this is JSON: export the data as CSV"});
  }
  return {};
}

/// The text in `bytes`: a view of them where they are plain ASCII, and of `storage` otherwise.
inline std::string_view as_utf8(std::string_view bytes, std::string& storage, Notes& notes) {
  using namespace std::string_view_literals;
  // Without a byte-order mark, UTF-16 shows as a zero in every other byte.
  const auto zeros_from = [&](std::size_t first) {
    std::size_t zeros = 0;
    constexpr std::size_t sample_bytes = 512;  // A few lines.
    const std::size_t size = std::min(bytes.size(), sample_bytes);
    for (std::size_t at = first; at < size; at += 2) {
      zeros += bytes[at] == '\0' ? 1U : 0U;
    }
    return zeros > size / 4;
  };
  if (bytes.starts_with("\xff\xfe\0\0"sv) || bytes.starts_with("\0\0\xfe\xff"sv)) {
    bytes = storage = decode_wide(bytes, 4, bytes.front() == '\0');
  } else if (bytes.starts_with("\xff\xfe") || bytes.starts_with("\xfe\xff")) {
    bytes = storage = decode_wide(bytes, 2, bytes.front() == '\xfe');
  } else if (zeros_from(0) != zeros_from(1)) {
    bytes = storage = decode_wide(bytes, 2, zeros_from(0));
  } else if (plain_length(bytes) < bytes.size()) {
    bytes = storage = decode_narrow(bytes, notes);
  }
  return bytes;
}

/// The same, unless the bytes are no table of text.
inline Result<std::string_view> decode(std::string_view bytes, std::string& storage, Notes& notes) {
  LOADCAST_TRY(refuse_known_binary(bytes));
  bytes = as_utf8(bytes, storage, notes);
  LOADCAST_TRY(refuse_other_formats(bytes));
  return bytes;
}

}  // namespace loadcast::inline LOADCAST_ABI::io::detail
