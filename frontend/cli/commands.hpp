// Each returns the exit status, or throws InputError.
#pragma once

#include "frontend/arguments.hpp"

namespace lcdsim {

int run_command(const Arguments& arguments);
int show_command(const Arguments& arguments);
int check_command(const Arguments& arguments);
int modules_command(const Arguments& arguments);
int explain_command(const Arguments& arguments);

} // namespace lcdsim
