#include "clients/cli/program.hpp"

int main(int argc, char** argv) { return gaards::command::run(gaards::cli::program(), argc, argv); }
