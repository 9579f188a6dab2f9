#include <loadcast/methods/seasonal_naive.hpp>

#include "tool/add_method.hpp"

namespace tool::seasonal_naive {

void name_options(Settings& settings, loadcast::SeasonalNaiveOptions& options) { settings("days", options.days); }

const bool added = add_method<loadcast::SeasonalNaive<float>, name_options>();

}  // namespace tool::seasonal_naive
