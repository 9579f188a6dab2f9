#include "api.hpp"

namespace api {

using Member = Linear<float>;

struct HostLoss {
  static constexpr std::string_view name = "host";
  static double of(double forecast, double actual) noexcept;
};

struct HostFrame {
  static constexpr Size days = 2;
  static constexpr Size frames_back = 1;
};

static_assert(LossPolicy<AbsoluteLoss> && LossPolicy<SquaredLoss> && LossPolicy<PercentageLoss> &&
              LossPolicy<HostLoss>);
static_assert(FramePolicy<FrameA> && FramePolicy<FrameB> && FramePolicy<FrameC> && FramePolicy<HostFrame>);
static_assert(EnsembleMember<RegressorPool<float>> && max_ensemble_members >= 10);

/// What every ensemble has.
template <OnlineRegressor Model>
void ensemble(Model model) {
  model.skip();
  validates(model.options());
  is<Result<FitSummary>>(model.fit(Rows{}, Row{}));
  is<Result<float>>(model.predict(Row{}), model.issue(Row{}));
  is<Status>(model.predict(Rows{}, Out{}), model.update(Row{}, 1));
  is<Size>(model.inputs(), model.fit_memory_needed(9, 2, 1), Model::memory_needed(model.options(), 9, 2, 1));
  is<Result<Model>>(model.blank(heap()));
  use(model.fitted(), Model::name, saved_size(model));
}

template <class Rule>
Rule rule(const typename Rule::Options& options) {
  Rule made = *Rule::create(2, options, heap());
  made.skip();
  is<Result<Rule>>(Rule::from_history(Rows{}, Row{}, options, heap()));
  is<Result<float>>(made.combine(Row{}), made.combine_lazily([](Size /*member*/) { return 1.F; }));
  is<Size>(made.members(), Rule::memory_needed(2, options));
  is<Status>(made.update(Row{}, 1));
  is<Row>(made.weights());
  use(Rule::name, Rule::ensemble_name);
  return made;
}

void pools(Row row, Out out) {
  const RollingWeightsOptions windows{.min_window = 1, .max_window = 2, .lead = 1};
  const auto weights = rule<RollingWeights<float, HostLoss>>(windows);
  const auto choice = rule<FrameChoice<float, HostFrame, HostLoss>>(
      FrameChoiceOptions{.steps_per_day = 24, .lead = 1, .kept_frames = 8, .method_weights = MethodWeights{}});
  use(weights.window(), weights.mean_loss(0), choice.chosen(), choice.errors());

  RegressorPool<float> pool(heap());
  AnyRegressor<float> any = *AnyRegressor<float>::create(Member(), heap());
  any.skip();
  is<Status>(pool.add(Member()), any.update(row, 1), any.importances(out));
  use(pool.size(), pool[0].has_value(), any.model_name(), any.fit_memory_needed(9, 2, 1), any.get<Member>(),
      any.online(), any.issue(row), any.blank(heap()));

  const EnsembleOptions<RollingWeightsOptions> options{.rule = windows, .validation_fraction = 0.5, .refit = true};
  const Ensemble<RollingWeights<float>, Member, RegressorPool<float>> mixed(options, heap(), Member(), std::move(pool));
  is<Status>(mixed.predict_members(row, out), mixed.member_status(0));
  use(mixed.rule(), mixed.size(), mixed.member<0>(), mixed.member_name(0), mixed.missed_forecasts(0));
  ensemble(RollingWeightedEnsemble<Member, Member>(options, heap()));
  ensemble(AdaptiveFrameSelector<FrameA, AbsoluteLoss, Member>());

  auto held = HeldForecasts<float>::create(2, 1, heap());
  use(held->lead(), held->members(), held->hold(), held->advance(),
      HeldForecasts<float>::memory_needed(2, HeldForecasts<float>::max_lead));
}

void holt_corrections(Rows rows, Row row, Out out) {
  const HoltCorrectionOptions start{.smoothing = HoltOptions{}, .fade = 0.5, .start_from_errors = true};
  auto correction = HoltCorrection<float>::create(start);
  correction->update(1, 2);
  correction->skip(1);
  correction->reset();
  is<Result<double>>(correction->tune<SquaredLoss>(
      row, row, HoltTuning{.lead = 1, .leads = 1, .alpha_beta = true, .phi = true, .fade = true}));
  use(correction->correction(1), correction->options(), correction->errors());

  const StackedHoltEnsembleOptions options{.lead = 1,
                                           .leads = 1,
                                           .validation_fraction = 0.5,
                                           .refit = true,
                                           .tune_phi = true,
                                           .tune_fade = true,
                                           .correction = start};
  StackedHoltEnsemble<Member, SquaredLoss> stacked(options, heap(), Member());
  use(options.tuning(), stacked.predict_at(row, 2), stacked.forecast(rows, out), stacked.model(), stacked.correction());
  ensemble(std::move(stacked));
}

void online_parts(const Site& site, const Grid& grid) {
  OnlineCombiner<float, 2> combiner(1);
  const OnlineCombiner<float, 2>::Values values{};
  combiner.update(values, 1);
  is<float>(combiner.combine(values), OnlineCombiner<float, 2>::blend(values, combiner.weights(values)));

  auto corrector = ErrorCorrector<float, 2>::create(site, heap());
  corrector->update(grid, 0, values);
  use(corrector->correction(1, grid.moment(1)), ErrorCorrector<float>::memory_needed(site));

  using Distribution = ErrorDistribution<float>;
  QuantileCalibrator<float> calibrator(1h);
  calibrator.update(1h, 1, calibrator.scale(1h));
  const Distribution::Knots knots = calibrator.shape(1h);
  is<float>(Distribution(knots).quantile(Distribution::Level(0.9)), calibrator.distribution(1h).exceedance(1));
  use(calibrator.ready(), Distribution::size, Distribution::levels);
}

}  // namespace api
