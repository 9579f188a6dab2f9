#include "saved/models.hpp"

#include <doctest/doctest.h>

#include "saved/check.hpp"
#include "saved/sections.hpp"

TEST_CASE("the kept file of each model and ensemble loads, predicts as it did, and saves the same fields") {
  saved::for_each_model([]<class Model>(const Model&) {
    saved::for_each_file(Model::name, [](const std::string& version, const std::vector<std::byte>& file) {
      std::vector<std::byte> again(file.size());
      saved::check_answers(saved::use_model<Model>(file, loadcast::heap(), &again),
                           saved::recorded(version + ".txt", std::string(Model::name)), 1e-4);
      CHECK((again.size() == file.size() && saved::after_kind(again) == saved::after_kind(file)));
    });
  });
}
