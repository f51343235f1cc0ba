#include "gsi/command/manual.hpp"
#include "services/daemon/program.hpp"

int main(int argc, char** argv) {
  return run(with_manual(gaards::daemon::program(), 8), argc, argv);
}
