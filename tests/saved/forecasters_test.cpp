#include "saved/forecasters.hpp"

#include <doctest/doctest.h>

#include "saved/check.hpp"
#include "saved/full_site.hpp"
#include "saved/sections.hpp"
#include "support/model_files.hpp"

namespace {

/// Saved again, a version-1 file's bytes all stand in its sections, in order. Two sections are converted: `intake`
/// counts more kinds of finding, and an ErrorCorrector keeps its pending terms to 15 bits.
void check_nothing_is_lost(std::span<const std::byte> old_file, std::span<const std::byte> file,
                           std::string_view kind) {
  std::string_view rest = saved::after_kind(old_file);
  std::string kept;
  std::size_t converted = 0;
  const auto find_kept = [&] {
    const std::size_t at = rest.find(kept);
    REQUIRE(at <= converted);
    rest.remove_prefix(at + std::exchange(kept, {}).size());
  };
  for (const saved::Section& section : saved::sections_of(file, kind)) {
    const bool has_corrector = section.name == "method" && (kind == "arx-narx" || kind == "halofmi");
    if (has_corrector || section.is_one_of({"intake", "correction"})) {
      find_kept();
      converted = section.bytes.size();
    } else if (section.was_in_version_1()) {
      kept += section.bytes;
    }
  }
  const std::size_t unmatched = kept.empty() ? converted : 0;
  find_kept();
  CHECK(rest.size() == unmatched);
}

template <class Forecaster>
void check_forecaster(const std::string& version, const std::vector<std::byte>& file) {
  const std::string kind(Forecaster::name);
  auto loaded = Forecaster::load(file);
  REQUIRE(loaded.has_value());
  if (version == "v1") {
    check_nothing_is_lost(file, support::saved(*loaded), kind);
  }
  CHECK(loaded->newest_reading() == loaded->grid().start(loaded->grid().slot(saved::saved_at) - 1));
  CHECK_FALSE(saved::use_forecaster<Forecaster>(file, loadcast::heap()).empty());

  const std::vector<double> then = saved::recorded(version + "-errors.txt", kind);
  REQUIRE(then.size() == 1);
  const double now = saved::later_error(*loaded);
  CHECK(now > 0);
  CHECK(now <= 1.02 * then[0]);  // Refits differ a little between instruction sets.
}

}  // namespace

TEST_CASE("the kept file of each forecaster loses nothing, and forecasts no worse than its own release did") {
  saved::for_each_forecaster([]<class Forecaster>(std::type_identity<Forecaster>, const auto&) {
    saved::for_each_file(Forecaster::name, [](const std::string& version, const std::vector<std::byte>& file) {
      if constexpr (std::same_as<Forecaster, saved::Scheduled>) {
        constexpr std::size_t values = 8;  // Last week's loads, which cannot improve. The quantiles after them may.
        std::vector<double> answers = saved::use_forecaster<Forecaster>(file, loadcast::heap());
        std::vector<double> expected = saved::recorded(version + ".txt", std::string(Forecaster::name));
        REQUIRE((answers.size() > values && expected.size() > values));
        saved::check_answers(std::span(answers).first(values), std::span(expected).first(values), 1e-5);
      } else {
        check_forecaster<Forecaster>(version, file);
      }
    });
  });
}

TEST_CASE("a kept file with every part of a Site keeps them all") {
  saved::for_each_file(saved::full_site_name, [](const std::string& version, const std::vector<std::byte>& file) {
    constexpr std::size_t facts = 10;
    const std::vector<double> answers = saved::use_full_site(file, loadcast::heap());
    const std::vector<double> expected = saved::recorded(version + ".txt", std::string(saved::full_site_name));
    REQUIRE((answers.size() > facts && expected.size() > facts));
    saved::check_answers(std::span(answers).first(facts), std::span(expected).first(facts), 1e-9);
    saved::check_answers(std::span(answers).subspan(facts), std::span(expected).subspan(facts), 0.03);
    if (version == "v1") {
      check_nothing_is_lost(file, support::saved(*saved::FullSite::load(file)), "edge");
    }
  });
}
