#pragma once

#include <benchmark/benchmark.h>

#include <cstddef>
#include <functional>
#include <loadcast/core/view.hpp>
#include <map>
#include <span>
#include <string>
#include <vector>

// What all benchmarks share. All times are the process's CPU time, in seconds.
namespace bench {

/// Declare one at namespace scope for each part. `name` is "FOLDER/PART", by which benchmarks/run selects it.
struct Part {
  Part(const std::string& name, std::function<void()> run);
};

// Timing

/// The time of one iteration of `loop`, by Google Benchmark: the best of five runs, since disturbances only add.
double seconds_per_iteration(const std::function<void(benchmark::State&)>& loop);

/// The time of one `call(index)`. The index counts up, so that each call can take other rows.
template <class Call>
double seconds_per_call(const Call& call) {
  std::size_t index = 0;
  return seconds_per_iteration([&](benchmark::State& state) {
    for ([[maybe_unused]] auto iteration : state) {
      auto result = call(index++);
      benchmark::DoNotOptimize(result);
    }
  });
}

/// The time of one run of long work, such as a fit, with that of the programs that it starts.
double seconds_once(const std::function<void()>& work);

// Reporting

/// Prints `name ours peer ratio target` for two times. In a native build a ratio under the target fails the run.
/// A peer that is not the fastest has no target.
void ratio(const std::string& name, double ours, double peer, double target = 0);

/// Prints a measurement that has no peer, on a line that starts with #.
void figure(const std::string& name, double value, const std::string& unit);

/// Fails the run, with this message, unless `holds`.
void require(bool holds, const std::string& message);

/// Prints both test errors, and fails the run if ours is over 2 % above the peer's.
void require_error_near(const std::string& name, double ours, double peer);

/// Fails the run unless the outputs differ by at most `tolerance`.
void require_agreement(const std::string& name, std::span<const float> ours, std::span<const float> peer,
                       double tolerance);

// Data

/// Rows of the shared table, which support/table.py describes. Features and target are standardised.
struct Table {
  static constexpr std::size_t cols = 32;
  std::vector<float> values;
  std::vector<float> y;

  std::size_t rows() const { return y.size(); }
  loadcast::MatrixView<const float> x() const { return {values.data(), rows(), cols}; }

  /// The `index`th run of `count` rows, going round the table.
  loadcast::MatrixView<const float> batch(std::size_t index, std::size_t count) const {
    return x().slice(index % (rows() / count) * count, count);
  }
};

/// At most 350,000 rows.
Table training_rows(std::size_t rows);

/// 9,600 rows, later than all training rows.
const Table& test_rows();

/// The root mean square error of predictions for `test_rows()`.
double test_error(std::span<const float> predictions);

template <class Model>
std::vector<float> test_predictions(const Model& model) {
  std::vector<float> out(test_rows().rows());
  require(model.predict(test_rows().x(), std::span(out)).has_value(), "a prediction failed");
  return out;
}

// Peers

/// A file in the folder that is kept between runs, for peers' models and compiled code.
std::string work_path(const std::string& name);

/// A path inside the checkout.
std::string source_path(const std::string& relative);

/// A variable that benchmarks/run sets: LOADCAST_DATA, LOADCAST_PYTHON, LOADCAST_WORK or LOADCAST_ISA.
std::string setting(const char* name);

/// Runs a program and returns its standard output. If it fails, so does this one.
std::string output_of(const std::vector<std::string>& command);

/// Runs a script in benchmarks/, which can `import table`, and returns the lines `name number` that it prints.
std::map<std::string, double> python(const std::string& script, const std::vector<std::string>& arguments = {});

/// The address of a symbol in a shared library. If there is none, this program fails.
void* symbol(const std::string& library, const char* name);

std::vector<float> read_floats(const std::string& path);

// The machine

/// What one core does at best with this build's instructions, measured on first use.
struct Peak {
  double flops = 0;     ///< Float operations a second, counting a multiply-add as two.
  double l1_bytes = 0;  ///< Bytes read a second from 16 KiB.
  double l2_bytes = 0;  ///< Bytes read a second from 384 KiB.
  double l3_bytes = 0;  ///< Bytes read a second from 8 MiB.
};
const Peak& peak();

}  // namespace bench
