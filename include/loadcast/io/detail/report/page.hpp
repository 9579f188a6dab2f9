#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <loadcast/evaluation/scores.hpp>
#include <loadcast/io/detail/report/data.hpp>
#include <loadcast/io/detail/report/html.hpp>
#include <loadcast/io/detail/report/script.hpp>
#include <loadcast/io/detail/report/style.hpp>
#include <loadcast/io/detail/report/totals.hpp>
#include <loadcast/io/report_options.hpp>
#include <optional>
#include <span>
#include <string>
#include <utility>
#include <vector>

namespace loadcast::inline LOADCAST_ABI::io::detail {

template <Real T>
class ReportPage {
 public:
  ReportPage(const Site& site, std::span<const ReportEntry<T>> entries, std::vector<Scores> scores,
             const ReportOptions& options)
      : site_(site), entries_(entries), scores_(std::move(scores)), options_(options) {}

  std::string html() const {
    std::vector<const Backtest<T>*> backtests;
    for (const ReportEntry<T>& entry : entries_) {
      backtests.push_back(entry.backtest);
    }
    const ReportData<T> data(grid_, std::move(backtests), best_);
    const std::string title = html_text(options_.title);
    return "<!doctype html>\n<html lang=en><meta charset=utf-8>\n"
           "<meta name=viewport content='width=device-width,initial-scale=1'>\n"
           "<meta http-equiv=Content-Security-Policy content=\"default-src 'none'; script-src 'unsafe-inline'; "
           "style-src 'unsafe-inline'\">\n<title>" +
           title + " &ndash; loadcast backtest</title>\n<style>" + report_style +
           "</style>\n<main data-best=" + std::to_string(best_) + " data-unit='" + html_text(options_.unit, 40) +
           "'>\n<h1>" + title + "</h1>\n" + verdict() + "<noscript><p>The charts need JavaScript.</p></noscript>\n" +
           charts() + totals(false) + totals(true) + methods() + members() + worst_days(data) + faults() +
           "</main>\n<script type=application/json id=data>" + data.json() + "</script>\n<script>" + report_charts +
           report_script + "</script>\n</html>\n";
  }

 private:
  static std::string section(const std::string& title, const std::string& intro, const std::string& body,
                             bool wide = false) {
    return std::string("<section") + (wide ? " class=wide" : "") + "><h2>" + title + "</h2><p class=note>" + intro +
           "</p>\n" + body + "</section>\n";
  }

  static std::string chart(const std::string& id) { return "<div class=chart id=" + id + "></div>\n"; }

  const Backtest<T>& backtest() const { return *entries_[best_].backtest; }
  std::string name() const { return html_text(entries_[best_].name); }
  std::string unit() const { return options_.unit.empty() ? "" : "&nbsp;" + html_text(options_.unit, 40); }
  std::string heading(const std::string& label) const {
    return label + (unit().empty() ? "" : ", " + html_text(options_.unit, 40));
  }

  /// With as many decimals as show three digits of the best method's error.
  std::string amount(const std::optional<double>& value) const {
    const double size = scores_[best_].mae;
    return html_fixed(value, size > 0 ? std::clamp(2 - static_cast<int>(std::floor(std::log10(size))), 0, 12) : 0);
  }

  std::string band() const {
    return format_number(static_cast<float>(100 * backtest().levels().front())) + "&ndash;" +
           format_number(static_cast<float>(100 * backtest().levels().back())) + "&nbsp;% band";
  }

  std::string verdict() const {
    const Scores& scores = scores_[best_];
    const double gain = scores.naive_mae > 0 ? 1 - (scores.mae / scores.naive_mae) : 0;
    std::string against = std::abs(gain) < 0.005
                              ? "about as much as"
                              : html_percent(std::abs(gain)) + (gain > 0 ? " less than" : " more than");
    against = scores.naive_mae == 0 && scores.mae > 0 ? "more than" : against;
    std::string second =
        "On average it ran " + amount(std::abs(scores.bias)) + unit() + " too " + (scores.bias > 0 ? "high." : "low.");
    if (scores.coverage) {
      const double promised = backtest().levels().back() - backtest().levels().front();
      const double excess = *scores.coverage - promised;
      const bool close = std::abs(excess) <= std::min(0.03, (1 - promised) / 2);
      const int decimals = promised > 0.995 ? 2 : (promised > 0.925 ? 1 : 0);
      second = "Its " + band() + " held " + html_percent(scores.coverage, decimals) + " of the loads, " +
               (close ? "close to the " : (excess > 0 ? "more than the " : "short of the ")) +
               html_percent(promised, decimals) + " that it promises.";
    }
    return "<p id=verdict>Forecasting up to " + html_span(site_.horizon) + " ahead, <b>" + name() + "</b>" +
           (entries_.size() > 1 ? ", the best of " + std::to_string(entries_.size()) + " methods," : "") +
           " was off by <b>" + amount(scores.mae) + unit() + "</b> on average, " + against + " repeating " +
           (has_last_week() ? "last week&rsquo;s load. " : "an earlier load. ") + second +
           "</p>\n<p class='note wide'>" + basis() + "</p>\n";
  }

  bool has_last_week() const {
    const Slot week_before = grid_.days_before(backtest().origin(0), 7);
    const auto per_day = static_cast<Slot>(site_.steps_per_day());
    for (Slot slot = week_before; slot > week_before - (21 * per_day); --slot) {
      if (is_finite(backtest().load(slot))) {
        return true;
      }
    }
    return false;
  }

  /// What the verdict rests on, and what weakens it.
  std::string basis() const {
    const Date first = grid_.moment(backtest().origin(0)).date;
    const Date last = grid_.moment(backtest().origin(backtest().origins() - 1)).date;
    std::string text = std::to_string(backtest().origins()) + " forecasts in steps of " + html_span(site_.step) +
                       ", made from " + html_date(first) + " to " + html_date(last) +
                       ", each from earlier loads alone. Times are " +
                       (site_.zone == Zone{} ? "in UTC." : "on the site&rsquo;s clock.");
    if (last - first < std::chrono::days(14)) {
      text += " Under two weeks is too short to judge a method.";
    }
    if (const std::size_t dropped = backtest().summary().dropped_loads; dropped > 0) {
      text += " The scores include " + std::to_string(dropped) + (dropped == 1 ? " load" : " loads") +
              " that the forecaster took for a meter&rsquo;s fault.";
    }
    if (site_.weather.count() > 0) {
      text += " The recorded weather served as the weather forecast: if it was observed, live errors will be larger.";
    }
    return text;
  }

  std::string charts() const {
    std::string text =
        section("Forecast and actual load", "Drag the chart or the strip below it to move. Point at it for values.",
                "<div id=controls></div>" + chart("time") + chart("overview"), true) +
        section("Error by lead", "The seasonal naive repeats the load of a week earlier.", chart("lead")) +
        section("Error by hour and weekday", "The mean absolute error of " + name() + ", over all leads.",
                chart("week")) +
        section("Actual against forecast",
                "The forecasts of the first chart. A perfect one lies on the diagonal; rings lie beyond the axes.",
                chart("scatter"));
    if (scores_[best_].coverage) {
      text +=
          section("Coverage", "The share of loads inside the <span id=band>" + band() + "</span>.", chart("coverage"));
    }
    return text;
  }

  /// The chart's data and its axis' label stand in its attributes.
  std::string totals(bool peak) const {
    if (backtest().totals(0).empty()) {
      return {};
    }
    const DailyTotals<T> totals(site_, grid_, backtest(), peak);
    const bool daily = site_.horizon >= std::chrono::days(1);
    const std::string what = peak ? "peak" : "energy";
    std::string label = heading(peak ? "Highest load" : "Energy");
    if (!peak && site_.kind == ReadingKind::power) {
      label +=
          options_.unit.ends_with('W') ? "h" : (options_.unit.empty() ? ", load" : "") + std::string(" &times; hours");
    }
    std::string intro =
        "Over the " + (daily ? "24 hours" : html_span(site_.horizon)) + " after each day&rsquo;s first forecast.";
    if (const std::optional<double> coverage = totals.coverage()) {
      intro += " Of all forecasts, " + html_percent(coverage) + " had it inside the " + band() + ".";
    }
    return section(
        (daily ? "Daily " : "The horizon&rsquo;s ") + what, intro,
        "<div class=chart id=" + what + " data-label='" + label + "' data-days=" + totals.json() + "></div>\n");
  }

  std::string methods() const {
    std::string rows;
    for (std::size_t index = 0; index < entries_.size(); ++index) {
      const Scores& scores = scores_[index];
      rows += html_row({html_text(entries_[index].name), amount(scores.mae),
                        html_fixed(scores.naive_mae > 0 ? scores.mae / scores.naive_mae : missing<double>(), 2),
                        amount(scores.rmse), amount(scores.bias), html_percent(scores.mape, 1),
                        html_fixed(scores.r2, 3), amount(scores.pinball), html_percent(scores.coverage, 1)});
    }
    return section("Scores", "Over all leads. A dash marks a figure that is undefined, as MAPE is at zero load.",
                   html_table("methods",
                              {"Method", heading("MAE"), "MAE &divide; naive", heading("RMSE"), heading("Bias"), "MAPE",
                               "R&sup2;", heading("Pinball"), "In band"},
                              rows),
                   true);
  }

  std::string members() const {
    std::string rows;
    for (std::size_t member = 0; member < backtest().members(); ++member) {
      const MemberScores scores = score_member(backtest(), member);
      rows += html_row({html_text(entries_[best_].members[member]), amount(scores.mae), html_percent(scores.awake),
                        html_percent(scores.first_places),
                        "<i class=bar style='width:" + html_fixed(85 * scores.first_places, 1) + "%'></i>"});
    }
    if (rows.empty()) {
      return {};
    }
    return section("Members&rsquo; weights", "How " + name() + " combined its members, averaged over the leads.",
                   chart("weights")) +
           section("Members", "A first place is an interval in which no other member came closer.",
                   html_table("members", {"Member", heading("MAE"), "Awake", "First places", ""}, rows));
  }

  /// A time that moves the first chart there.
  static std::string link(LocalTime time, const std::string& label) {
    return "<a href=#time data-at=" + std::to_string(time.time_since_epoch().count()) + ">" + label + "</a>";
  }

  std::string worst_days(const ReportData<T>& data) const {
    const auto days = data.worst_days();
    std::string rows;
    for (const auto& day : std::span(days).first(std::min<std::size_t>(days.size(), 8))) {
      rows += html_row({link(day.date + std::chrono::hours(12), html_date(day.date)) +
                            (site_.holidays.is_holiday(day.date) ? " <small>holiday</small>" : ""),
                        amount(day.error.value()), amount(day.bias.value()), amount(day.naive_error.value())});
    }
    return section("The worst days", "Choose one to see it. A positive bias means that the forecast ran high.",
                   html_table("worst", {"Day", heading("MAE"), heading("Bias"), heading("Naive")}, rows));
  }

  std::string faults() const {
    const Findings& findings = backtest().findings();
    std::string rows;
    for (std::size_t kind = 0; kind < fault_kinds; ++kind) {
      const auto fault = static_cast<Fault>(kind);
      if (const std::optional<Instant> latest = findings.latest(fault)) {
        const LocalTime time = site_.zone.to_local(*latest);
        const bool shown = grid_.slot(*latest) >= backtest().origin(0);
        rows += html_row({html_text(describe(fault)), std::to_string(findings.count(fault)),
                          shown ? link(time, html_time(time)) : html_time(time)});
      }
    }
    std::string notes;
    for (const std::string& note : std::span(options_.notes).first(std::min<std::size_t>(options_.notes.size(), 100))) {
      notes += "<li>" + html_text(note) + "</li>\n";
    }
    return section("What was wrong with the data",
                   rows.empty() ? "The forecaster found no fault in the intervals that it was given."
                                : "The forecaster kept these out of its history. The scores count every recorded load.",
                   (rows.empty() ? "" : html_table("faults", {"Fault", "Count", "Latest"}, rows)) +
                       (notes.empty() ? "" : "<p class=note>Before that, while the data was read:</p>") +
                       "<ul id=notes>" + notes + "</ul>");
  }

  const Site& site_;
  Grid grid_{site_.step, site_.zone, site_.offset};
  std::span<const ReportEntry<T>> entries_;
  std::vector<Scores> scores_;
  const ReportOptions& options_;
  std::size_t best_ = static_cast<std::size_t>(std::ranges::min_element(scores_, {}, &Scores::mae) - scores_.begin());
};

}  // namespace loadcast::inline LOADCAST_ABI::io::detail
