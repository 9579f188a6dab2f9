// methods/ and the forecasters.
#include "api.hpp"

namespace api {

static_assert(in_order(LoadTransform::automatic, LoadTransform::log, LoadTransform::identity));
static_assert(in_order(RefitOutcome::declined, RefitOutcome::adopted));
static_assert(in_order(FrameKind::a, FrameKind::b, FrameKind::c));
static_assert(in_order(LossKind::absolute, LossKind::squared, LossKind::percentage));
static_assert(in_order(LagRanker::none, LagRanker::linear, LagRanker::forest, LagRanker::boosting));
static_assert(in_order(FirstLevel::linear, FirstLevel::neural, FirstLevel::svr));
static_assert(in_order(SecondLevel::none, SecondLevel::plain, SecondLevel::damped, SecondLevel::fading));

/// The concepts may not come to ask for more than this.
struct HostMethod {
  using Scalar = float;
  using Options = SeasonalNaiveOptions;
  struct Refit {
    Status step();
    bool done() const;
  };
  static constexpr std::string_view name = "host";
  static constexpr Duration rehearsal_period = 1h;

  static Size history(const Site& site, const Options& options);
  static Size memory_needed(const Site& site, const Options& options);
  static Size refit_memory_needed(const Site& site, const Options& options, Size workers);
  static Result<HostMethod> create(const Site& site, const Options& options, Resources resources);
  void learn(const Timeline<float>& timeline) noexcept;
  void predict(const Timeline<float>& /*timeline*/, const Request<float>& request) noexcept {
    request.parts[0] = LinearParts<float>{.calendar = 1, .weather = 1, .recent_load = 1};
    use(request.targets, request.values, request.members(0, 0), request.weights(0, 0), request.spread,
        request.rehearsal);
  }
  std::span<const std::string_view> member_names() const;
  bool refit_due(const Timeline<float>& timeline) const;
  Result<Refit> prepare_refit(const Timeline<float>& timeline, Resources resources);
  Result<RefitOutcome> adopt(const Timeline<float>& timeline, Refit job);
  void archive(Archive& archive);
};
static_assert(RefittingMethod<HostMethod>);

template <template <class> class Kind>
Forecaster<float, Kind<float>> running(const typename Kind<float>::Options& options) {
  static_assert(Method<Kind<float>> && Method<Kind<double>>);
  return *Forecaster<float, Kind<float>>::create(Site{}, options);
}

void methods() {
  const EdgeOptions edge{.linear_half_life_days = 1.5, .adaptive_half_life_days = 1.5};
  running<SeasonalNaive>({.days = 1});
  is<Status>(running<Edge>(edge).prepare_refit()->step());
  is<Forecaster<float>>(running<Auto>(
      AutoOptions{.edge = edge, .examples = 512, .refit_every = 24h, .trees = 1, .epochs = 1, .seed = 1}));

  const auto rolling = running<RollingWeighted>({.history_days = 1,
                                                 .validation_days = 1,
                                                 .max_rows = 1,
                                                 .refit_every = 24h,
                                                 .tune_every = 24h,
                                                 .tuning_rows = 1,
                                                 .folds = 1,
                                                 .trials = 1,
                                                 .fuzzy_set_trials = 1,
                                                 .max_centres = 1,
                                                 .mlp_starts = 1,
                                                 .mlp_epochs = 1,
                                                 .min_window = 1,
                                                 .max_window = 1,
                                                 .outlier_limit = 0.5,
                                                 .flat_limit = 0.5,
                                                 .extra_inputs = true,
                                                 .seed = 1});
  use(RollingWeightedOptions::paper(), rolling.method().pools(), rolling.method().lead(0),
      rolling.method().member(0, 0), rolling.method().rule(0));

  const auto frames = running<FrameSelector>({.frame = FrameKind::a,
                                              .loss = LossKind::absolute,
                                              .method_weights = {0.5},
                                              .linear_lag_hours = 1,
                                              .other_lag_hours = 1,
                                              .chosen_lags = 1,
                                              .history_days = 1,
                                              .validation_days = 1,
                                              .max_rows = 1,
                                              .refit_every = 24h,
                                              .tune_every = 24h,
                                              .tuning_rows = 1,
                                              .folds = 1,
                                              .trials = 1,
                                              .seed = 1});
  use(FrameSelectorOptions::paper(), frames.method().errors(0));

  const auto stacked = running<StackedHolt>(StackedHoltOptions{.first_level = FirstLevel::svr,
                                                               .second_level = SecondLevel::plain,
                                                               .units = 1,
                                                               .degree = 1,
                                                               .search_size = true,
                                                               .loss = LossKind::percentage,
                                                               .filter = 1h,
                                                               .weekends_only = true,
                                                               .hour = 1,
                                                               .history_days = 1,
                                                               .max_rows = 1,
                                                               .refit_every = 24h,
                                                               .seed = 1});
  use(stacked.method().correction());

  const auto halofmi = running<Halofmi>(HalofmiOptions{.min_correlation = 0.5,
                                                       .ranker = LagRanker::none,
                                                       .folds = 2,
                                                       .network = MlpOptions{},
                                                       .search_grid = true,
                                                       .history_days = 1,
                                                       .window_days = 1,
                                                       .search_window = true,
                                                       .max_rows = 1,
                                                       .refit_every = 24h,
                                                       .refit_epochs = 1,
                                                       .select_every = 24h,
                                                       .day_types = true,
                                                       .latest_load = true});
  use(halofmi.method().uses_lag(1), halofmi.method().window_days(), halofmi.method().network());

  const auto arx_narx = running<ArxNarx>(ArxNarxOptions{.transform = LoadTransform::log,
                                                        .models_per_day = 1,
                                                        .arx = ArxOptions{},
                                                        .narx = NarxOptions{},
                                                        .latest_load = true,
                                                        .heating_base = 0.5,
                                                        .cooling_base = 0.5,
                                                        .history_days = 1,
                                                        .refit_every = 24h});
  use(arx_narx.method().logarithmic());
}

void front_door(Forecaster<float>& forecaster, const Site& site, Instant now, std::span<std::byte> buffer, Out out) {
  using Default = Forecaster<float>;
  const Default::Options options = forecaster.options();
  is<Result<Size>>(Default::memory_needed(site), Default::memory_needed(site, options, 2), save(forecaster, buffer));
  is<Result<Default>>(Default::create(site), Default::create(site, options, heap()), Default::create(site, buffer),
                      Default::create(site, buffer, options), Default::load(Bytes{}), Default::load(Bytes{}, heap()),
                      Default::load(Bytes{}, buffer), load<Default>(Bytes{}, heap()));
  is<Status>(forecaster.observe(now, 0.5), forecaster.observe(now, 0.5, 0.5), forecaster.correct(now, 0.5),
             forecaster.expect(now, {.temperature = 1}), forecaster.expect_input(0, now, now, 1),
             forecaster.mark_abnormal(now, now), forecaster.mark_abnormal(now, now, false),
             forecaster.set_calendar(site.zone, site.holidays));
  Result<Default::Refit> job = forecaster.prepare_refit();
  is<Status>(job->step());
  is<bool>(job->done());
  is<Result<RefitOutcome>>(forecaster.adopt(std::move(*job)), forecaster.refit());
  use(Default::name, forecaster.refit_due(), forecaster.site(), forecaster.grid(), forecaster.timeline(),
      forecaster.findings(), forecaster.newest_reading(), forecaster.member_names());

  const Forecast<float> all{.values = out,
                            .levels = std::span<const double>(),
                            .quantiles = out,
                            .limit = 1,
                            .exceedance = out,
                            .members = out,
                            .weights = out,
                            .parts = std::span<LinearParts<float>>(),
                            .leads = std::span<const Size>()};
  const Quality quality = *forecaster.forecast(now, all);
  is<Result<Quality>>(forecaster.forecast(now, out));
  is<Instant>(quality.origin, *quality.lacked_from);
  is<Duration>(quality.history, quality.load_age, *quality.weather_age);
  is<bool>(quality.lacked_weather.wind, quality.lacked_own_inputs, quality.abnormal, quality.fallback);
}

void on_a_schedule(Forecaster<float, HostMethod> forecaster, Instant now, std::span<const double> levels, Out out) {
  using Scheduled = ScheduledForecaster<float, HostMethod>;
  Scheduled scheduled = *Scheduled::create(std::move(forecaster), Schedule(), levels, heap());
  const ScheduledRun run = *scheduled.forecast(now, out, out);
  is<Result<Scheduled>>(Scheduled::load(Bytes{}, heap()));
  is<Size>(Scheduled::memory_needed(scheduled.forecaster().site(), 3), run.recomputed, run.served);
  use(scheduled.schedule(), scheduled.levels(), run.oldest, run.fallback, run.quality);
}

}  // namespace api
