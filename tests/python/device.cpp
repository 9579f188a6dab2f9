// A device's side of the Python package's files: device FILE. It answers what comes on standard input.
#include <array>
#include <cstdio>
#include <iostream>
#include <loadcast/ensembles/rolling_weighted_ensemble.hpp>
#include <loadcast/forecaster.hpp>
#include <loadcast/io/files.hpp>
#include <loadcast/methods/tiny.hpp>
#include <loadcast/models/frozen.hpp>
#include <loadcast/models/gradient_boosting.hpp>
#include <loadcast/models/linear.hpp>
#include <loadcast/models/mlp.hpp>
#include <loadcast/models/svr.hpp>
#include <loadcast/models/tree_ensemble.hpp>
#include <string>
#include <vector>

namespace {

using namespace loadcast;

double read_number() {
  std::string word;
  std::cin >> word;
  return std::stod(word);
}

Instant read_time() { return Instant(Duration(static_cast<std::int64_t>(read_number()))); }

/// The input is the buffer's size, then lines of `weather TIME CELSIUS`, `load TIME VALUE` and `forecast TIME`.
/// In the end it saves over its file.
template <class Method>
Status run_forecaster(std::span<const std::byte> file, const std::string& path) {
  std::vector<std::byte> buffer(static_cast<std::size_t>(read_number()));
  auto forecaster = Forecaster<float, Method>::load(file, std::span(buffer));
  LOADCAST_TRY(forecaster);
  for (std::string word; std::cin >> word;) {
    const Instant time = read_time();
    if (word == "weather") {
      LOADCAST_TRY(forecaster->expect(time, {.temperature = static_cast<float>(read_number())}));
    } else if (word == "load") {
      LOADCAST_TRY(forecaster->observe(time, read_number()));
    } else {
      std::vector<float> values(forecaster->site().horizon_steps());
      std::vector<float> means = values;
      std::vector<float> highs = values;
      const std::array levels{0.9};
      LOADCAST_TRY(
          forecaster->forecast(time, {.values = values, .levels = levels, .quantiles = highs, .means = means}));
      for (std::size_t row = 0; row < values.size(); ++row) {
        std::printf("%.17g %.17g %.17g\n", double{values[row]}, double{means[row]}, double{highs[row]});
      }
    }
  }
  return io::save_file(*forecaster, path) ? Status{} : Error{ErrorCode::io_failure, "cannot save"};
}

/// The input is a count, and as many rows. It prints the model's predictions, before and after it has been in the fit
/// of an ensemble on other targets.
template <class Model>
Status run_model(std::span<const std::byte> file) {
  auto model = load<Model>(file);
  LOADCAST_TRY(model);
  const auto rows = static_cast<std::size_t>(read_number());
  std::vector<float> cells(rows * model->inputs());
  std::ranges::generate(cells, [] { return static_cast<float>(read_number()); });
  const MatrixView<const float> x(cells.data(), rows, model->inputs());
  std::vector<float> before(rows);
  LOADCAST_TRY(model->predict(x, before));

  RegressorPool<float> pool;
  LOADCAST_TRY(pool.add(std::move(*model)));
  LOADCAST_TRY(pool.add(Linear<float>()));
  RollingWeightedEnsemble<RegressorPool<float>> ensemble({}, {}, std::move(pool));
  LOADCAST_TRY(ensemble.fit(x, std::vector<float>(rows, -1)));
  for (std::size_t row = 0; row < rows; ++row) {
    std::array<float, 2> after{};
    LOADCAST_TRY(ensemble.predict_members(x.row(row), after));
    std::printf("%.17g %.17g\n", double{before[row]}, double{after[0]});
  }
  return {};
}

Status run(const std::string& path) {
  const std::vector<std::byte> file = io::read_file(path).value();
  const std::string_view kind = inspect(file).value().kind;
  if (kind == "auto") {
    return run_forecaster<Auto<float>>(file, path);
  }
  if (kind == "edge" || kind == "tiny") {
    return kind == "edge" ? run_forecaster<Edge<float>>(file, path) : run_forecaster<Tiny<float>>(file, path);
  }
  if (kind.starts_with("frozen-")) {
    return kind == "frozen-svr" ? run_model<Frozen<Svr<float>>>(file) : run_model<Frozen<Mlp<float>>>(file);
  }
  return kind == "tree-ensemble" ? run_model<TreeEnsemble<float>>(file) : run_model<GradientBoosting<float>>(file);
}

}  // namespace

int main(int count, char** words) {
  const Status status = count == 2 ? run(words[1]) : Error{ErrorCode::invalid_option, "usage: device FILE"};
  std::fputs(status.error().message, stderr);
  return status ? 0 : 1;
}
