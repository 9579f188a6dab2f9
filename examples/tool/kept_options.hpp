#pragma once

#include <string>
#include <string_view>

#include "tool/read_command.hpp"

// The reading options and the unit that `train` keeps in a model file's note, as lines of `option=value`.
namespace tool {

std::string note_of(ReadArguments arguments, const std::string& unit);

/// Empty where the note has none.
std::string unit_in(std::string_view note);

/// Fills in the options that were not given. Returns those that it took, as on a command line.
std::string take_kept_options(std::string_view note, ReadArguments& arguments);

}  // namespace tool
