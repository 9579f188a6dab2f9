#pragma once

#include "engine.hpp"

namespace binding {

/// Columns by name. Times are seconds since 1970, and what is missing is NaN.
/// Data has "time", and any of "load", the weather channels and "input0" to "input7".
using Table = std::map<std::string, std::vector<double>>;

/// Seconds since 1970.
using Time = std::int64_t;
inline Instant at(Time time) { return Instant(loadcast::Duration(time)); }

/// Replays the rows after the newest reading. Returns why a refit failed, if one did.
std::string learn(Engine& engine, const Table& data, bool refit, loadcast::Progress progress);

/// Gives the weather and inputs of all rows.
void expect(Engine& engine, const Table& data);

struct Question {
  std::optional<Time> origin;  ///< By default, the interval after the newest reading's.
  std::vector<double> levels;
  std::optional<double> limit;
  std::size_t paths = 0;
  std::uint64_t seed = 0;
  bool totals = false;
  std::optional<Time> start;  ///< Of the totals.
  std::optional<Time> end;
};

/// Takes from `future` the weather and inputs that the forecast can use.
Table forecast(Engine& engine, const Table& future, const Question& question);

/// Its tables "forecasts", "totals", "scores" and "summary". The first row of scores is over all leads.
/// Of the question it reads the levels, the start and the end.
std::map<std::string, Table> backtest(Engine& engine, const Table& data, const Question& question, Time every,
                                      loadcast::Progress progress);

Table accuracy(const Engine& engine, std::optional<Time> ahead);

/// For each kind of fault that was found: its name, count, latest time and description.
std::vector<std::tuple<std::string_view, std::uint64_t, Time, std::string_view>> findings(const Engine& engine);

}  // namespace binding
