#include "clients/cli/program.hpp"
#include "gsi/command/manual.hpp"

int main(int argc, char** argv) { return run(with_manual(gaards::cli::program(), 1), argc, argv); }
