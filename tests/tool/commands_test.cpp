#include <doctest/doctest.h>

#include <algorithm>
#include <array>
#include <cstdio>
#include <cstdlib>
#include <string>

#include "support/oracle.hpp"
#include "support/synthetic_site.hpp"
#include "tool/shell.hpp"

namespace {

using support::has, support::Shell;

std::ptrdiff_t lines(const std::string& text) { return std::ranges::count(text, '\n'); }

TEST_CASE_FIXTURE(Shell, "backtest and forecast add means, paths and totals, and split its columns") {
  const std::string wanted = " site.csv --method seasonal-naive --horizon 2h --quantiles 0.5 --mean --paths 2 ";
  succeeds("backtest" + wanted + "--from 2024-03-25 --to 2024-03-25T01:00Z --output all.csv --totals totals.csv");
  CHECK(folder.read("all.csv").starts_with("origin,time,forecast,mean,q0.5,path1,path2,actual\n"));
  const std::string totals = folder.read("totals.csv");
  CHECK(totals.starts_with("origin,quantity,mean,q0.5,actual\n2024-03-25T00:00:00Z,sum,"));
  const loadcast::Instant origin = support::SyntheticSite::start + std::chrono::days(21);
  const support::SyntheticSite site;
  CHECK(std::stod(totals.substr(totals.rfind(',') + 1)) ==
        doctest::Approx(std::max(site.load(origin), site.load(origin + std::chrono::hours(1)))));

  succeeds("forecast" + wanted + "--totals totals.csv");
  CHECK((out.starts_with("time,forecast,mean,q0.5,path1,path2\n") && lines(folder.read("totals.csv")) == 3));
  fails("forecast" + wanted + "--totals site.csv", 2, "is a file to read");
  fails("forecast" + wanted + "--format evcc --unit W", 2, "no place for them");
  fails("forecast site.csv --method edge --format s2", 2, "give --unit");
  succeeds("train site.csv --method seasonal-naive --unit kW --model site.model");
  succeeds("forecast site.csv --model site.model --format emhass");
  fails("forecast site.csv --model site.model --format emhass --unit W", 2, "but the model says kW");
  fails("forecast site.csv --model site.model --totals site.model", 2, "is a file to read");

  succeeds("split site.csv --latitude 50 --longitude 0");
  CHECK((out.starts_with("time,load,consumption,pv\n") && lines(out) == 1 + (29 * 24)));
  fails("split site.csv", 2, "--latitude");
}

TEST_CASE_FIXTURE(Shell, "backtest prints its table and writes every forecast") {
  succeeds(
      "backtest site.csv --method seasonal-naive --from 2024-03-25 --to 2024-03-26T00:00:01Z --every 12h "
      "--horizon 6h --quantiles 0.9,0.25 --output all.csv");
  CHECK(out.starts_with("3 forecasts of 6h, with origins from 2024-03-25T00:00:00Z to 2024-03-26T00:00:00Z"));
  const std::string all = folder.read("all.csv");
  CHECK(lines(all) == 1 + (3 * 6));
  const std::string heading = "origin,time,forecast,q0.25,q0.9,actual\n2024-03-25T00:00:00Z,2024-03-25T00:00:00Z,";
  REQUIRE(all.starts_with(heading));
  CHECK(std::stod(all.substr(heading.size())) ==
        doctest::Approx(support::SyntheticSite{}.load(support::SyntheticSite::start + std::chrono::days(14))));
}

TEST_CASE_FIXTURE(Shell, "schedule keeps its budget, and measures it beside four rivals on later runs") {
  const std::string command = "schedule site.csv --method seasonal-naive --horizon 2d --from 2024-03-12 ";
  succeeds(command + "--deadline 10s --setup-seconds 1 --forecast-seconds 0.1 --sites 3 --fill --weights 2,1");
  CHECK(has(out, "00:00    1  0-23\n"));
  CHECK(has(out, "Budget 30 of 48"));
  // 457 runs: 204, a horizon of 48, and the rest.
  CHECK(has(out, "to 2024-03-20T11:00:00Z.\nMeasured later on those from 2024-03-22T12:00:00Z"));
  for (const char* row :
       {"optimised              30", "everything             48", "fixed-table", "random", "stalest-day"}) {
    CHECK_MESSAGE(has(out, row), row);
  }
  fails(command, 2, "--budget");
  fails(command + "--budget 3 --every 6h", 2, "cannot keep up");
  fails(command + "--budget 30 --every 5h", 2, "--every must divide a day");
  fails(command + "--budget 30 --weights 1,x", 2, "--weights");
  fails(command + "--budget 30 --weights 1,1,1", 2, "--weights");
  fails("schedule site.csv --method seasonal-naive --budget 30", 1, "a longer span");
}

TEST_CASE_FIXTURE(Shell, "backtest compares methods and shows members") {
  succeeds("backtest site.csv --method seasonal-naive,edge --output all.csv --report page.html --unit kW");
  CHECK(has(out, "All leads, by method"));
  CHECK(has(out, "edge's members: share of first places by lead"));
  CHECK(folder.read("all.csv").starts_with("origin,time,forecast,q0.1,q0.5,q0.9,actual,method\n"));
  CHECK(has(folder.read("page.html"), "<b>edge</b>, the best of 2 methods"));
}

TEST_CASE_FIXTURE(Shell, "forecast starts after the last load, keeps its bounds and says what it lacked") {
  succeeds("forecast site.csv --method edge");
  CHECK(out.starts_with("time,forecast,q0.1,q0.5,q0.9\n2024-04-01T00:00:00Z,"));
  CHECK(lines(out) == 25);
  CHECK_FALSE(has(errors, "lacks"));
  succeeds(
      "forecast site.csv --method edge --horizon 2d --quantiles none --upper-bound -1 --latitude -33 --longitude 151");
  CHECK(out.ends_with("\n2024-04-02T23:00:00Z,-1\n"));
  CHECK(has(errors, "from 2024-04-02T00:00:00Z the forecast lacks temperature"));
}

TEST_CASE_FIXTURE(Shell, "a trained model takes in newer readings, and forecasts as if it had never stopped") {
  succeeds("forecast site.csv --method edge --inputs tariff");
  const std::string unbroken = out;
  write_site("old.csv", 0, 21);
  write_site("new.csv", 19, 28);
  succeeds("train old.csv --method edge --inputs tariff --unit kW --model site.model");
  const std::string model = folder.read("site.model");
  for (const std::string file : {"site.csv", "new.csv"}) {
    succeeds("forecast " + file + " --model site.model --inputs tariff");
    CHECK(out == unbroken);
  }
  CHECK(folder.read("site.model") == model);
  succeeds("forecast new.csv --model site.model");
  CHECK((out == unbroken && has(errors, "as in training, with --inputs tariff")));
  folder.write("bare.csv", "time,load\n2024-04-01T00:00Z,1\n2024-04-01T01:00Z,2\n");
  fails("forecast bare.csv --model site.model", 2, "with 1 --inputs");
  fails("forecast new.csv --model site.model --inputs tariff --horizon 2d", 2, "up to 1d");
  fails("forecast new.csv --model site.model --method edge", 2, "excludes");

  succeeds("inspect site.model");
  for (const char* line : {"kind            edge\n", "newest reading  2024-03-24T23:00:00Z\n", "0 rules, 1 dates\n",
                           "unit            kW\n", "reading options --inputs tariff\n"}) {
    CHECK_MESSAGE(has(out, line), out);
  }
  folder.write("settings", out.substr(out.find("# Its settings")));
  succeeds("forecast site.csv --method edge --inputs tariff --config settings");
  CHECK(out == unbroken);

  CHECK(run("train site.csv --method edge --model site.model", "ulimit -f 4;") == 1);
  CHECK(has(errors, "cannot write"));
  CHECK(folder.read("site.model") == model);
  folder.write("cut.model", model.substr(0, model.size() / 2));
  fails("inspect cut.model", 1, "cut short");
  fails("forecast site.csv --model site.csv", 1, "not a loadcast model file");
}

TEST_CASE_FIXTURE(Shell, "the region sets the weekend unless --weekend does, and a model keeps it") {
  const auto forecast = [&](const std::string& options) {
    succeeds("forecast site.csv " + options);
    return out;
  };
  const std::string usual = forecast("--method edge");
  const std::string other = forecast("--method edge --weekend Fri,saturday");
  CHECK(other != usual);
  CHECK(forecast("--method edge --holidays IL") == other);  // It has no holiday in these weeks.
  CHECK(has(errors, "the region's weekend is fri,sat"));
  CHECK(forecast("--method edge --holidays IL --weekend sa,su") == usual);

  succeeds("train site.csv --method edge --weekend sun,mon --model site.model");
  succeeds("inspect site.model");
  CHECK(has(out, "weekend         mon,sun\n"));
  const std::string kept = forecast("--model site.model");
  CHECK(forecast("--model site.model --holidays US") == kept);
  CHECK(forecast("--model site.model --weekend none") != kept);
  for (const char* wrong : {"s", "fri,", "5,6", "fri-sat"}) {
    fails(std::string("forecast site.csv --weekend ") + wrong, 2, "is no day of the week");
  }
}

TEST_CASE_FIXTURE(Shell, "a holiday file adds to the region and the holiday column") {
  folder.write("closed.ics",
               "BEGIN:VCALENDAR\r\nBEGIN:VEVENT\r\nDTSTART;VALUE=DATE:20240401\r\nRRULE:FREQ=YEARLY;COUNT=2\r\n"
               "END:VEVENT\r\nEND:VCALENDAR\r\n");
  succeeds("train site.csv --method edge --holidays US --holiday-file closed.ics --model site.model");
  CHECK(has(errors, "days off from 2024-04-01 to 2025-04-01 (2)"));
  succeeds("inspect site.model");
  CHECK(has(out, "11 rules, 3 dates"));

  succeeds("train site.csv --method edge --model site.model");
  succeeds("forecast site.csv --model site.model");
  const std::string open = out;
  folder.write("closed.txt", "2024-04-01 Stocktaking\n");
  succeeds("forecast site.csv --model site.model --holiday-file closed.txt");
  CHECK(out != open);

  folder.write("wrong.txt", "2024-04-01\n1 May\n");
  fails("forecast site.csv --method edge --holiday-file wrong.txt", 1, "--holiday-file: line 2");
  fails("forecast site.csv --method edge --holiday-file absent.ics", 1, "cannot read");
  fails("forecast site.csv --holidays closed.ics", 2, "--holiday-file");
  fails("forecast site.csv --holidays es-xx", 2, "from ES ES-AN");
  fails("backtest site.csv --holiday-file closed.txt --output closed.txt", 2, "is a file to read");
}

TEST_CASE_FIXTURE(Shell, "a note tells of years that a region's tables lack") {
  for (const std::string year : {"2014", "2030", "2036"}) {
    const std::string first = "time,load\n" + year + "-06-01T00:00Z,1\n";
    folder.write("year.csv", first + std::string(year).append("-06-01T01:00Z,2\n"));
    succeeds("train year.csv --method seasonal-naive --holidays IN --model site.model");
    CHECK(has(errors, "known only from 2015 to 2035") == (year != "2030"));
  }
}

TEST_CASE_FIXTURE(Shell, "a model reads local times on its own clock, and takes new holidays") {
  std::string text = "time,load\n";
  for (int day = 1; day <= 24; ++day) {
    for (int hour = 0; hour < 24; ++hour) {
      const int load = day % 7 < 2 ? 10 + (hour % 2) : 30 + hour;  // 1 December 2024 was a Sunday.
      text += "2024-12-" + std::to_string(day) + " " + std::to_string(hour) + ":00," + std::to_string(load) + "\n";
    }
  }
  folder.write("local.csv", text);
  succeeds("train local.csv --zone CET-1CEST,M3.5.0,M10.5.0/3 --method edge --model site.model");
  succeeds("forecast local.csv --model site.model");
  CHECK(out.starts_with("time,forecast,q0.1,q0.5,q0.9\n2024-12-24T23:00:00Z,"));
  const auto at_noon = [&] { return std::stod(out.substr(out.find("T11:00:00Z,") + 11)); };
  CHECK(at_noon() > 35);
  succeeds("forecast local.csv --model site.model --holidays NL");
  CHECK(at_noon() < 25);
  succeeds("forecast local.csv --model site.model --file-zone CET-1CEST,M3.5.0,M10.5.0/3 --zone HST10");
  CHECK(at_noon() < 35);  // It is night there.
  fails("forecast local.csv --model site.model --kind energy", 2, "give --kind power");
}

TEST_CASE_FIXTURE(Shell, "a configuration sets a method's options, and its mistakes name their line") {
  const std::string forecast = "forecast site.csv --method seasonal-naive --config settings";
  folder.write("settings", "# Yesterday\r\n days = 1 \r\n");
  succeeds(forecast);
  CHECK(std::stod(out.substr(out.find("Z,") + 2)) ==
        doctest::Approx(support::SyntheticSite{}.load(support::SyntheticSite::start + std::chrono::days(27))));
  const std::array<std::array<const char*, 2>, 6> mistakes{{
      {"\ndyas = 1", "line 2: there is no setting \"dyas\": did you mean days?"},
      {"days = -1", "days must be a whole number"},
      {"days = 0", "from 1 to 366 days"},
      {"days", "key = value"},
      {"days = 1\ndays = 2", "set twice"},
      {"cleaning.dead = maybe", "one of false, true"},
  }};
  for (const auto& [text, message] : mistakes) {
    folder.write("settings", text);
    fails(forecast, 2, message);
  }
}

TEST_CASE_FIXTURE(Shell, "bad usage ends with 2, and bad input with 1") {
  fails("", 2, "backtest");
  fails("bactest site.csv", 2, "did you mean backtest?");
  fails("backtest site.csv --horzion 6h", 2, "did you mean --horizon?");
  fails("backtest site.csv --input=tariff", 2, "did you mean --inputs?");
  fails("train site.csv --modle x", 2, "did you mean --model?");
  fails("backtest site.csv --method egde", 2, "did you mean edge?");
  fails("backtest", 2, "FILE is required");
  fails("backtest site.csv --horizon 6", 2, "--horizon: ");
  fails("backtest site.csv --horizon 90m", 2, "whole number of steps");
  fails("backtest site.csv --from yesterday", 2, "--from: ");
  fails("backtest site.csv --quantiles 10,90", 2, "--quantiles: ");
  fails("backtest site.csv --holidays XX", 2, "DE-BY");
  fails("backtest site.csv --latitude 52", 2, "--longitude");
  fails("forecast site.csv --method edge,seasonal-naive", 2, "give one method");
  fails("train site.csv --model ./site.csv", 2, "is a file to read");
  fails("backtest site.csv --from 2024-03-20 --to 2024-03-10", 2, "--to must be after --from");
  fails("backtest site.csv --latitude 95 --longitude 0", 2, "loadcast: give a latitude");
  fails("forecast site.csv --model ''", 2, "name is empty");
  fails("backtest site.csv --output .", 1, "it is a folder");
  fails("backtest site.csv --output -", 2, "names no file");
  fails("backtest absent.csv", 1, "cannot read");
  fails("backtest site.csv --from 2030-01-01", 1, "with data from 2024-03-04T00:00:00Z");
  fails("backtest site.csv --report absent/page.html", 1, "folder does not exist");
  fails("forecast site.csv --method seasonal-naive >&-", 1, "cannot write");
}

TEST_CASE_FIXTURE(Shell, "no output takes the place of an input, of another output, or of a file that is no model") {
  const std::string site = folder.read("site.csv");
  const std::string backtest = "backtest site.csv --method seasonal-naive --warm-up 0h ";
  folder.write("other.csv", site);
  folder.write("settings", "days = 1\n");
  fails("backtest - --output site.csv <site.csv", 2, "is a file to read");
  fails("train site.csv --config settings --model settings", 2, "is a file to read");
  fails("train site.csv --model other.csv", 2, "is no model file");
  fails(backtest + "--output new --report ./new", 2, "two outputs");
  CHECK(run(backtest + "--output other.csv", "ulimit -f 8;") == 1);
  CHECK(folder.read("site.csv") == site);
  CHECK(folder.read("other.csv") == site);

  succeeds(backtest + "--output /dev/stdout >>settings");
  CHECK(folder.read("settings").starts_with("days = 1\norigin,time,"));
  CHECK(has(errors, "errors by lead"));
  succeeds(backtest + "--output /dev/fd/3 3>>other.csv");
  CHECK(folder.read("other.csv").starts_with(site + "origin,time,"));
  CHECK(run(backtest + "--output link", "ln -s target link;") == 0);
  CHECK(folder.read("target").starts_with("origin,time,"));
  folder.write("all.partial", site);
  fails("backtest all.partial --output all", 2, "is a file to read");
}

TEST_CASE_FIXTURE(Shell, "a model says when a file does not seem to be its own") {
  succeeds("train site.csv --method edge --temperature none --inputs tariff,temperature --model site.model");
  const std::string forecast = "forecast site.csv --model site.model --temperature none --inputs ";
  succeeds(forecast + "tariff,temperature");
  CHECK(has(errors, "no load is newer"));
  CHECK_FALSE(has(errors, "far from"));
  succeeds(forecast + "temperature,tariff");
  CHECK(has(errors, "\"temperature\" is far from the model's input 1"));
  succeeds(forecast + "tariff,temperature --load holiday --holiday-column none");
  CHECK(has(errors, "the load is far from"));
}

TEST_CASE_FIXTURE(Shell, "a step that is shorter than the rows shows a backtest nothing of the future") {
  const std::string backtest = "backtest site.csv --method edge --step 15m --horizon 15m --quantiles none --every 1h ";
  succeeds(backtest + "--from 2024-03-25T00:15:00Z --to 2024-03-25T01:00:00Z --output /dev/stdout");
  const std::string before = out.substr(0, out.rfind(','));
  std::string text = folder.read("site.csv");
  const std::string midnight = "1711324800,";
  text.insert(text.find(midnight) + midnight.size(), "-");
  folder.write("site.csv", text);
  succeeds(backtest + "--from 2024-03-25T00:15:00Z --to 2024-03-25T01:00:00Z --output /dev/stdout");
  CHECK(out.starts_with(before + ",-"));  // The actual load has changed, and the forecast has not.
}

TEST_CASE_FIXTURE(Shell, "the manual names every command and option that --help does") {
  std::ifstream file(support::source_path("docs/tool.md"));
  const std::string manual{std::istreambuf_iterator<char>(file), {}};
  for (const std::string command : {"backtest", "forecast", "train", "inspect", "demo"}) {
    succeeds(command + " --help");
    CHECK(has(manual, "`" + command));
    const std::string own = out.substr(0, out.find("Reading options"));
    for (std::size_t at = own.find("\n  --"); at != std::string::npos; at = own.find("\n  --", at + 1)) {
      const std::string option = own.substr(at + 3, own.find(' ', at + 3) - at - 3);
      CHECK_MESSAGE(has(manual, "`" + option), option);
    }
  }
}

}  // namespace
