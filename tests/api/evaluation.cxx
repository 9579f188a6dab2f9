// evaluation/, tuning/ and schedule/.
#include "api.hpp"

namespace api {

static_assert(in_order(LagCriterion::acf, LagCriterion::acf_peaks, LagCriterion::pacf));

void all_metrics(Row a, Row f) {
  using namespace metrics;
  is<Result<double>>(mae(a, f), mse(a, f), rmse(a, f), bias(a, f), mape(a, f), rmsle(a, f), max_error(a, f),
                     median_error(a, f), r2(a, f), explained_variance(a, f), mase(a, f, a, 1), pinball(a, f, 0.5),
                     coverage(a, f, f));
}

void backtests(Forecaster<float, SeasonalNaive<float>>& forecaster, Instant now, std::span<const double> column) {
  const RecordedWeather weather{
      .temperature = column, .irradiance = column, .cloud = column, .wind = column, .humidity = column};
  is<RecordedWeather::Column>(weather[WeatherChannel::wind]);
  const Recording recording{
      .times = {&now, 1}, .readings = column, .weather = weather, .own_inputs = {column}, .known_at = {&now, 1}};
  validates(recording);
  Replay replay(recording, ReplayOptions{.after = now, .refits_from = now});
  use(replay.run_until(forecaster, now), replay.run_until(forecaster, now, Progress()), replay.refits(),
      replay.failed_refits(), replay.last_refit_error());

  const BacktestOptions options{.from = now,
                                .to = now,
                                .every = 7h,
                                .levels = BacktestOptions::default_levels,
                                .warm_up = 24h,
                                .keep_members = true};
  const Backtest<float> test = *Backtest<float>::run(forecaster, recording, options, heap(), Progress());
  validates(options);
  const Leads leads{.first = 0, .count = 1};
  is<Size>(test.origins(), test.steps(), test.members());
  is<Row>(test.actual(leads), test.forecast(leads), test.naive(leads), test.quantile(0, leads), test.member(0, leads),
          test.weight(0, leads));
  const BacktestSummary summary = test.summary();
  use(test.levels(), test.load(test.origin(0)), test.findings(), summary.refits, summary.failed_refits,
      summary.last_refit_error, summary.fallbacks, summary.dropped_loads);

  const Scores scores = *score(test, leads);
  const MemberScores member = score_member(test, 0, leads);
  is<double>(scores.mae, scores.rmse, scores.bias, scores.naive_mae, member.awake, member.first_places);
  is<std::optional<double>>(scores.mape, scores.r2, scores.pinball, scores.coverage, member.mae);
  is<Result<ErrorTable>>(backtest_errors<SquaredLoss>(test, forecaster.grid(), ScheduleShape{}, 0, 1, heap()));
}

void searches(Rows x, Row y, Objective objective, Progress progress) {
  const ParameterSpace space{Parameter::linear(0, 1, 5),
                             Parameter::logarithmic(1, 2, 5),
                             Parameter::integer(0, 1),
                             {.low = 0.5, .high = 1.5, .log_scale = true, .whole = false, .grid_points = 2}};
  const auto make = [](const ParameterPoint& point, Resources resources) {
    return Linear<float>({.l2 = point[0]}, resources);
  };
  const SearchSummary summary =
      *grid_search(space, cross_validated<SquaredLoss>(make, x, y, FoldOptions{}), heap(), progress);
  is<Result<SearchSummary>>(
      random_search(space, objective, RandomSearchOptions{.trials = 1, .seed = 1}, heap(), progress),
      bayesian_search(space, objective,
                      BayesianSearchOptions{.trials = 1, .initial_trials = 1, .candidates = 1, .seed = 1}, heap(),
                      progress));
  is<Status>(RandomSearchOptions{}.validate(), BayesianSearchOptions{}.validate(), FoldOptions{}.validate(),
             FeatureEliminationOptions{}.validate(), TrainingWindowOptions{}.validate(), LagOptions{}.validate(),
             SchedulerOptions{}.validate());
  is<Size>(space.size(), max_parameters, summary.best.count(0), summary.trials, summary.failed);
  use(space.validate(), space[0].validate(), summary.best.values, summary.loss);
}

void model_selection(Rows x, Row y, std::span<Size> sizes, Progress progress) {
  const auto make = [](Resources resources) { return Linear<float>({}, resources); };
  static_assert(RegressorMaker<decltype(make)>);
  const FoldOptions folds{.folds = 2, .test_rows = 1, .gap = 0, .max_training_rows = 1};
  const Fold fold = *time_fold(9, folds, 0);
  const FeatureSelection selection = *eliminate_features<SquaredLoss>(
      make, x, y, sizes, FeatureEliminationOptions{.folds = folds, .min_features = 1, .step = 1}, heap(), progress);
  const TrainingWindow window = *search_training_window<SquaredLoss>(
      make, x, y, sizes, TrainingWindowOptions{.folds = folds, .tolerance = 0.5}, heap(), progress);
  const LagOptions lags{.min_lag = 1,
                        .max_lag = 2,
                        .stride = 1,
                        .criterion = LagCriterion::acf,
                        .significance = 0.5,
                        .min_strength = 0.5};
  is<Size>(fold.training_first, fold.training_rows, fold.test_first, fold.test_rows, selection.count, window.rows,
           *choose_lags(y, sizes, lags, heap(), progress));
  is<double>(selection.loss, window.loss, *cross_validate<SquaredLoss>(make, x, y, folds, heap(), progress));
}

void schedules(const Grid& grid, std::span<const double> weights) {
  const ScheduleShape shape{.slots = 24, .runs = 24, .days = 10};
  const SchedulePosition at = *schedule_position(shape, grid, 0, 1);
  ErrorTable errors = *ErrorTable::create(shape, heap());
  Schedule schedule = *Schedule::create(shape, heap());
  schedule.clear();
  is<Status>(shape.validate(), errors.add(at.run, at.target, 0.5), errors.check_complete(), schedule.add(0, 0));
  is<Size>(shape.targets(), shape.first_target(0), schedule.count(0), schedule.peak(), ErrorTable::memory_needed(shape),
           Schedule::memory_needed(shape), scheduler_memory_needed(shape));
  is<bool>(shape.contains(0, 0), schedule.recomputes(0, 0), schedule.covers(0, 0), schedule.shape() == errors.shape());
  is<double>(errors.mean(0, 0), *schedule.mean_error(errors, weights));
  is<Result<Schedule>>(complete_schedule(shape, heap()), fixed_table_schedule(shape, heap()),
                       stalest_day_schedule(shape, heap()), random_schedule(shape, 1, 1, heap()),
                       load<Schedule>(Bytes{}));

  const SchedulerOptions options{
      .budget = *budget_for(Deadline{.limit = 9s, .setup = 1s, .per_forecast = 0.5s, .sites = 1}),
      .lead_weights = weights,
      .fill_budget = true,
      .max_days = 1,
      .max_budgets = 1};
  const SchedulePlan plan = *plan_schedule(errors, options, heap());
  is<Result<SchedulePlan>>(search_budget(errors, errors, options, heap()));
  use(errors.count(0, 0), plan.schedule == schedule, plan.budget, plan.mean_error, plan.days, plan.converged);
}

}  // namespace api
