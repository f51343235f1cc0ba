#include "services/daemon/program.hpp"

int main(int argc, char** argv) {
  return gaards::command::run(gaards::daemon::program(), argc, argv);
}
