#pragma once

#include <string>
#include <vector>

#include "gsi/base/secret.hpp"
#include "gsi/base/time.hpp"

namespace gaards {

/// Those that this process may run on.
std::size_t usable_cores();

inline constexpr std::size_t largest_program_output = 16 << 10;

struct ProgramOutcome {
  int status = 0;
  std::string output;
};

/// Runs a program, with no shell and none of our files or environment. What it writes to standard
/// error is dropped. Throws, having killed it and its children, if it runs past `limit`, writes
/// too much, or dies of a signal.
ProgramOutcome run_program(const std::vector<std::string>& command, const Secret& input,
                           Duration limit);

}  // namespace gaards
