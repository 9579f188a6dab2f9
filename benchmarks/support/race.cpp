#include "support/race.hpp"

#include <algorithm>
#include <chrono>
#include <limits>
#include <numeric>

namespace bench {
namespace {

constexpr std::size_t places = 8;  // A time may depend on the rows.
constexpr std::size_t rounds = 20;
constexpr double sample_seconds = 1e-4;  // Short enough that most samples meet no interrupt.

/// The mean time of calls on consecutive rows, from `first` on.
double sample(const Form& form, std::size_t rows, std::size_t first, std::size_t calls) {
  std::vector<float> out(rows);
  const Rows x = test_rows().x();
  const auto start = std::chrono::steady_clock::now();
  for (std::size_t call = 0; call < calls; ++call) {
    form.predict(x.slice(first + (call * rows), rows), out.data());
  }
  return std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count() / static_cast<double>(calls);
}

}  // namespace

std::vector<double> seconds_in_turns(std::span<const Form> forms, std::size_t rows) {
  const std::size_t spacing = test_rows().rows() / places;
  const double once = std::min(sample(forms[0], rows, 0, 2), sample(forms[0], rows, 0, 2));
  const std::size_t calls = std::clamp<std::size_t>(static_cast<std::size_t>(sample_seconds / once), 1, spacing / rows);
  std::vector<std::vector<double>> least(forms.size(), std::vector(places, std::numeric_limits<double>::infinity()));
  for (std::size_t round = 0; round < rounds; ++round) {
    for (std::size_t form = 0; form < forms.size(); ++form) {
      sample(forms[form], rows, spacing, calls);  // Brings its model back into the caches.
      for (std::size_t place = 0; place < places; ++place) {
        least[form][place] = std::min(least[form][place], sample(forms[form], rows, place * spacing, calls));
      }
    }
  }
  std::vector<double> seconds(forms.size());
  std::ranges::transform(least, seconds.begin(),
                         [](auto& all) { return std::reduce(all.begin(), all.end()) / places; });
  return seconds;
}

double race(const std::string& name, const Form& ours, std::vector<Form> peers, std::size_t rows,
            std::span<const float> expected, double tolerance) {
  peers.insert(peers.begin(), ours);
  for (const Form& form : peers) {
    std::vector<float> found(expected.size());
    for (std::size_t first = 0; first < found.size(); first += rows) {
      form.predict(test_rows().x().slice(first, rows), &found[first]);
    }
    require_agreement(name + "/" + form.name, found, expected, tolerance);
  }
  const std::vector<double> seconds = seconds_in_turns(peers, rows);
  for (std::size_t form = 1; form < peers.size(); ++form) {
    figure(name + "/" + peers[form].name, 1e6 * seconds[form], "us");
  }
  ratio(name + "/eigen", seconds[0], *std::min_element(seconds.begin() + 1, seconds.end()), rows == 1 ? 1.4 : 1.7);
  return seconds[0];
}

}  // namespace bench
