#include <algorithm>
#include <loadcast/io/detail/text.hpp>
#include <loadcast/io/detail/vocabulary.hpp>
#include <utility>

#include "tool/containers/containers.hpp"

// Chooses among the tables of a file by reading each.
namespace tool::containers {
namespace {

using io::detail::fold, io::detail::mentions, io::detail::quote;
namespace words = io::detail::words;

struct Candidate {
  const Table* table = nullptr;
  io::Series series;
};
using Candidates = std::vector<Candidate>;

template <class Range, class TableOf>
std::string names_of(const Range& range, TableOf table_of) {
  constexpr std::size_t most = 24;  // More would not be read in a message.
  std::string names;
  for (std::size_t index = 0; index < std::min(range.size(), most); ++index) {
    names.append(index > 0 ? ", " : "").append(quote(table_of(range[index])->name));
  }
  return names + (range.size() > most ? " and more" : "");
}

std::string names_of(const Tables& tables) {
  return names_of(tables, [](const Table& table) { return &table; });
}

std::string names_of(const Candidates& candidates) {
  return names_of(candidates, [](const Candidate& each) { return each.table; });
}

io::Result<const Table*> find_table(const Tables& tables, const std::string& wanted) {
  const auto fits = [&](const Table& table, int looseness) {
    switch (looseness) {
      case 0:
        return table.name == wanted;
      case 1:
        return wanted == std::to_string(&table - tables.data() + 1);
      default:
        return !fold(wanted).empty() && fold(table.name).starts_with(fold(wanted));
    }
  };
  for (const int looseness : {0, 1, 2}) {
    const auto holds = [&](const Table& table) { return fits(table, looseness); };
    if (std::ranges::count_if(tables, holds) == 1) {
      return &*std::ranges::find_if(tables, holds);
    }
  }
  return io::detail::bad_input(
      {"ReadOptions::table ", quote(wanted), " fits no one table: choose among ", names_of(tables)});
}

bool has_no_load_by_name(const Table& table) {
  const std::string name = fold(table.name);
  return io::detail::names_another_thing(name, io::detail::unit_in_name(table.name)) || mentions(name, words::forecast);
}

/// Whether an error says that a table lacks what is looked for, and not that it may hold it in a way that needs help.
bool rules_out(const io::Error& error) {
  return error.code == loadcast::ErrorCode::not_enough_data ||
         error.message.find("fits no column") != std::string::npos;
}

/// Keeps those that `hold`, if any does.
template <class Holds>
void prefer(Candidates& candidates, Holds holds) {
  if (std::ranges::any_of(candidates, holds)) {
    std::erase_if(candidates, [&](const Candidate& each) { return !holds(each); });
  }
}

const Candidate& longest(const Candidates& candidates) {
  return *std::ranges::max_element(candidates, {}, [](const Candidate& each) { return each.table->rows; });
}

/// Leaves out the summaries: they have a longer step than another table, and fewer rows.
void drop_summaries(Candidates& candidates) {
  const Candidate& most = longest(candidates);
  prefer(candidates, [step = most.series.step, rows = most.table->rows](const Candidate& each) {
    return each.series.step <= step || each.table->rows == rows;
  });
}

/// Whether the tables have one header and follow each other in time, as sheets for each month do.
bool follow_each_other(Candidates& candidates) {
  std::ranges::sort(candidates, {}, [](const Candidate& each) { return each.series.times.front(); });
  return std::ranges::adjacent_find(candidates, [](const Candidate& first, const Candidate& second) {
           return first.table->header.empty() || first.table->header != second.table->header ||
                  first.series.times.back() > second.series.times.front();
         }) == candidates.end();
}

io::Result<io::Series> with_names(io::Result<io::Series> series, const std::string& names, const std::string& hint) {
  if (!series) {
    return io::Error{series.error().code, "in " + names + hint + ": " + series.error().message};
  }
  series->notes.insert(series->notes.begin(), "read from " + names + hint);
  return series;
}

io::Result<io::Series> read_together(const Candidates& candidates, Read read) {
  std::string all;
  for (const Candidate& each : candidates) {
    all += each.table->csv;
  }
  return with_names(read(all), names_of(candidates), ", one after the other");
}

/// The tables that can be read, and the likeliest of those that cannot.
struct Trial {
  Candidates candidates;
  const Table* failed = nullptr;
  io::Error failure;
  bool needs_help = false;  ///< That one may hold what is wanted.

  Trial(const Tables& tables, bool weather, Read read) {
    for (const Table& table : tables) {
      const bool excluded = table.hidden || (!weather && has_no_load_by_name(table));
      io::Result<io::Series> series =
          excluded ? io::detail::lacking({table.hidden ? "it is hidden" : "its name is not that of a measured load"})
                   : read(table.csv);
      if (series) {
        candidates.push_back({&table, std::move(*series)});
      } else if (const bool open = !rules_out(series.error());
                 failed == nullptr || std::pair(open, table.rows) > std::pair(needs_help, failed->rows)) {
        failed = &table;
        failure = series.error();
        needs_help = open;
      }
    }
  }

  /// Neither a summary nor the other months may stand in for a table that needs an option.
  bool settled() const {
    const auto longer = [&](const Candidate& each) { return each.table->rows > failed->rows; };
    const auto alike = [&](const Candidate& each) {
      return !failed->header.empty() && each.table->header == failed->header;
    };
    return needs_help ? std::ranges::any_of(candidates, longer) && std::ranges::none_of(candidates, alike)
                      : !candidates.empty();
  }
};

}  // namespace

io::Result<io::Series> read_best(const Tables& tables, const Wanted& wanted, Read read) {
  if (!wanted.table.empty() || tables.size() == 1) {
    const io::Result<const Table*> table = wanted.table.empty() ? tables.data() : find_table(tables, wanted.table);
    LOADCAST_TRY(table);
    return with_names(read((*table)->csv), quote((*table)->name), "");
  }
  const std::string hint = " (ReadOptions::table chooses among " + names_of(tables) + ")";
  Trial trial(tables, wanted.weather, read);
  if (!trial.settled()) {
    return with_names(trial.failure, quote(trial.failed->name), hint);
  }
  Candidates& candidates = trial.candidates;
  if (wanted.weather) {
    prefer(candidates, [table = longest(candidates).table](const Candidate& each) {
      return each.table == table || (!table->header.empty() && each.table->header == table->header);
    });
  } else {
    drop_summaries(candidates);
  }
  if (candidates.size() > 1 && (wanted.weather || follow_each_other(candidates))) {
    return read_together(candidates, read);
  }
  prefer(candidates, [](const Candidate& each) {
    const std::string name = fold(each.table->name);
    return mentions(name, words::load) && !mentions(name, words::generation);
  });
  if (candidates.size() > 1) {
    return io::detail::bad_input(
        {"the load could be in any of ", names_of(candidates), ": name one with ReadOptions::table"});
  }
  return with_names(std::move(candidates.front().series), quote(candidates.front().table->name), hint);
}

}  // namespace tool::containers
