// Compiles only if the compiler instantiates nothing of the method, which is where a build's time goes.
#include <loadcast/basic_forecaster.hpp>

using namespace loadcast;

template <Real T>
struct Unbuildable {
  using Scalar = T;
  using Options = SeasonalNaiveOptions;
  static constexpr std::string_view name = "unbuildable";

  template <class Value = void>
  static Value refuse() noexcept {
    static_assert(sizeof(T) == 0, "the method was instantiated");
    std::abort();
  }

  struct Refit {
    Status step() noexcept { return refuse<Status>(); }
    bool done() const noexcept { return true; }
  };

  static std::size_t history(const Site&, const Options&) noexcept { return refuse<std::size_t>(); }
  static std::size_t memory_needed(const Site&, const Options&) noexcept { return refuse<std::size_t>(); }
  static std::size_t refit_memory_needed(const Site&, const Options&, std::size_t) noexcept {
    return refuse<std::size_t>();
  }
  static Result<Unbuildable> create(const Site&, const Options&, Resources) noexcept {
    return refuse<Result<Unbuildable>>();
  }
  void learn(const Timeline<T>&) noexcept { refuse(); }
  void predict(const Timeline<T>&, const Request<T>&) noexcept { refuse(); }
  bool refit_due(const Timeline<T>&) const noexcept { return refuse<bool>(); }
  Result<Refit> prepare_refit(const Timeline<T>&, Resources) noexcept { return refuse<Result<Refit>>(); }
  Result<RefitOutcome> adopt(const Timeline<T>&, Refit) noexcept { return refuse<Result<RefitOutcome>>(); }
  std::span<const std::string_view> member_names() const noexcept { return {}; }
  void archive(Archive&) noexcept { refuse(); }
};

#ifndef WITHOUT_EXTERN
extern template class loadcast::Forecaster<float, Unbuildable<float>>;
#endif

bool use(Instant now, std::span<float> values, std::span<std::byte> file) {
  using Used = Forecaster<float, Unbuildable<float>>;
  auto used = Used::memory_needed({}) ? Used::create({}) : Used::load(file);
  auto job = used->prepare_refit();
  return used->observe(now, 1) && used->correct(now, 1) && used->refit_due() && used->refit() && job->step() &&
         used->adopt(std::move(*job)) && used->forecast(now, values) && save(*used, file);
}
