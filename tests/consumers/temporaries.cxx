// Views of temporaries. As it stands this is a sound program for 1.0, and must compile under -Werror, with warnings.
// With REFUSED it has eigen.hpp, and each numbered line must be an error. With DANGLING, clang must find each fault.
#include <Eigen/Core>
#include <loadcast/features/scaler.hpp>
#include <loadcast/models/linear.hpp>
#include <loadcast/time/holidays.hpp>
#include <loadcast/time/zone.hpp>
#include <vector>

using namespace loadcast;
using Rows = Eigen::Matrix<float, Eigen::Dynamic, Eigen::Dynamic, Eigen::RowMajor>;

void host_call(MatrixView<const float> x);
void host_call(const Holidays& holidays, const Result<Zone>& zone);

bool never_a_warning(Linear<float>& model, const Rows& x, std::span<float> y, std::vector<Date>& dates) {
  host_call(x.topRows(2));
  host_call(Holidays().with_dates(dates).with_dates(std::span(dates)), Zone().with_transitions({}));
  return model.fit(Rows(x), y) && model.predict(Rows(x), y);
}

#if defined(REFUSED)
#include <loadcast/eigen.hpp>

void refused(Linear<float>& model, const Eigen::MatrixXf& x, const Eigen::VectorXf& y) {
  const MatrixView<const float> copy = Rows(x);                   // 1
  const MatrixView<const float> ref = Eigen::Ref<const Rows>(x);  // 2
  (void)as_span(Eigen::VectorXf(y));                              // 3
  (void)as_span(x.row(0));                                        // 4
  (void)model.fit(x.cast<double>(), y);                           // 5
}
#elif defined(DANGLING)
void dangling(const Rows& x) {
  const MatrixView<const float> view = Rows(x);
  const Holidays holidays = Holidays().with_dates(std::vector<Date>(1));
  const Result<Zone> zone = Zone().with_transitions(std::vector<ZoneTransition>(1));
}
#else
bool four_warnings(Scaler<float>& scaler, const Rows& x) {
  host_call(Rows(x));
  host_call(Holidays(std::vector<HolidayRule>()).with_dates(std::vector<Date>(1)),
            Zone().with_transitions(std::vector<ZoneTransition>(1)));
  return scaler.fit(Rows(x)).has_value();
}
#endif
