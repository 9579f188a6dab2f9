// Candela Esclapez et al. (2022): the schedule beside its rivals, and ARX and NARX beside their combination.
#include <loadcast/evaluation/metrics.hpp>
#include <loadcast/methods/arx_narx.hpp>
#include <loadcast/schedule/backtest_errors.hpp>
#include <loadcast/schedule/rivals.hpp>
#include <loadcast/schedule/scheduler.hpp>

#include "support.hpp"

using namespace loadcast;
using namespace std::chrono_literals;
using papers::must;

int main(int argc, char** argv) {
  constexpr ScheduleShape shape;  // Hourly, for today and nine more days.
  constexpr std::size_t budget = 71;
  std::vector<std::vector<std::string>> models;
  papers::print_header("Built on the first half of the test period, and measured on the second",
                       {"Series", "Schedule", "Busiest run", "MAPE % where built", "MAPE % later"});
  for (const std::string& name : papers::series_names(argc, argv, {"fr_france", "au_victoria"})) {
    const auto series = papers::RealSeries::read(name, 1h);
    const auto test = papers::backtest<ArxNarx<float>>(series, 240h, {}, {.every = 1h});
    const Grid grid(series.data.step, series.data.zone);
    const std::size_t half = test.origins() / 2;
    const ErrorTable early = must(backtest_errors<PercentageLoss>(test, grid, shape, 0, half - shape.targets()));
    const ErrorTable late = must(backtest_errors<PercentageLoss>(test, grid, shape, half));
    const auto print = [&](const char* kind, const Schedule& schedule) {
      papers::print_row({name, kind, std::to_string(schedule.peak()), papers::percent(schedule.mean_error(early), 3),
                         papers::percent(schedule.mean_error(late), 3)});
    };
    print("the paper's, N = 71", must(plan_schedule(early, {.budget = budget, .fill_budget = true})).schedule);
    print("the paper's, best N",
          must(search_budget(early, early, {.budget = shape.targets(), .fill_budget = true})).schedule);
    print("gains only, N = 71", must(plan_schedule(early, {.budget = budget})).schedule);
    print("everything", must(complete_schedule(shape)));
    print("fixed table", must(fixed_table_schedule(shape)));
    print("random, N = 71", must(random_schedule(shape, budget)));
    print("today and stalest day", must(stalest_day_schedule(shape)));

    models.push_back({name});
    for (const std::span<const float> forecast : {test.member(0), test.member(1), test.forecast()}) {
      models.back().push_back(papers::percent(metrics::mape(test.actual(), forecast), 2));
    }
  }
  papers::print_header("MAPE in % over all 240 leads", {"Series", "ARX", "NARX", "Combined"});
  std::ranges::for_each(models, papers::print_row);
}
