#include <doctest/doctest.h>

#include <loadcast/methods/edge.hpp>
#include <loadcast/time/regions.hpp>

#include "support/method_contract.hpp"

using namespace loadcast;

TEST_CASE("edge keeps the method contract") { support::MethodContract<Edge<float>>::check(); }

TEST_CASE("edge fits 256 KiB at 15-minute steps, a day ahead, with temperature and irradiance") {
  using Small = Forecaster<float, Edge<float>>;
  CHECK(*Small::memory_needed({.holidays = holidays::netherlands}) + sizeof(Small) <= 256 * 1024);
}
