// Giamarelos et al. (2023): the ensemble beside its members and a rival of small MLPs, at the six leads.
#include <algorithm>
#include <array>
#include <loadcast/evaluation/scores.hpp>
#include <loadcast/methods/rolling_weighted.hpp>
#include <numeric>

#include "support.hpp"

using namespace loadcast;
using namespace std::chrono_literals;

namespace {

/// The rival: the mean of the best five one-layer tanh networks trained by Rprop, on the method's own rows.
struct RpropRecipe : detail::RollingWeightedRecipe<float> {
  static constexpr std::array<std::string_view, 12> member_names{};

  template <class Use>
  static auto with_model(std::size_t member, const ParameterPoint& /*at*/, const Options& /*options*/, const Use& use) {
    return use.template operator()<Mlp<float>>({.hidden = {3 + (47 * member / (member_names.size() - 1))},
                                                .activation = Activation::tanh,
                                                .training = MlpTraining::rprop,
                                                .max_epochs = 200,
                                                .patience = 30,
                                                .incremental = false,
                                                .seed = member});
  }
  static ParameterSpace space(std::size_t /*member*/, const Options& /*options*/) { return {}; }

  struct Rule {
    static constexpr bool outlives_refit = false;
    std::array<std::size_t, member_names.size()> order{};

    static std::size_t memory_needed(const Options& /*options*/) { return 0; }

    /// Ranks by MAE: the paper's MAPE is undefined where net load crosses zero.
    Status start(const Timeline<float>& /*timeline*/, Slot /*first*/, MatrixView<const float> forecasts,
                 std::span<const float> actuals, Slot /*lead*/, const Options& /*options*/, Memory& /*memory*/) {
      std::array<detail::FiniteMean, member_names.size()> errors{};
      for (std::size_t row = 0; row < actuals.size(); ++row) {
        for (std::size_t member = 0; member < errors.size(); ++member) {
          errors[member].add(std::abs(forecasts(row, member) - actuals[row]));
        }
      }
      std::iota(order.begin(), order.end(), std::size_t{0});
      std::ranges::sort(order, {},
                        [&](std::size_t member) { return errors[member].count > 0 ? errors[member].value() : 1e300; });
      return {};
    }

    void update(const Timeline<float>& /*timeline*/, Slot /*slot*/, std::span<const float> /*forecasts*/,
                float /*actual*/, const Options& /*options*/) {}

    float combine(const Timeline<float>& /*timeline*/, Slot /*target*/,
                  FunctionRef<float(std::size_t)> forecast) const {
      return std::accumulate(order.begin(), order.begin() + 5, 0.0F,
                             [&](float sum, std::size_t member) { return sum + (forecast(member) / 5); });
    }

    std::size_t members() const { return order.size(); }
    void archive(Archive& archive) { archive(order); }
  };
};

struct RpropRival : detail::PoolMethod<RpropRival, RpropRecipe> {};

void compare(const papers::RealSeries& series) {
  // Trained just before the test period, and again only when the history has grown by half.
  RollingWeightedOptions options{
      .refit_every = std::chrono::days(3660), .folds = 3, .mlp_epochs = 20, .extra_inputs = false};
  const BacktestOptions plan{
      .to = series.first_origin + std::chrono::days(100), .every = 5 * series.data.step, .warm_up = 24h};
  const auto ours = papers::backtest<RollingWeighted<float>>(series, 24h, options, plan);
  options.trials = 0;
  options.validation_days = 73;
  const auto rival = papers::backtest<RpropRival>(series, 24h, options, plan);

  std::vector<std::string> columns{"Lead", "Score", "ensemble", "Rprop rival"};
  columns.insert(columns.end(), RpropRecipe::RollingWeightedRecipe::member_names.begin(),
                 RpropRecipe::RollingWeightedRecipe::member_names.end());
  papers::print_header(series.name, columns);
  const detail::PoolLeads leads = RpropRecipe::leads(series.site());
  for (const Slot steps : std::span(leads.leads).first(leads.size)) {
    const Leads lead{.first = static_cast<std::size_t>(steps - 1), .count = 1};
    const auto print = [&](const std::string& first, const std::string& name, auto metric) {
      const auto cell = [&](std::span<const float> forecast) {
        return papers::fixed(metric(ours.actual(lead), forecast), 3);
      };
      std::vector<std::string> cells{first, name, cell(ours.forecast(lead)), cell(rival.forecast(lead))};
      for (std::size_t member = 0; member < ours.members(); ++member) {
        cells.push_back(cell(ours.member(member, lead)));
      }
      papers::print_row(cells);
    };
    print(std::to_string(steps * series.data.step / 1min) + " min", "MAE", metrics::mae<float>);
    print("", "RMSE", metrics::rmse<float>);
    print("", "R²", metrics::r2<float>);
    std::vector<std::string> cells{"", "first, %", "", ""};
    for (std::size_t member = 0; member < ours.members(); ++member) {
      cells.push_back(papers::fixed(100 * score_member(ours, member, lead).first_places, 0));
    }
    papers::print_row(cells);
  }
}

}  // namespace

int main(int argc, char** argv) {
  for (const std::string& name : papers::series_names(argc, argv, {"uk_staplegrove", "nl_substation_287"})) {
    compare(papers::RealSeries::read(name));
  }
}
