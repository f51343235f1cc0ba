#include "tests/bench/server.hpp"

#include <netinet/in.h>
#include <spawn.h>
#include <sys/wait.h>
#include <unistd.h>

#include <array>
#include <thread>

#include "clients/http.hpp"
#include "gsi/base/files.hpp"
#include "gsi/x509/trust_directory.hpp"

namespace gaards::bench {
namespace {

ClientSecurity trusting(const std::string& home) {
  return {.trust = std::make_shared<x509::TrustStore>(
              x509::TrustDirectory::read(home + "/certificates").store())};
}

}  // namespace

int free_port() {
  const Descriptor probe(socket(AF_INET, SOCK_STREAM, 0));
  sockaddr_in address{.sin_family = AF_INET, .sin_addr = {htonl(INADDR_LOOPBACK)}};
  socklen_t size = sizeof address;
  auto* generic = reinterpret_cast<sockaddr*>(&address);
  if (bind(probe.get(), generic, size) != 0 || getsockname(probe.get(), generic, &size) != 0)
    throw Error("no port is free");
  return ntohs(address.sin_port);
}

RunningServer::RunningServer(const std::string& program, const std::string& home, int port)
    : client(fmt::format("https://localhost:{}", port), trusting(home)) {
  using Stopwatch = std::chrono::steady_clock;
  const auto began = Stopwatch::now();
  const std::array<const char*, 5> words{program.c_str(), "serve", "--home", home.c_str(), nullptr};
  if (posix_spawn(&process_, words[0], nullptr, nullptr, const_cast<char* const*>(words.data()),
                  environ) != 0)
    throw Error("cannot start {}", program);
  while (waitpid(process_, nullptr, WNOHANG) == 0) {
    try {
      client.stem({});
      start_seconds = std::chrono::duration<double>(Stopwatch::now() - began).count();
      return;
    } catch (const Unreachable&) {
      std::this_thread::sleep_for(std::chrono::milliseconds(10));
    }
  }
  throw Error("the server ended before it answered");
}

RunningServer::~RunningServer() {
  kill(process_, SIGTERM);
  waitpid(process_, nullptr, 0);
}

std::pair<double, double> RunningServer::resident_megabytes() const {
  const auto status = read_file(fmt::format("/proc/{}/status", process_));
  const auto field = [&](const std::string& name) {
    return std::stod(status.substr(status.find(name) + name.size())) * 1024 / 1e6;
  };
  return {field("VmRSS:"), field("VmHWM:")};
}

}  // namespace gaards::bench
