// Trains the kinds named on synthetic data, and writes their files to the current folder. It prints their answers to
// standard output, or for a forecaster its later error to standard error.
#include <algorithm>
#include <cstdio>
#include <cstdlib>
#include <loadcast/io/files.hpp>
#include <loadcast/schedule/rivals.hpp>
#include <loadcast/time/regions.hpp>
#include <string>

#include "saved/full_site.hpp"
#include "saved/models.hpp"

using namespace loadcast;

namespace {

void require(bool holds, std::string_view kind, const char* what) {
  if (!holds) {
    std::fprintf(stderr, "FAILED %s: cannot %s\n", std::string(kind).c_str(), what);
    std::exit(1);
  }
}

void print(const std::string& name, const std::vector<double>& answers) {
  require(!answers.empty(), name, "answer");
  std::printf("%s", name.c_str());
  for (const double answer : answers) {
    std::printf(" %.7g", answer);
  }
  std::printf("\n");
}

template <class Model, class Use>
void write(const Model& model, Use use, const std::string& name = std::string(Model::name)) {
  require(io::save_file(model, name + ".lcm").has_value(), name, "save");
  print(name, use(*io::read_file(name + ".lcm"), heap(), nullptr));
}

template <class Model>
void write_model(Model model) {
  using T = typename Model::Scalar;
  const auto data = support::smooth_problem<T>(90, saved::columns);
  if constexpr (std::same_as<Model, Holt<T>>) {
    std::ranges::for_each(data.y, [&](T value) { model.update(value); });
  } else if constexpr (std::same_as<Model, Scaler<T>>) {
    require(model.fit(data.x.view()).has_value(), Model::name, "fit");
  } else if constexpr (std::same_as<Model, TreeEnsemble<T>>) {
    const std::array<TreeNode<T>, 3> stump{{{.input = 1, .left = 1, .right = 2}, {.value = -1}, {.value = 2}}};
    model = *Model::from_parts({.base = 3}, stump, std::array{stump.size()}, saved::columns);
  } else if constexpr (Model::name.starts_with("frozen-")) {
    std::remove_cvref_t<decltype(model.model())> inner;
    if constexpr (std::same_as<decltype(inner), Mlp<T>>) {
      inner = Mlp<T>({.hidden = {4}, .max_epochs = 30, .incremental = false});
    }
    require(inner.fit(data.x.view(), data.y).has_value(), Model::name, "fit");
    model = *Model::from_parts(std::move(inner), std::array{0.1F, 0.F, -0.2F}, std::array{0.5F, 1.F, 1.5F});
  } else {
    require(model.fit(data.x.view(), data.y).has_value(), Model::name, "fit");
  }
  write(model, saved::use_model<Model>);
}

template <class Subject>
Subject trained(const typename Subject::Options& options) {
  const Site site{
      .step = saved::step, .zone = *Zone::parse("CET-1CEST,M3.5.0,M10.5.0/3"), .holidays = holidays::netherlands};
  auto forecaster = Subject::create(site, options);
  require(forecaster.has_value(), Subject::name, forecaster.error().message);
  require(support::feed(*forecaster, {}, support::SyntheticSite::start, saved::saved_at), Subject::name, "learn");
  if constexpr (std::same_as<Subject, Forecaster<float>>) {
    std::array<float, 4> values{};
    std::vector<float> members(values.size() * forecaster->member_names().size());
    require(forecaster->forecast(saved::saved_at, {.values = values, .members = members}) && is_finite(members.back()),
            Subject::name, "train its network");
  }
  return std::move(*forecaster);
}

void write_full_site() {
  using namespace std::chrono_literals;
  const Instant start = support::SyntheticSite::start;
  const std::array transitions{ZoneTransition{start, 0h}, ZoneTransition{start + 720h, 1h}};
  const std::array dates{Date(std::chrono::floor<std::chrono::days>(saved::saved_at.time_since_epoch()))};
  const Site site{.step = saved::step,
                  .zone = *Zone::fixed(1h)->with_transitions(transitions),
                  .holidays = holidays::greece.with_dates(dates).with_weekend({std::chrono::Friday}),
                  .location = Location{38, 24},
                  .weather = {.irradiance = false, .wind = true},
                  .own_inputs = 1,
                  .kind = ReadingKind::counter,
                  .lower_bound = 1,
                  .upper_bound = 900,
                  .offset = 1h,
                  .meter = {.counter_wraps_at = 1e6},
                  .cleaning = {.stuck = false}};
  auto forecaster = saved::FullSite::create(site, {.linear_half_life_days = 90});
  require(forecaster && saved::feed_full_site(*forecaster, start, saved::saved_at) &&
              forecaster->observe(saved::saved_at - 1h, -9999) &&
              forecaster->mark_abnormal(saved::saved_at + 42h, saved::saved_at + 96h),
          saved::full_site_name, "learn");
  write(*forecaster, saved::use_full_site, std::string(saved::full_site_name));
}

}  // namespace

int main(int count, char** words) {
  const auto named = [&](std::string_view kind) { return std::find(words + 1, words + count, kind) != words + count; };
  saved::for_each_model([&]<class Model>(Model model) {
    if (named(Model::name)) {
      write_model(std::move(model));
    }
  });
  saved::for_each_forecaster([&]<class Subject>(std::type_identity<Subject>, const auto& options) {
    if (!named(Subject::name)) {
      return;
    }
    if constexpr (std::same_as<Subject, saved::Scheduled>) {
      auto scheduled = Subject::create(trained<Forecaster<float, SeasonalNaive<float>>>(options),
                                       *complete_schedule({.slots = 8, .runs = 8, .days = 1}), saved::levels);
      std::array<float, 8> values{};
      require(scheduled && scheduled->forecast(saved::saved_at, values), Subject::name, "forecast");
      write(*scheduled, saved::use_forecaster<Subject>);
    } else {
      const std::string name(Subject::name);
      Subject forecaster = trained<Subject>(options);
      require(io::save_file(forecaster, name + ".lcm").has_value(), name, "save");
      std::fprintf(stderr, "%s %.4g\n", name.c_str(), saved::later_error(forecaster));
    }
  });
  if (named(saved::full_site_name)) {
    write_full_site();
  }
}
