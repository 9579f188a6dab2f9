#include <algorithm>
#include <array>
#include <cstdint>
#include <loadcast/models/tree_ensemble.hpp>
#include <string>
#include <vector>

#include "support/frame.hpp"

namespace {

using Ensemble = loadcast::TreeEnsemble<float>;
using Rows = loadcast::MatrixView<const float>;

constexpr std::size_t cols = bench::Table::cols;
constexpr std::size_t day = 96;
constexpr double tolerance = 1e-4;

/// Has trees/models.py make the model `name`, and reads its nodes.
Ensemble import_model(const std::string& name, loadcast::TreeEnsembleOptions options) {
  bench::python("trees/models.py", {name});
  const std::vector<float> fields = bench::read_floats(bench::work_path(name + "/nodes.f32"));
  std::vector<loadcast::TreeNode<float>> nodes;
  for (std::size_t at = 0; at < fields.size(); at += 5) {
    const auto whole = [&](std::size_t field) { return static_cast<std::int32_t>(fields[at + field]); };
    nodes.push_back(
        {.value = fields[at], .input = whole(1), .left = whole(2), .right = whole(3), .missing_left = whole(4) != 0});
  }
  std::vector<std::size_t> sizes;
  for (const float size : bench::read_floats(bench::work_path(name + "/sizes.f32"))) {
    sizes.push_back(static_cast<std::size_t>(size));
  }
  options.base = bench::read_floats(bench::work_path(name + "/base.f32")).at(0);
  auto model = Ensemble::from_parts(options, nodes, sizes, cols);
  bench::require(model.has_value(), model.error().message);
  bench::figure(name + "/size", static_cast<double>(nodes.size()), "nodes");
  return model ? std::move(*model) : Ensemble{};
}

/// XGBoost's in-place prediction, with the arguments of every call made beforehand.
class XGBoost {
 public:
  XGBoost(std::string library, const std::string& model) : library_(std::move(library)) {
    call<const void*, std::uint64_t, void**>("XGBoosterCreate", nullptr, 0, &booster_);
    call("XGBoosterLoadModel", booster_, model.c_str());
    call("XGBoosterSetParam", booster_, "nthread", "1");
    call("XGProxyDMatrixCreate", &proxy_);
  }
  XGBoost(const XGBoost&) = delete;
  XGBoost& operator=(const XGBoost&) = delete;
  ~XGBoost() {
    call("XGDMatrixFree", proxy_);
    call("XGBoosterFree", booster_);
  }

  static std::string describe(Rows x) {
    return R"({"data":[)" + std::to_string(reinterpret_cast<std::uintptr_t>(x.data())) + R"(,true],"shape":[)" +
           std::to_string(x.rows()) + "," + std::to_string(cols) + R"(],"typestr":"<f4","version":3})";
  }

  std::span<const float> predict(const std::string& rows) const {
    const char* const config =
        R"({"type":0,"training":false,"iteration_begin":0,"iteration_end":0,"strict_shape":false,"missing":NaN,)"
        R"("cache_id":0})";
    const std::uint64_t* shape = nullptr;
    std::uint64_t dimensions = 0;
    const float* out = nullptr;
    if (predict_(booster_, rows.c_str(), config, proxy_, &shape, &dimensions, &out) != 0) {
      return {};
    }
    return {out, shape[0]};
  }

  double seconds(std::size_t rows) const {
    std::vector<std::string> batches;
    batches.reserve(bench::test_rows().rows() / rows);
    for (std::size_t index = 0; index < bench::test_rows().rows() / rows; ++index) {
      batches.push_back(describe(bench::test_rows().batch(index, rows)));
    }
    return bench::seconds_per_call([&](std::size_t index) { return predict(batches[index % batches.size()]); });
  }

 private:
  using Predict = int(void*, const char*, const char*, void*, const std::uint64_t**, std::uint64_t*, const float**);

  void* find(const char* name) const { return bench::symbol(library_, name); }

  template <class... Args>
  void call(const char* name, Args... args) const {
    bench::require(reinterpret_cast<int (*)(Args...)>(find(name))(args...) == 0, std::string(name) + " failed");
  }

  std::string library_;
  void* booster_ = nullptr;
  void* proxy_ = nullptr;
  Predict* predict_ = reinterpret_cast<Predict*>(find("XGBoosterPredictFromDense"));
};

/// The time of TL2cgen's code for `rows` rows, called directly. Its scalar type is `T`.
template <class T>
double tl2cgen_seconds(const std::string& name, std::size_t rows, const std::vector<float>& expected) {
  const auto compiled =
      reinterpret_cast<void (*)(T*, int, T*)>(bench::symbol(bench::work_path(name + "/tl2cgen.so"), "predict"));
  std::vector<float> out(expected.size());
  const auto predict = [&](Rows x) {
    for (std::size_t row = 0; row < x.rows(); ++row) {
      std::array<T, cols> entries;  // It overwrites its input.
      std::copy_n(x.row(row).data(), cols, entries.begin());
      T result = 0;
      compiled(entries.data(), 0, &result);
      out[row] = static_cast<float>(result);
    }
    return out[0];
  };
  predict(bench::test_rows().x());
  bench::require_agreement(name + "/tl2cgen", expected, out, tolerance);
  return bench::seconds_per_call([&](std::size_t index) { return predict(bench::test_rows().batch(index, rows)); });
}

/// XGBoost 3 is the faster for a batch, and Debian's 1.7 for one row.
double xgboost_seconds(std::size_t rows, const std::vector<float>& expected) {
  const auto seconds = [&](const std::string& library, const char* model) {
    const XGBoost peer(library, bench::work_path(model));
    bench::require_agreement(library, expected, peer.predict(XGBoost::describe(bench::test_rows().x())), tolerance);
    return peer.seconds(rows);
  };
  return std::min(seconds(bench::work_path("boosted/libxgboost.so"), "boosted/xgboost.ubj"),
                  seconds("libxgboost.so.0", "boosted/xgboost.json"));
}

double our_seconds(const Ensemble& model, std::size_t rows) {
  std::array<float, day> out{};
  const bench::Table& test = bench::test_rows();
  return rows == 1
             ? bench::seconds_per_call([&](std::size_t index) { return *model.predict(test.batch(index, 1).row(0)); })
             : bench::seconds_per_call([&](std::size_t index) { return model.predict(test.batch(index, rows), out); });
}

/// The batch's predictions, once they are seen to agree with those made row by row.
std::vector<float> checked_predictions(const Ensemble& model) {
  std::vector<float> by_row;
  by_row.reserve(bench::test_rows().rows());
  for (std::size_t row = 0; row < bench::test_rows().rows(); ++row) {
    by_row.push_back(model.predict(bench::test_rows().x().row(row)).value_or(0));
  }
  bench::require_agreement("one row", by_row, bench::test_predictions(model), tolerance);
  return bench::test_predictions(model);
}

std::string label(const std::string& name, std::size_t rows) { return name + (rows == 1 ? "/1-row" : "/96-rows"); }

const bench::Part boosted("trees/walk/boosted", [] {
  const Ensemble model = import_model("boosted", {.ties_go_right = true});
  const std::vector<float> expected = checked_predictions(model);
  bench::python("trees/old_format.py");
  for (const std::size_t rows : {std::size_t{1}, day}) {
    const double ours = our_seconds(model, rows);
    bench::ratio(label("boosted", rows) + "/xgboost", ours, xgboost_seconds(rows, expected), rows == 1 ? 12 : 4);
    bench::ratio(label("boosted", rows) + "/tl2cgen", ours, tl2cgen_seconds<float>("boosted", rows, expected), 4);
  }
  // A row reads each tree's top whole, at two bytes a node, and one cache line of its leaves.
  const auto bytes = static_cast<double>(model.trees() * ((2 * 63) + 64));
  bench::figure("boosted/1-row", 100 * bytes / our_seconds(model, 1) / bench::peak().l2_bytes, "% of L2 bandwidth");
});

const bench::Part deep("trees/walk/forest", [] {
  const Ensemble model = import_model("forest", {.average = true});
  const std::vector<float> expected = checked_predictions(model);
  for (const std::size_t rows : {std::size_t{1}, day}) {
    const double ours = our_seconds(model, rows);
    bench::ratio(label("forest", rows) + "/tl2cgen", ours, tl2cgen_seconds<double>("forest", rows, expected), 2.5);
  }
});

}  // namespace
