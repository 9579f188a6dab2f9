#pragma once

#include <cstdio>
#include <loadcast/core/function_ref.hpp>
#include <loadcast/io/csv_writer.hpp>
#include <loadcast/io/owned_forecast.hpp>
#include <span>
#include <string>
#include <vector>

#include "tool/commands.hpp"

// What `forecast` and `backtest` write.
namespace tool {

/// The headings from `forecast` on. `actual` and `method` are the caller's.
void name_columns(io::CsvWriter& writer, std::span<const double> levels, const OutputArguments& wanted);

void name_totals(io::CsvWriter& writer, std::span<const double> levels, bool with_method);

/// The rows `sum` and `peak`. An empty `method` gets no cell.
void write_totals(io::CsvWriter& writer, loadcast::Instant origin, const loadcast::Totals<float>& totals,
                  const loadcast::Totals<float>& actual, std::string_view method);

/// The text is made in memory first, so that a failure leaves the old file whole.
io::Status write_table(const std::string& path, loadcast::FunctionRef<void(io::CsvWriter&)> write);

/// An energy unit tells that --step is to add the file's values up, unless --kind says otherwise.
JobArguments with_unit(JobArguments job, const std::string& unit);

/// Checks what needs no file, and gives the levels to forecast.
io::Result<std::vector<double>> levels_for_format(const ModelArguments& arguments);

/// The one unit that --unit, the file and the model agree on. It may be empty only where the format does without.
io::Result<std::string> unit_for_format(const ModelArguments& arguments, const Job& job);

/// Prints the forecast, and writes its totals if they are wanted.
io::Status print_forecast(const ModelArguments& arguments, const loadcast::Site& site, const std::string& unit,
                          const io::OwnedForecast<float>& forecast);

}  // namespace tool
