#include "tool/tables.hpp"

#include <algorithm>
#include <cstdio>
#include <loadcast/evaluation/scores.hpp>
#include <loadcast/io/text_values.hpp>
#include <string>
#include <vector>

namespace tool {
namespace {

using namespace loadcast;
using Entry = io::ReportEntry<float>;
using Row = std::vector<std::string>;

struct LeadGroup {
  std::string label;
  Leads leads;
};

std::vector<LeadGroup> lead_groups(Duration step, std::size_t steps) {
  std::vector<LeadGroup> groups;
  std::size_t first = 0;
  for (const int hours : {0, 1, 2, 3, 6, 12, 24, 48, 72, 120, 168, 240, 360}) {
    const auto end = std::clamp<std::size_t>(static_cast<std::size_t>(std::chrono::hours(hours) / step), 1, steps);
    if (end > first) {
      groups.push_back({"to " + io::format_duration(step * static_cast<Slot>(end)), {first, end - first}});
      first = end;
    }
  }
  groups.push_back({"all", {}});
  return groups;
}

std::string fixed(const std::optional<double>& value, int decimals, double factor = 1, const char* unit = "") {
  std::array<char, 64> text{};
  std::snprintf(text.data(), text.size(), "%.*f%s", decimals, factor * value.value_or(0), unit);
  return value ? text.data() : "-";
}

std::string percent(const std::optional<double>& share, int decimals = 1) { return fixed(share, decimals, 100, "%"); }

/// The decimals that show four digits of `size`.
int decimals_for(double size) {
  return size > 0 ? std::clamp(3 - static_cast<int>(std::floor(std::log10(size))), 0, 12) : 0;
}

void print(std::FILE* out, const std::string& title, const std::vector<Row>& rows) {
  std::vector<int> widths(rows.front().size());
  for (const Row& row : rows) {
    for (std::size_t column = 0; column < row.size(); ++column) {
      widths[column] = std::max(widths[column], static_cast<int>(row[column].size()));
    }
  }
  std::fprintf(out, "\n%s\n", title.c_str());
  for (const Row& row : rows) {
    for (std::size_t column = 0; column < row.size(); ++column) {
      std::fprintf(out, "%*s", column == 0 ? -widths[0] : widths[column] + 2, row[column].c_str());
    }
    std::fprintf(out, "\n");
  }
}

Row score_heading(const char* first) {
  return {first, "MAE", "RMSE", "bias", "MAPE", "R2", "pinball", "in band", "naive MAE", "MAE/naive"};
}

Row score_row(const std::string& label, const Result<Scores>& scores, int decimals) {
  if (!scores) {
    return {label, "-"};
  }
  return {label,
          fixed(scores->mae, decimals),
          fixed(scores->rmse, decimals),
          fixed(scores->bias, decimals),
          scores->mape ? percent(scores->mape) : "undefined",
          scores->r2 ? fixed(scores->r2, 3) : "undefined",
          fixed(scores->pinball, decimals),
          percent(scores->coverage),
          fixed(scores->naive_mae, decimals),
          scores->naive_mae > 0 ? fixed(scores->mae / scores->naive_mae, 3) : "undefined"};
}

void print_members(std::FILE* out, const Entry& entry, const std::vector<LeadGroup>& groups,
                   const std::vector<Row>& own, int decimals) {
  const std::string name(entry.name);
  std::vector<Row> errors{{"member"}, {name}};
  for (std::size_t group = 0; group < groups.size(); ++group) {
    errors[0].push_back(groups[group].label);
    errors[1].push_back(own[group + 1][1]);
  }
  std::vector<Row> places{errors[0]};
  errors[0].emplace_back("awake");
  for (std::size_t member = 0; member < entry.backtest->members(); ++member) {
    errors.push_back({"  " + std::string(entry.members[member])});
    places.push_back(errors.back());
    MemberScores scores;
    for (const LeadGroup& group : groups) {
      scores = score_member(*entry.backtest, member, group.leads);
      errors.back().push_back(fixed(scores.mae, decimals));
      places.back().push_back(scores.mae ? percent(scores.first_places, 0) : "-");
    }
    errors.back().push_back(percent(scores.awake, 0));
  }
  print(out, name + " and its members: MAE by lead", errors);
  print(out, name + "'s members: share of first places by lead", places);
}

}  // namespace

void print_scores(std::FILE* out, std::span<const Entry> entries, const Grid& grid) {
  const Backtest<float>& first = *entries.front().backtest;
  const std::vector<LeadGroup> groups = lead_groups(grid.step(), first.steps());
  const int decimals = decimals_for(score(first).value_or({}).mae);
  std::fprintf(out, "%zu forecasts of %s, with origins from %s to %s\n", first.origins(),
               io::format_duration(grid.step() * static_cast<Slot>(first.steps())).c_str(),
               io::format_time(grid.start(first.origin(0))).c_str(),
               io::format_time(grid.start(first.origin(first.origins() - 1))).c_str());
  std::vector<Row> comparison{score_heading("method")};
  for (const Entry& entry : entries) {
    std::vector<Row> rows{score_heading("lead")};
    for (const LeadGroup& group : groups) {
      rows.push_back(score_row(group.label, score(*entry.backtest, group.leads), decimals));
    }
    print(out, std::string(entry.name) + ": errors by lead", rows);
    if (entry.backtest->members() > 0) {
      print_members(out, entry, groups, rows, decimals);
    }
    comparison.push_back(rows.back());
    comparison.back()[0] = entry.name;
  }
  if (entries.size() > 1) {
    print(out, "All leads, by method", comparison);
  }
}

}  // namespace tool
