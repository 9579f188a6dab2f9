#include "site_forecaster.hpp"

template class loadcast::Forecaster<float>;
