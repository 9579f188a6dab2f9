#pragma once
#include <loadcast/core/detail/hide_macros.inc>

#include <algorithm>
#include <array>
#include <concepts>
#include <cstddef>
#include <loadcast/core/detail/eigen_calls.hpp>
#include <loadcast/ensembles/detail/members.hpp>
#include <loadcast/ensembles/held_forecasts.hpp>
#include <span>
#include <string_view>
#include <tuple>
#include <utility>

namespace loadcast::inline LOADCAST_ABI {

/// A Regressor, or a `RegressorPool` of them.
template <class M>
concept EnsembleMember = Regressor<M> || detail::IsPool<M>;

template <class RuleOptions>
struct EnsembleOptions {
  RuleOptions rule{};
  double validation_fraction = 0.2;  ///< The last rows, on which the rule first scores the members.
  bool refit = true;                 ///< Whether the members are then fitted again, on all rows.

  Status validate() const noexcept {
    LOADCAST_TRY(rule.validate());
    return detail::require_option(detail::within(validation_fraction, 0, 0.9),
                                  "validation_fraction must be from 0 to 0.9");
  }
  void archive(Archive& archive) noexcept { archive(rule, validation_fraction, refit); }
};

/// A Regressor made of others, whose forecasts a `RollingWeights` or a `FrameChoice` combines.
///
/// Rows are consecutive steps. A member that fails to fit drops out until the next fit, and one that gives no finite
/// forecast drops out of that forecast; `member_status` reports both. Members train in the ensemble's resources.
/// A member that can be neither copied nor rebuilt from its `options()` is fitted in place, and so may have changed
/// after a failed fit.
template <class Rule, EnsembleMember... Members>
  requires(sizeof...(Members) > 0 && (std::same_as<typename Members::Scalar, typename Rule::Scalar> && ...))
class Ensemble : public detail::EigenCalls<Ensemble<Rule, Members...>, typename Rule::Scalar> {
  using Calls = detail::EigenCalls<Ensemble, typename Rule::Scalar>;
  friend Calls;
  using T = typename Rule::Scalar;
  using Ref = detail::RegressorRef<T>;
  using Spares = std::tuple<detail::Spare<Members>...>;
  using Forecasts = std::array<T, max_ensemble_members>;

 public:
  using Scalar = T;
  using Options = EnsembleOptions<typename Rule::Options>;
  static constexpr std::string_view name = Rule::ensemble_name;

  Ensemble() = default;
  explicit Ensemble(const Options& options, Resources resources = {}) noexcept
    requires(std::default_initializable<Members> && ...)
      : options_(options), resources_(resources) {}
  Ensemble(const Options& options, Resources resources, Members... members) noexcept
      : options_(options), resources_(resources), members_(std::move(members)...) {}

  /// Enough for one fit in an Arena, with these members. One without a `memory_needed` counts as needing none.
  std::size_t fit_memory_needed(std::size_t rows, std::size_t inputs, std::size_t workers = 1) const noexcept {
    std::size_t bytes =
        detail::bytes_for<T>(rows * size()) + detail::bytes_for<MemberState>(size()) +
        Rule::memory_needed(size(), options_.rule) + HeldForecasts<T>::memory_needed(size(), options_.rule.lead) +
        (size() * detail::bytes_for<detail::Spare<AnyRegressor<T>>>(size()));  // A pool's arrays, as it grew.
    for (std::size_t index = 0; index < size(); ++index) {
      const Ref member = at(index);
      bytes += (options_.refit ? 2 : 1) * member.table->memory_needed(member.model, rows, inputs, workers);
    }
    return bytes;
  }

  /// The same for members with default options.
  static std::size_t memory_needed(const Options& options, std::size_t rows, std::size_t inputs,
                                   std::size_t workers = 1) noexcept
    requires(std::default_initializable<Members> && ...)
  {
    return Ensemble(options).fit_memory_needed(rows, inputs, workers);
  }

  using Calls::fit, Calls::predict, Calls::predict_members, Calls::issue, Calls::update;  // For Eigen's arguments.

  /// Fails only where no member can be fitted, or memory runs out. `iterations` counts the members that serve.
  Result<FitSummary> fit(MatrixView<const T> x, std::span<const T> y) noexcept {
    LOADCAST_TRY(options_.validate());
    LOADCAST_TRY(detail::check_member_count(size()));
    LOADCAST_TRY(detail::check_training_data(x, y, true));
    Spares spares;
    LOADCAST_TRY(make_spares(spares, resources_));
    const auto held_out = static_cast<std::size_t>(options_.validation_fraction * static_cast<double>(y.size()));
    detail::Array<T> forecasts;
    detail::Array<MemberState> states;
    LOADCAST_TRY(forecasts.allocate(resources_.memory(), held_out * size(), missing<T>()));
    LOADCAST_TRY(states.allocate(resources_.memory(), size()));
    FitSummary summary;
    for (std::size_t index = 0; index < size(); ++index) {
      const MatrixView<T> column =
          held_out == 0 ? MatrixView<T>{} : forecasts.matrix(held_out, size()).columns(index, 1);
      const Status fitted = train(spare_at(spares, index), x, y, column);
      if (!fitted && detail::is_fatal(fitted.error())) {
        return fitted.error();
      }
      states[index] = {.fit = fitted};
      summary.iterations += fitted ? 1U : 0U;
    }
    if (summary.iterations == 0) {
      return states[0].fit.error();
    }
    auto rule = Rule::from_history(forecasts.matrix(held_out, size()), y.last(held_out), options_.rule, resources_);
    LOADCAST_TRY(rule);
    auto held = HeldForecasts<T>::create(size(), options_.rule.lead, resources_);
    LOADCAST_TRY(held);

    for_each_member([&](auto& spare, auto& live) { spare.commit(live); }, spares, members_);
    rule_ = std::move(*rule);
    held_ = std::move(*held);
    states_ = std::move(states);
    inputs_ = x.cols();
    for (std::size_t row = 0; row < held_out; ++row) {
      count_misses(forecasts.row(row, size()));
    }
    return summary;
  }

  Result<T> predict(std::span<const T> row) const noexcept {
    LOADCAST_TRY(detail::check_width(inputs(), row.size()));
    return explained(rule_.combine_lazily([&](std::size_t index) { return forecast(index, row); }), row);
  }

  Status predict(MatrixView<const T> x, std::span<T> out) const noexcept {
    LOADCAST_TRY(detail::check_batch(inputs(), x, out.size()));
    const std::size_t chunk = batch_values / size();
    for (std::size_t first = 0; first < x.rows(); first += chunk) {
      const std::size_t count = std::min(chunk, x.rows() - first);
      LOADCAST_TRY(predict_chunk(x.slice(first, count), out.subspan(first, count)));
    }
    return {};
  }

  /// Each member's own forecast, or missing.
  Status predict_members(std::span<const T> row, std::span<T> out) const noexcept {
    LOADCAST_TRY(detail::check_width(inputs(), row.size()));
    LOADCAST_TRY(detail::check_forecast_count(size(), out.size()));
    for (std::size_t index = 0; index < size(); ++index) {
      out[index] = forecast(index, row);
    }
    return {};
  }

  /// `predict` for the row `lead` steps ahead, which also holds the members' forecasts for that row's `update`.
  /// Online members need it at a lead above 1, since by the time of the update they know more than they did.
  Result<T> issue(std::span<const T> row) noexcept {
    LOADCAST_TRY(detail::check_width(inputs(), row.size()));
    const std::span<T> forecasts = held_.hold();
    for (std::size_t index = 0; index < size(); ++index) {
      if (const Ref member = at(index); states_[index].fit) {
        forecasts[index] = member.table->issue(member.model, row, options_.rule.lead).value_or(missing<T>());
      }
    }
    return explained(rule_.combine(forecasts), row);
  }

  /// Scores the members on the next row, then lets the online ones learn from it. Call it once the target is known.
  Status update(std::span<const T> row, T target) noexcept {
    LOADCAST_TRY(detail::check_width(inputs(), row.size()));
    LOADCAST_TRY(detail::check_target(target));
    Forecasts fresh;
    std::span<const T> forecasts = held_.advance();
    if (forecasts.empty()) {
      forecasts = std::span(fresh).first(size());
      LOADCAST_TRY(predict_members(row, std::span(fresh).first(size())));
    }
    LOADCAST_TRY(rule_.update(forecasts, target));
    count_misses(forecasts);
    for (std::size_t index = 0; index < size(); ++index) {
      if (states_[index].fit) {
        at(index).learn(row, target);
      }
    }
    return {};
  }

  /// Lets a row pass whose target never came.
  void skip() noexcept {
    held_.advance();
    rule_.skip();
    for (std::size_t index = 0; index < states_.size(); ++index) {
      const Ref member = at(index);
      member.table->skip(member.model);
    }
  }

  const Options& options() const noexcept { return options_; }
  bool fitted() const noexcept { return !states_.empty(); }
  std::size_t inputs() const noexcept { return fitted() ? inputs_ : 0; }

  /// The weights, and the window or the error matrix.
  const Rule& rule() const noexcept { return rule_; }

  /// The number of members, with each model of a pool counted.
  std::size_t size() const noexcept {
    return std::apply([](const Members&... all) { return (detail::count_models(all) + ...); }, members_);
  }

  /// One of the template's `Members`.
  template <std::size_t Index>
  const auto& member() const noexcept {
    return std::get<Index>(members_);
  }

  std::string_view member_name(std::size_t index) const noexcept {
    return index < size() ? at(index).table->name(at(index).model) : "";
  }

  /// Why a member failed to fit, or that it gave no forecast for the last row that was scored.
  Status member_status(std::size_t index) const noexcept {
    if (index >= states_.size()) {
      return fitted() ? Error{ErrorCode::invalid_input, "there is no such member: stay below size()"}
                      : detail::not_fitted;
    }
    LOADCAST_TRY(states_[index].fit);
    if (states_[index].missed_last) {
      return Error{ErrorCode::numerical_failure, "the member gave no finite forecast: check it and its inputs"};
    }
    return {};
  }

  /// For how many scored rows a member gave no forecast, since the fit and on its validation rows.
  std::size_t missed_forecasts(std::size_t index) const noexcept {
    return index < states_.size() ? states_[index].missed : 0;
  }

  /// An ensemble of the same make-up, to fit or load into. Fails as `undefined` where a member can only be moved.
  Result<Ensemble> blank(Resources resources = {}) const noexcept {
    Spares spares;
    LOADCAST_TRY(make_spares(spares, resources));
    return std::apply(
        [&](auto&... spare) -> Result<Ensemble> {
          return (spare.complete() && ...) ? assemble(resources, spare.take()...) : detail::no_blank;
        },
        spares);
  }

  /// Fails where a member has no `archive`.
  void archive(Archive& archive) noexcept {
    resources_ = archive.loading() ? archive.resources() : resources_;
    archive.tag(name);
    std::size_t count = size();
    archive(options_, count);
    if (count != size()) {
      archive.adopt(Error{ErrorCode::wrong_model, "the file has another number of members: load it into a like pool"});
    }
    for (std::size_t index = 0; index < size() && archive.ok(); ++index) {
      const Ref member = at(index);
      member.table->archive(member.model, archive);
    }
    archive(inputs_, states_, rule_, held_);
    archive.check(!fitted() || (states_.size() == size() && rule_.members() == size() && held_.members() == size()));
  }

 private:
  static constexpr std::size_t batch_values = 256;  // On the stack: 8 rows at a time with the most members.

  struct MemberState {
    Status fit{};
    bool missed_last = false;
    std::size_t missed = 0;

    void archive(Archive& archive) noexcept {
      bool failed = !fit;
      ErrorCode code = fit.error().code;
      archive(failed, code, missed_last, missed);
      if (archive.loading() && failed) {
        fit = Error{code, "the member failed to fit before the ensemble was saved: fit again to see why"};
      }
    }
  };

  /// Calls `visit` with the first member of each tuple, then with the second of each, and so on.
  template <class Visit, class... Tuples>
  static void for_each_member(const Visit& visit, Tuples&... tuples) noexcept {
    [&]<std::size_t... Index>(std::index_sequence<Index...>) {
      const auto one = [&]<std::size_t At>(std::index_sequence<At>) { visit(std::get<At>(tuples)...); };
      (one(std::index_sequence<Index>{}), ...);
    }(std::index_sequence_for<Members...>{});
  }

  Memory& memory() const noexcept { return resources_.memory(); }

  Ref at(std::size_t index) const noexcept {
    Ref found;
    for_each_member(
        [&](const auto& live) {
          found = index < detail::count_models(live) ? detail::model_at(live, index) : found;
          index -= detail::count_models(live);  // Wraps once found, and so matches no later member.
        },
        members_);
    return found;
  }

  Ref spare_at(const Spares& spares, std::size_t index) const noexcept {
    Ref found;
    for_each_member(
        [&](const auto& spare, const auto& live) {
          found = index < detail::count_models(live) ? spare.at(live, index) : found;
          index -= detail::count_models(live);
        },
        spares, members_);
    return found;
  }

  Status make_spares(Spares& spares, Resources resources) const noexcept {
    Status status;
    for_each_member([&](auto& spare, const auto& live) { status = status ? spare.make(live, resources) : status; },
                    spares, members_);
    return status;
  }

  Result<Ensemble> assemble(Resources resources, Result<Members>... members) const noexcept {
    return (members && ...) ? Result<Ensemble>(Ensemble(options_, resources, std::move(*members)...))
                            : detail::out_of_memory;
  }

  /// Fits one member, and fills `column` with its forecasts for the last rows, made without knowing them.
  Status train(Ref member, MatrixView<const T> x, std::span<const T> y, MatrixView<T> column) const noexcept {
    const std::size_t head = y.size() - column.rows();
    Result<FitSummary> fitted = member.table->fit(member.model, x.slice(0, head), y.first(head));
    if (fitted) {
      member.forecast_in_turn(x.slice(head, column.rows()), y.subspan(head), options_.rule.lead, column);
    }
    if (options_.refit && head < y.size() && (fitted || !detail::is_fatal(fitted.error()))) {
      fitted = member.table->fit(member.model, x, y);
    }
    for (std::size_t row = 0; row < column.rows() && !fitted; ++row) {
      column(row, 0) = missing<T>();
    }
    return fitted ? Status{} : fitted.error();
  }

  T forecast(std::size_t index, std::span<const T> row) const noexcept {
    return states_[index].fit ? at(index).forecast(row, options_.rule.lead) : missing<T>();
  }

  /// Members with weight predict the chunk at once. The others, and those that fail on it, are asked row by row.
  Status predict_chunk(MatrixView<const T> x, std::span<T> out) const noexcept {
    std::array<T, batch_values> values;
    std::array<bool, max_ensemble_members> ready{};
    for (std::size_t index = 0; index < size(); ++index) {
      const Ref member = at(index);
      ready[index] = states_[index].fit && rule_.weights()[index] > 0 &&
                     member.table->predict_batch(member.model, x, std::span(values).subspan(index * x.rows(), x.rows()),
                                                 options_.rule.lead);
    }
    for (std::size_t row = 0; row < x.rows(); ++row) {
      const Result<T> value = rule_.combine_lazily([&](std::size_t index) {
        return ready[index] ? values[(index * x.rows()) + row] : forecast(index, x.row(row));
      });
      LOADCAST_TRY(detail::unwrap(explained(value, x.row(row)), out[row]));
    }
    return {};
  }

  static Result<T> explained(const Result<T>& value, std::span<const T> row) noexcept {
    return value || detail::all_finite(row) ? value : detail::input_not_finite;
  }

  void count_misses(std::span<const T> forecasts) noexcept {
    for (std::size_t index = 0; index < forecasts.size(); ++index) {
      states_[index].missed_last = !is_finite(forecasts[index]);
      states_[index].missed += states_[index].missed_last ? 1U : 0U;
    }
  }

  Options options_{};
  Resources resources_;
  std::tuple<Members...> members_;
  Rule rule_;
  HeldForecasts<T> held_;
  detail::Array<MemberState> states_;
  std::size_t inputs_ = 0;
};

}  // namespace loadcast::inline LOADCAST_ABI

#include <loadcast/core/detail/restore_macros.inc>
