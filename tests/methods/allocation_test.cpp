#include <doctest/doctest.h>

#include <loadcast/forecaster.hpp>
#include <loadcast/methods/edge.hpp>
#include <vector>

#include "support/model_files.hpp"
#include "support/resources.hpp"
#include "support/synthetic_site.hpp"

using namespace loadcast;
using namespace std::chrono_literals;

namespace {

constexpr Instant start = support::SyntheticSite::start;
constexpr Instant end = start + std::chrono::days(30);
constexpr Site site{.step = 2h};
constexpr AutoOptions quick{.examples = 768, .trees = 4, .epochs = 6};

/// Refuses one request alone, so an error that is ignored is not hidden by the next one.
class OneFailure final : public Memory {
 public:
  support::WatchedMemory watched;
  std::size_t refuse = SIZE_MAX;

  void* allocate(std::size_t bytes) noexcept override {
    watched.allowance = watched.requests == refuse ? 0 : 1;
    return watched.allocate(bytes);
  }
  void deallocate(void* block, std::size_t bytes) noexcept override { watched.deallocate(block, bytes); }
};

/// Calls `attempt` with its first allocation failing, then its second, until it no longer meets a failure.
template <class Attempt>
void fail_each_allocation(OneFailure& memory, const Attempt& attempt, FunctionRef<void()> after_failure = [] {}) {
  const std::size_t live = memory.watched.live_bytes;
  for (memory.refuse = 0;; ++memory.refuse) {
    CAPTURE(memory.refuse);
    memory.watched.requests = 0;
    const auto outcome = attempt();
    if (memory.watched.requests <= memory.refuse) {
      CHECK(outcome.has_value());
      CHECK(memory.refuse > 10);
      break;
    }
    REQUIRE((!outcome && outcome.error().code == ErrorCode::out_of_memory));
    REQUIRE(memory.watched.live_bytes == live);
    after_failure();
  }
  memory.refuse = SIZE_MAX;
}

template <class Method>
Forecaster<float, Method> created_and_loaded(OneFailure& memory, const typename Method::Options& options) {
  using Subject = Forecaster<float, Method>;
  fail_each_allocation(memory, [&] { return Subject::create(site, options, memory); });
  Subject forecaster = *Subject::create(site, options, memory);
  REQUIRE(support::feed(forecaster, {}, start, end));
  const std::vector<std::byte> file = support::saved(forecaster);
  fail_each_allocation(memory, [&] { return Subject::load(file, memory); });
  return forecaster;
}

}  // namespace

TEST_CASE("each allocation of edge may fail, in create and in load") {
  OneFailure memory;
  created_and_loaded<Edge<float>>(memory, {});
  CHECK(memory.watched.live_bytes == 0);
}

TEST_CASE("each allocation of auto may fail, and after a failed refit the old models serve") {
  OneFailure memory;
  Forecaster<float> forecaster = created_and_loaded<Auto<float>>(memory, quick);
  const auto members = [&] {
    std::vector<float> values(site.horizon_steps());
    std::vector<float> cells(values.size() * forecaster.member_names().size());
    REQUIRE(forecaster.forecast(end, {.values = values, .members = cells}).has_value());
    values.push_back(cells[(6 * forecaster.member_names().size()) - 1]);  // The network's, if it has been trained.
    return values;
  };
  const std::vector<float> before = members();
  REQUIRE(is_finite(before.back()));
  fail_each_allocation(memory, [&] { return forecaster.refit(); }, [&] { REQUIRE(members() == before); });
}
