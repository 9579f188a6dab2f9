// Trains each kind on synthetic data, writes its file to the current folder, and prints its answers.
#include <cstdio>
#include <cstdlib>
#include <loadcast/io/files.hpp>
#include <loadcast/schedule/rivals.hpp>
#include <loadcast/time/regions.hpp>
#include <string>

#include "saved/forecasters.hpp"
#include "saved/models.hpp"

using namespace loadcast;

namespace {

void require(bool holds, std::string_view kind, const char* what) {
  if (!holds) {
    std::fprintf(stderr, "%s: cannot %s\n", std::string(kind).c_str(), what);
    std::exit(1);
  }
}

template <class Model, class Use>
void write(const Model& model, Use use) {
  const std::string name(Model::name);
  require(io::save_file(model, name + ".lcm").has_value(), name, "save");
  const std::vector<double> answers = use(*io::read_file(name + ".lcm"), heap(), nullptr);
  require(!answers.empty(), name, "answer");
  std::printf("%s", name.c_str());
  for (const double answer : answers) {
    std::printf(" %.7g", answer);
  }
  std::printf("\n");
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

}  // namespace

int main() {
  std::printf("# What each file in v1/ answered when it was written. All data is synthetic.\n");
  saved::for_each_model([](auto model) { write_model(std::move(model)); });
  saved::for_each_forecaster([]<class Subject>(std::type_identity<Subject>, const auto& options) {
    if constexpr (std::same_as<Subject, saved::Scheduled>) {
      auto scheduled = Subject::create(trained<Forecaster<float, SeasonalNaive<float>>>(options),
                                       *complete_schedule({.slots = 8, .runs = 8, .days = 1}), saved::levels);
      std::array<float, 8> values{};
      require(scheduled && scheduled->forecast(saved::saved_at, values), Subject::name, "forecast");
      write(*scheduled, saved::use_forecaster<Subject>);
    } else {
      write(trained<Subject>(options), saved::use_forecaster<Subject>);
    }
  });
}
