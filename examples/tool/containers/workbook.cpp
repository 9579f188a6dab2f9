#include <algorithm>
#include <loadcast/io/detail/number_cell.hpp>
#include <loadcast/io/read_options.hpp>
#include <map>
#include <string>
#include <utility>
#include <vector>

#include "tool/containers/cell_format.hpp"
#include "tool/containers/containers.hpp"
#include "tool/containers/xml.hpp"

// Office Open XML (ECMA-376): each sheet becomes a table whose lines have the numbers of its rows.
namespace tool::containers {
namespace {

io::Status walk_part(Package package, const std::string& name, XmlWalk::Handler at_start, XmlWalk::Handler at_end) {
  XmlWalk walk(at_start, at_end);
  LOADCAST_TRY(package(name, [&](std::string_view block) { return walk.feed(block, false); }));
  return walk.feed({}, true);
}

io::Status walk_starts(Package package, const std::string& name, XmlWalk::Handler at_start) {
  return walk_part(package, name, at_start, [](const XmlWalk&) { return io::Status{}; });
}

std::size_t index_in(std::string_view text) {
  constexpr std::int64_t largest = 1 << 30;  // Past any list, and within a size_t.
  return static_cast<std::size_t>(std::min(io::detail::parse_whole(text).value_or(0), largest));
}

/// Text, but for the hints on how to say it.
bool is_cell_text(const XmlWalk& xml) { return xml.name() == "t" && xml.name(1) != "rPh"; }

/// The other parts that a part refers to.
struct Relations {
  std::map<std::string, std::string> by_id;
  std::map<std::string, std::string> by_type;

  io::Status read(Package package, const std::string& part) {
    const std::string folder = part.substr(0, part.rfind('/') + 1);
    return walk_starts(package, folder + "_rels/" + part.substr(folder.size()) + ".rels", [&](const XmlWalk& xml) {
      const std::string_view type = xml.attribute("Type");
      const std::string target(xml.attribute("Target"));
      const std::string path = target.starts_with('/') ? target.substr(1) : folder + target;
      by_id[std::string(xml.attribute("Id"))] = by_type[std::string(type.substr(type.rfind('/') + 1))] = path;
      return by_id.size() > 2 * Limits::tables ? past_limit(std::to_string(Limits::tables) + " sheets") : io::Status{};
    });
  }
};

/// What the sheets share.
struct Shared {
  std::string letters;               ///< Of all shared strings,
  std::vector<std::size_t> ends{0};  ///< and where each ends.
  std::vector<CellFormat> styles;
  bool from_1904 = false;
  TextBudget budget;

  io::Status read_strings(Package package, const std::string& part) {
    const auto at_end = [&](const XmlWalk& xml) {
      if (is_cell_text(xml)) {
        letters += xml.text();
      } else if (xml.name() == "si") {
        ends.push_back(letters.size());
      }
      return ends.size() > Limits::values ? past_limit(std::to_string(Limits::values) + " texts") : io::Status{};
    };
    return walk_part(package, part, [](const XmlWalk&) { return io::Status{}; }, at_end);
  }

  io::Status read_styles(Package package, const std::string& part) {
    constexpr std::size_t most_styles = 1U << 17U;  // Twice what Excel allows.
    std::map<std::size_t, CellFormat> own;
    return walk_starts(package, part, [&](const XmlWalk& xml) {
      const std::size_t number = index_in(xml.attribute("numFmtId"));
      if (xml.name(1) == "numFmts") {
        own[number] = CellFormat(xml.attribute("formatCode"));
      } else if (xml.name(1) == "cellXfs") {
        styles.push_back(own.contains(number) ? own[number] : CellFormat::built_in(static_cast<std::int64_t>(number)));
      }
      return own.size() + styles.size() > most_styles ? past_limit(std::to_string(most_styles) + " styles")
                                                      : io::Status{};
    });
  }
};

class Sheet {
 public:
  Sheet(Shared& shared, Table& table) : shared_(shared), table_(table) {}

  io::Status start(const XmlWalk& xml) {
    if (xml.name() == "row") {
      constexpr std::size_t most_rows = 1U << 20U;  // Excel's own limit.
      const std::size_t number = std::max(index_in(xml.attribute("r")), line_ + 1);
      if (number > most_rows) {
        return past_limit(std::to_string(most_rows) + " rows in a sheet");
      }
      skipped_ += number - line_ - 1;
      line_ = number;
      column_ = written_ = filled_ = 0;
      row_.clear();
    } else if (xml.name() == "c") {
      column_ = std::max(column_number(xml.attribute("r")), column_ + 1);
      type_ = xml.attribute("t");
      style_ = index_in(xml.attribute("s"));
      value_.clear();
    }
    return {};
  }

  io::Status end(const XmlWalk& xml) {
    if (xml.name() == "v" || is_cell_text(xml)) {
      value_ += xml.text();
    } else if (xml.name() == "c" && !value_.empty()) {
      return end_cell();
    } else if (xml.name() == "row") {
      return end_row();
    }
    return {};
  }

 private:
  /// 28 for "AB7".
  static std::size_t column_number(std::string_view reference) {
    std::size_t number = 0;
    for (const char letter : reference.substr(0, 3)) {
      number = letter >= 'A' && letter <= 'Z' ? (26 * number) + static_cast<std::size_t>(letter - 'A' + 1) : number;
    }
    return number;
  }

  io::Status end_cell() {
    if (column_ > io::ReadLimits::columns || row_.size() > io::ReadLimits::line_bytes) {
      return past_limit(std::to_string(io::ReadLimits::columns) + " columns or 1 MiB in a row");
    }
    if (type_ == "s") {
      const std::size_t index = index_in(value_);
      if (index + 1 >= shared_.ends.size()) {
        return io::detail::bad_input({"row ", line_, " refers to a text that the workbook lacks: save it again"});
      }
      value_.assign(shared_.letters, shared_.ends[index], shared_.ends[index + 1] - shared_.ends[index]);
    } else if ((type_.empty() || type_ == "n") && style_ < shared_.styles.size()) {
      value_ = shared_.styles[style_].text(value_, shared_.from_1904);
    }
    row_.append(column_ - std::min(written_ + 1, column_), ',');
    put_cell(row_, value_);
    value_.clear();
    written_ = column_;
    ++filled_;
    return {};
  }

  io::Status end_row() {
    if (row_.empty()) {
      ++skipped_;
      return {};
    }
    if (filled_ > widest_) {
      widest_ = filled_;
      table_.header = row_;
    }
    row_.insert(0, std::exchange(skipped_, 0), '\n');
    return shared_.budget.add_row(table_, row_);
  }

  Shared& shared_;
  Table& table_;
  std::string row_;
  std::size_t line_ = 0;
  std::size_t skipped_ = 0;  // Empty rows above this one.
  std::size_t column_ = 0;
  std::size_t written_ = 0;  // The last column in `row_`,
  std::size_t filled_ = 0;   // and how many are not empty.
  std::size_t widest_ = 0;
  std::string type_;
  std::size_t style_ = 0;
  std::string value_;
};

}  // namespace

io::Result<Tables> workbook_tables(Package package) {
  Relations root;
  if (const io::Status read = root.read(package, ""); !read && read.error().code != loadcast::ErrorCode::not_found) {
    return read.error();
  }
  const std::string book = root.by_type.try_emplace("officeDocument", "xl/workbook.xml").first->second;
  if (!book.ends_with("workbook.xml")) {
    return io::detail::bad_input({"this Office file is no .xlsx workbook: save it as one, or as CSV"});
  }
  Relations parts;
  LOADCAST_TRY(parts.read(package, book));
  Shared shared;
  Tables tables;
  std::vector<std::string> paths;
  LOADCAST_TRY(walk_starts(package, book, [&](const XmlWalk& xml) {
    if (xml.name() == "workbookPr" && xml.name(1) == "workbook") {
      shared.from_1904 = io::detail::is_one_of(xml.attribute("date1904"), "1 true");
    } else if (xml.name() == "sheet") {
      tables.push_back(
          {.name = std::string(xml.attribute("name")), .hidden = xml.attribute("state").ends_with("idden")});
      paths.push_back(parts.by_id[std::string(xml.attribute("id"))]);
    }
    return tables.size() > Limits::tables ? past_limit(std::to_string(Limits::tables) + " sheets") : io::Status{};
  }));
  if (parts.by_type.contains("sharedStrings")) {
    LOADCAST_TRY(shared.read_strings(package, parts.by_type["sharedStrings"]));
  }
  if (parts.by_type.contains("styles")) {
    LOADCAST_TRY(shared.read_styles(package, parts.by_type["styles"]));
  }
  for (std::size_t index = 0; index < tables.size(); ++index) {
    Sheet sheet(shared, tables[index]);
    LOADCAST_TRY(walk_part(
        package, paths[index], [&](const XmlWalk& xml) { return sheet.start(xml); },
        [&](const XmlWalk& xml) { return sheet.end(xml); }));
  }
  if (tables.empty()) {
    return io::detail::lacking({"the workbook has no sheet"});
  }
  return tables;
}

}  // namespace tool::containers
