#pragma once

#include <loadcast/forecaster.hpp>

extern template class loadcast::Forecaster<float>;
