// libFuzzer's entry points. test_fuzz.py makes the seeds and sets the variables.

#include <linux/filter.h>
#include <linux/seccomp.h>
#include <sys/prctl.h>
#include <sys/syscall.h>

#include <array>

#include "gsi/base/bytes.hpp"
#include "gsi/base/error.hpp"
#include "tests/fuzz/targets.hpp"

namespace gaards::fuzz {
namespace {

std::string variable(const char* name) {
  const char* value = secure_getenv(name);
  if (value == nullptr) throw Error("{} is not set; use ./run fuzz", name);
  return value;
}

/// A request can name any address for the server to call, so this process may open no socket.
void forbid_sockets() {
  std::array<sock_filter, 4> rules{{{BPF_LD | BPF_W | BPF_ABS, 0, 0, offsetof(seccomp_data, nr)},
                                    {BPF_JMP | BPF_JEQ | BPF_K, 0, 1, SYS_socket},
                                    {BPF_RET | BPF_K, 0, 0, SECCOMP_RET_ERRNO | EPERM},
                                    {BPF_RET | BPF_K, 0, 0, SECCOMP_RET_ALLOW}}};
  const sock_fprog filter{rules.size(), rules.data()};
  if (prctl(PR_SET_NO_NEW_PRIVS, 1, 0, 0, 0) != 0 ||
      prctl(PR_SET_SECCOMP, SECCOMP_MODE_FILTER, &filter) != 0)
    throw Error("cannot shut the fuzzer off from the network");
}

const Target& chosen() {
  // Never destroyed, since libFuzzer exits while a server's threads run.
  static const auto* const target = [] {
    forbid_sockets();
    const auto name = variable("GAARDS_FUZZ_TARGET");
    const auto home = variable("GAARDS_FUZZ_HOME");
    return new Target(name == "server" ? server(home, variable("X509_USER_PROXY"))
                                       : parsers(home).at(name));
  }();
  return *target;
}

}  // namespace
}  // namespace gaards::fuzz

extern "C" int LLVMFuzzerInitialize(int* /*count*/, char*** /*arguments*/) {
  gaards::fuzz::chosen();
  return 0;
}

extern "C" int LLVMFuzzerTestOneInput(const unsigned char* bytes, std::size_t size) {
  try {
    gaards::fuzz::chosen()(gaards::as_text(bytes, size));
  } catch (const gaards::Error&) {
    return 0;
  }
  return 0;
}
