#pragma once

#include <doctest/doctest.h>

#include <cmath>
#include <limits>
#include <loadcast/core/arena.hpp>
#include <loadcast/core/regressor.hpp>
#include <vector>

#include "support/malloc_counter.hpp"
#include "support/model_files.hpp"
#include "support/resources.hpp"
#include "support/table.hpp"

namespace support {

/// What every Regressor of the library promises. `make(resources)` gives an unfitted, quickly trained model.
template <loadcast::Regressor Model>
class RegressorContract {
 public:
  using T = typename Model::Scalar;
  using Make = loadcast::FunctionRef<Model(loadcast::Resources)>;
  static constexpr std::size_t rows = 120;
  static constexpr std::size_t cols = 3;

  static void check(Make make, std::size_t memory_needed) {
    const RegressorContract contract(make);
    contract.learns();
    contract.refuses_bad_input();
    contract.survives_degenerate_data();
    contract.stays_within(memory_needed);
    contract.survives_each_failed_allocation();
    contract.loads_what_it_saved();
  }

 private:
  explicit RegressorContract(Make make) : make_(make) {}

  Model fitted(loadcast::Resources resources = {}) const {
    Model model = make_(resources);
    const auto summary = model.fit(data_.x.view(), data_.y);
    REQUIRE_MESSAGE(summary.has_value(), doctest::String(summary.error().message));
    return model;
  }

  std::vector<T> predictions(const Model& model) const {
    std::vector<T> out(rows);
    REQUIRE(model.predict(data_.x.view(), out).has_value());
    return out;
  }

  template <class Outcome>
  static bool fails(const Outcome& outcome, loadcast::ErrorCode code) {
    return !outcome && outcome.error().code == code && *outcome.error().message != '\0';
  }

  void learns() const {
    const Model model = fitted();
    const std::vector<T> batch = predictions(model);
    double error = 0;
    double spread = 0;
    for (std::size_t row = 0; row < rows; ++row) {
      CHECK(*model.predict(data_.x.view().row(row)) == doctest::Approx(batch[row]).epsilon(1e-3));
      error += std::abs(batch[row] - data_.y[row]);
      spread += std::abs(3 - data_.y[row]);
    }
    CHECK(error < 0.6 * spread);
    CHECK(predictions(fitted()) == batch);
  }

  void refuses_bad_input() const {
    using loadcast::ErrorCode;
    const auto x = data_.x.view();
    std::vector<T> out(rows);
    CHECK(fails(make_({}).predict(x.row(0)), ErrorCode::not_fitted));
    CHECK(fails(make_({}).predict(x, out), ErrorCode::not_fitted));

    Model model = fitted();
    const std::vector<T> before = predictions(model);
    CHECK(fails(model.fit(x.slice(0, 0), {}), ErrorCode::not_enough_data));
    CHECK(fails(model.fit(x.slice(0, 50), data_.y), ErrorCode::size_mismatch));
    CHECK(fails(model.predict(x.row(0).first(2)), ErrorCode::size_mismatch));
    CHECK(fails(model.predict(x.slice(0, 5), out), ErrorCode::size_mismatch));
    for (const T bad : {loadcast::missing<T>(), std::numeric_limits<T>::infinity()}) {
      Problem<T> spoilt = data_;
      spoilt.y[7] = bad;
      CHECK(fails(model.fit(x, spoilt.y), ErrorCode::invalid_input));
      spoilt.x.view()(7, 1) = bad;
      if constexpr (requires { requires Model::accepts_missing; }) {
        CHECK(model.predict(spoilt.x.view().row(7)).has_value());
      } else {
        CHECK(fails(model.fit(spoilt.x.view(), data_.y), ErrorCode::invalid_input));
        CHECK(fails(model.predict(spoilt.x.view().row(7)), ErrorCode::invalid_input));
      }
    }
    CHECK(predictions(model) == before);
  }

  void survives_degenerate_data() const {
    Problem<T> odd = data_;
    for (std::size_t row = 0; row < rows; ++row) {
      odd.x.view()(row, 1) = 5;
      odd.x.view()(row, 2) = odd.x.view()(row, 0);
    }
    Model model = make_({});
    REQUIRE(model.fit(odd.x.view(), odd.y).has_value());
    CHECK(std::abs(model.predict(odd.x.view().row(0)).value_or(99) - odd.y[0]) < 3);
    REQUIRE(model.fit(odd.x.view(), std::vector<T>(rows, 7)).has_value());
    CHECK(model.predict(odd.x.view().row(0)).value_or(0) == doctest::Approx(7).epsilon(0.03));
    const auto single = model.fit(odd.x.view().slice(0, 1), std::span(odd.y).first(1));
    CHECK((single.has_value() || fails(single, loadcast::ErrorCode::not_enough_data)));
    CHECK(model.predict(odd.x.view().row(0)).has_value());
  }

  void stays_within(std::size_t memory_needed) const {
    std::vector<T> out(rows);
    for (const std::size_t copies : {1U, 2U}) {  // A refit builds the new model beside the old.
      std::vector<std::byte> buffer((copies * memory_needed) + loadcast::Memory::alignment);
      loadcast::Arena arena(buffer);
      bool fine = true;
      CHECK(mallocs_during([&] {
              Model model = make_(arena);
              for (std::size_t fit = 0; fit < (copies == 1 ? 1U : 3U); ++fit) {
                fine = fine && model.fit(data_.x.view(), data_.y);
              }
              fine = fine && model.predict(data_.x.view(), out) && model.predict(data_.x.view().row(0));
              if constexpr (loadcast::OnlineRegressor<Model>) {
                fine = fine && model.update(data_.x.view().row(0), data_.y[0]);
              }
            }) == 0);
      CHECK(fine);
      CHECK(arena.used() == 0);
    }
  }

  void survives_each_failed_allocation() const {
    WatchedMemory memory;
    Model model = fitted(memory);
    const std::size_t live = memory.live_bytes;
    memory.requests = 0;
    const std::vector<T> before = predictions(model);
    CHECK(memory.requests == 0);
    for (std::size_t allowance = 0;; ++allowance) {
      memory.allowance = allowance;
      const auto summary = model.fit(data_.x.view(), data_.y);
      REQUIRE(predictions(model) == before);
      if (summary) {
        CHECK(allowance > 0);
        break;
      }
      REQUIRE(fails(summary, loadcast::ErrorCode::out_of_memory));
      REQUIRE(memory.live_bytes == live);
    }
  }

  void loads_what_it_saved() const {
    const Model model = fitted();
    const std::vector<std::byte> file = saved(model);
    WatchedMemory memory;
    const auto copy = loadcast::load<Model>(file, memory, make_(memory));
    REQUIRE_MESSAGE(copy.has_value(), doctest::String(copy.error().message));
    CHECK(predictions(*copy) == predictions(model));
    CHECK(saved(*copy) == file);

    // Damage behind a right checksum may load, but must neither crash nor ask for much memory.
    loadcast::detail::Random random(file.size());
    std::vector<T> out(rows);
    for (std::size_t trial = 0; trial < 300; ++trial) {
      std::vector<std::byte> damaged = file;
      const std::size_t reach = trial % 2 == 0 ? file.size() : std::min<std::size_t>(file.size(), 160);
      damaged[random.below(reach)] = static_cast<std::byte>(random.next());
      reseal(damaged);
      if (const auto liar = loadcast::load<Model>(damaged, memory, make_(memory));
          liar && liar->predict(data_.x.view(), out)) {
        CHECK(loadcast::detail::all_finite<T>(out));
      }
    }
    CHECK(memory.largest_request < (64 * file.size()) + (2U << 20U));
  }

  Make make_;
  Problem<T> data_ = smooth_problem<T>(rows, cols);
};

/// The contract for a model that is made from its options.
template <class Model>
void check_regressor(const typename Model::Options& options = {}) {
  using Contract = RegressorContract<Model>;
  Contract::check([&](loadcast::Resources resources) { return Model(options, resources); },
                  Model::memory_needed(options, Contract::rows, Contract::cols));
}

}  // namespace support
