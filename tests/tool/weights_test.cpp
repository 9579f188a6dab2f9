#include <doctest/doctest.h>

#include <string>
#include <vector>

#include "support/other_weights.hpp"
#include "tool/shell.hpp"

namespace {

using support::has, support::Shell;

TEST_CASE_FIXTURE(Shell, "--weights replaces the built-in weights, and a model tells when it learned with others") {
  const std::vector<std::byte> bytes = support::other_weights();
  const std::string file(reinterpret_cast<const char*>(bytes.data()), bytes.size());
  folder.write("own.weights", file);
  succeeds("forecast site.csv --method tiny");
  const std::string built_in = out;
  succeeds("forecast site.csv --method tiny --weights own.weights");
  const std::string own = out;
  CHECK(own != built_in);

  write_site("old.csv", 0, 21);
  succeeds("train old.csv --method tiny --weights own.weights --model site.model");
  succeeds("forecast site.csv --model site.model --weights own.weights");
  CHECK(out == own);
  CHECK_FALSE(has(errors, "learned with"));
  succeeds("forecast site.csv --model site.model");
  CHECK(has(errors, "the built-in ones: see --weights"));
  succeeds("inspect site.model");
  CHECK((has(out, "\nweights ") && !has(out, "built in")));
  succeeds("backtest site.csv --method seasonal-naive,tiny --weights own.weights");

  folder.write("short.weights", file.substr(0, 9000));
  folder.write("empty.weights", "");
  fails("forecast site.csv --method seasonal-naive --weights own.weights", 2, "has no pretrained network");
  fails("forecast site.csv --method tiny --weights short.weights", 1, "cut short");
  fails("forecast site.csv --method tiny --weights empty.weights", 1, "is empty");
  fails("forecast site.csv --method tiny --weights site.model", 1, "no weights file");
  fails("backtest site.csv --method tiny --weights own.weights --output own.weights", 2, "a file to read");
}

}  // namespace
