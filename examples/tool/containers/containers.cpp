#include "tool/containers/containers.hpp"

#include <zip.h>

#include <algorithm>
#include <cstdint>
#include <loadcast/io/detail/decode.hpp>
#include <loadcast/io/detail/text.hpp>
#include <memory>
#include <utility>

namespace tool::containers {
namespace {

using io::detail::bad_input, io::detail::quote, io::detail::say;

std::string mebibytes(std::size_t bytes) { return say({bytes >> 20U, " MiB"}); }

class Zip {
 public:
  io::Status open(std::string_view bytes) {
    zip_source_t* const source = zip_source_buffer_create(bytes.data(), bytes.size(), 0, nullptr);
    archive_.reset(source == nullptr ? nullptr : zip_open_from_source(source, ZIP_RDONLY, nullptr));
    if (!archive_) {
      zip_source_free(source);
      return bad_input({"this workbook or zip archive is damaged or cut short: download it again"});
    }
    zip_uint64_t room = Limits::unpacked_bytes;
    for (zip_uint64_t index = 0; std::cmp_less(index, zip_get_num_entries(archive_.get(), 0)); ++index) {
      zip_stat_t entry{};
      if (zip_stat_index(archive_.get(), index, 0, &entry) != 0 || entry.name == nullptr) {
        continue;
      }
      if (entry.size > room) {
        return too_large();
      }
      room -= entry.size;
      if (const std::string_view name = entry.name; !name.ends_with('/') && !name.starts_with("__MACOSX/")) {
        names_.emplace_back(name);
      }
    }
    return {};
  }

  const std::vector<std::string>& names() const { return names_; }

  io::Status read(const std::string& name, Take take) {
    const zip_int64_t index = zip_name_locate(archive_.get(), name.c_str(), ZIP_FL_NOCASE);
    if (index < 0) {
      return io::Error{loadcast::ErrorCode::not_found, "the workbook lacks its part " + quote(name)};
    }
    const std::unique_ptr<zip_file_t, int (*)(zip_file_t*)> file(
        zip_fopen_index(archive_.get(), static_cast<zip_uint64_t>(index), 0), zip_fclose);
    constexpr std::size_t block_bytes = 1U << 16U;
    std::string block(block_bytes, '\0');
    while (true) {
      const zip_int64_t size = file ? zip_fread(file.get(), block.data(), block.size()) : -1;
      if (size <= 0) {
        return size == 0 ? io::Status{}
                         : bad_input({"cannot unpack ", quote(name), ": ",
                                      file ? zip_file_strerror(file.get()) : zip_strerror(archive_.get())});
      }
      unpacked_ += static_cast<std::size_t>(size);  // The sizes that an archive states may be false.
      if (unpacked_ > Limits::unpacked_bytes) {
        return too_large();
      }
      LOADCAST_TRY(take({block.data(), static_cast<std::size_t>(size)}));
    }
  }

 private:
  static io::Error too_large() { return past_limit(mebibytes(Limits::unpacked_bytes) + " unpacked"); }

  std::unique_ptr<zip_t, void (*)(zip_t*)> archive_{nullptr, zip_discard};
  std::vector<std::string> names_;
  std::size_t unpacked_ = 0;
};

enum class Kind : std::uint8_t { other, zip, json, green_button };

Kind kind_of(std::string_view bytes) {
  if (bytes.starts_with("PK\x03\x04")) {
    return Kind::zip;
  }
  constexpr std::size_t head_bytes = 1U << 14U;  // Past the licence that opens some feeds.
  constexpr std::string_view blanks = " \t\r\n";
  std::string storage;
  io::detail::Notes ignored;
  const std::string_view head = io::detail::as_utf8(bytes.substr(0, head_bytes), storage, ignored);
  const std::size_t first = head.find_first_not_of(blanks);
  const std::size_t second = head.find_first_not_of(blanks, first + 1);
  const auto has = [](std::string_view text, std::string_view part) { return text.find(part) != std::string::npos; };
  if (first == std::string::npos || second == std::string::npos) {
    return Kind::other;
  }
  if ((head[first] == '{' || head[first] == '[') && has("{[\"]}", head.substr(second, 1))) {
    return Kind::json;
  }
  return head[first] == '<' && (has(head, "naesb.org/espi") || has(head, "IntervalBlock") || has(head, "UsagePoint"))
             ? Kind::green_button
             : Kind::other;
}

io::Result<Tables> zip_tables(std::string_view bytes);

io::Result<Tables> tables_of(std::string_view bytes, bool in_zip) {
  const Kind kind = kind_of(bytes);
  if (kind == Kind::other) {
    return Tables{};
  }
  if (bytes.size() > Limits::file_bytes) {
    return past_limit(mebibytes(Limits::file_bytes) + " for a workbook, a zip archive, JSON or XML");
  }
  if (kind == Kind::zip) {
    return in_zip ? bad_input({"this zip archive holds a workbook or another archive: unpack it first"})
                  : zip_tables(bytes);
  }
  std::string storage;
  io::detail::Notes ignored;
  const std::string_view text = io::detail::as_utf8(bytes, storage, ignored);
  return kind == Kind::json ? json_tables(text) : green_button_tables(text);
}

/// A workbook, or the one file that a portal has zipped.
io::Result<Tables> zip_tables(std::string_view bytes) {
  Zip zip;
  LOADCAST_TRY(zip.open(bytes));
  if (std::ranges::count(zip.names(), "_rels/.rels") + std::ranges::count(zip.names(), "xl/workbook.xml") > 0) {
    return workbook_tables([&](const std::string& name, Take take) { return zip.read(name, take); });
  }
  if (zip.names().size() != 1) {
    return bad_input({"this zip archive is no .xlsx workbook, and holds ", zip.names().size(),
                      " files: unpack it, or save it as .xlsx or CSV"});
  }
  Tables plain{{.name = zip.names().front()}};
  LOADCAST_TRY(zip.read(plain[0].name, [&](std::string_view block) {
    plain[0].csv += block;
    return io::Status{};
  }));
  io::Result<Tables> inner = tables_of(plain[0].csv, true);
  return inner && inner->empty() ? std::move(plain) : std::move(inner);
}

}  // namespace

io::Result<Tables> unpack(std::string_view bytes) { return tables_of(bytes, false); }

io::Error past_limit(const std::string& what) {
  return bad_input({"the file passes the limit of ", what, ": export less, or export it as CSV"});
}

void put_cell(std::string& row, std::string_view cell) {
  const bool quoted = cell.find_first_of(",;|\"{[<") != std::string_view::npos;
  row += quoted ? "\"" : "";
  for (const char letter : cell) {
    row.append(letter == '"' ? 2 : 1, io::detail::is_control(letter) ? ' ' : letter);
  }
  row += quoted ? "\"," : ",";
}

io::Status TextBudget::add_row(Table& table, std::string& row) {
  if (row.ends_with(',')) {
    row.pop_back();
  }
  bytes_ += row.size() + 1;
  if (bytes_ > Limits::unpacked_bytes) {
    return past_limit(mebibytes(Limits::unpacked_bytes) + " of text in its tables");
  }
  table.csv.append(row).push_back('\n');
  ++table.rows;
  row.clear();
  return {};
}

}  // namespace tool::containers
