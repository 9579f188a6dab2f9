#pragma once

#include <loadcast/io/series.hpp>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "tool/engine.hpp"
#include "tool/read_command.hpp"

namespace tool {

/// The options of every command that forecasts. Empty ones were not given.
struct JobArguments {
  ReadArguments read;
  std::string method;
  std::string horizon;
  std::string holidays;
  std::string holiday_file;
  std::string weekend;
  std::string config;
  std::string weights;
  std::optional<double> latitude;
  std::optional<double> longitude;
  std::optional<double> lower_bound;
  std::optional<double> upper_bound;
};

/// A file as read, and a new forecaster of its site for each method asked for.
struct Job {
  io::Series series;
  std::vector<std::unique_ptr<Engine>> engines;
  std::string trained_unit;  ///< That of the model file, if the job goes on from one.
};

io::Result<Job> prepare_job(const JobArguments& arguments, bool several_methods = false);

/// Gives the weights file at `path`, if one is named, to those of the job's forecasters that are pretrained.
io::Status give_weights(const Job& job, const std::string& path);

/// A weights file's checksum, as the trainer prints it.
std::string weights_name(std::uint32_t id);

io::Result<const MethodEntry*> find_method(const std::string& name);
std::vector<std::string> method_names();
std::string default_method();

/// Names the options for meter faults, which all methods share.
void name_cleaning(Settings& settings, loadcast::CleaningOptions& options);

/// Ascending levels from "0.1,0.5,0.9", or none from "none".
io::Result<std::vector<double>> parse_levels(const std::string& text);

/// The result, with the option's name before the message of a failure.
template <class T>
io::Result<T> of_option(const std::string& option, io::Result<T> result) {
  return result ? std::move(result) : io::Result<T>(usage_error(option + ": " + result.error().message));
}

std::vector<std::string> channel_names(const loadcast::WeatherChannels& channels);

/// Tells on standard error what a forecaster dropped, beyond what `before` had counted.
void remark_on(const loadcast::Findings& findings, const loadcast::Findings& before = {});

}  // namespace tool
