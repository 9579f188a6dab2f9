#pragma once

#include <cstddef>
#include <span>
#include <string>
#include <vector>

#include "tool/job.hpp"

// Writing files without costing the user one.
namespace tool {

/// Fails before the work is done where an output cannot be written, or is another output or one of the job's inputs,
/// or the model that it reads.
/// Empty paths were not given.
io::Status check_outputs(const JobArguments& job, const std::vector<std::string>& outputs,
                         const std::string& model = "");

/// Fails where `path` holds something that is no model.
io::Status check_model_output(const std::string& path);

/// Whether `path` names the file or pipe that standard output goes to.
bool is_standard_output(const std::string& path);

/// Replaces the file in one step. One that the shell has opened is added to, since it may be a log.
io::Status write_output(const std::string& path, std::span<const std::byte> bytes);

}  // namespace tool
