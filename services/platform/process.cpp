#include "services/platform/process.hpp"

#include <fcntl.h>
#include <poll.h>
#include <sched.h>
#include <spawn.h>
#include <sys/mman.h>
#include <sys/wait.h>
#include <unistd.h>

#include <array>
#include <csignal>
#include <thread>

#include "gsi/base/error.hpp"
#include "gsi/base/files.hpp"

namespace gaards {
namespace {

using Deadline = std::chrono::steady_clock::time_point;

/// A running program, at the head of a process group of its own.
class Child {
 public:
  Child(const std::vector<std::string>& command, int input, int output) {
    posix_spawn_file_actions_t files;
    posix_spawn_file_actions_init(&files);
    posix_spawn_file_actions_adddup2(&files, input, STDIN_FILENO);
    posix_spawn_file_actions_adddup2(&files, output, STDOUT_FILENO);
    posix_spawn_file_actions_addopen(&files, STDERR_FILENO, "/dev/null", O_WRONLY, 0);
    posix_spawn_file_actions_addclosefrom_np(&files, STDERR_FILENO + 1);
    posix_spawnattr_t attributes;
    posix_spawnattr_init(&attributes);
    sigset_t signals;
    sigemptyset(&signals);
    posix_spawnattr_setsigmask(&attributes, &signals);
    sigaddset(&signals, SIGPIPE);
    posix_spawnattr_setsigdefault(&attributes, &signals);
    posix_spawnattr_setflags(
        &attributes, POSIX_SPAWN_SETPGROUP | POSIX_SPAWN_SETSIGMASK | POSIX_SPAWN_SETSIGDEF);

    std::vector<char*> arguments;
    arguments.reserve(command.size() + 1);
    for (const auto& argument : command) arguments.push_back(const_cast<char*>(argument.c_str()));
    arguments.push_back(nullptr);
    std::array<char*, 3> variables{const_cast<char*>("PATH=/usr/sbin:/usr/bin:/sbin:/bin"),
                                   const_cast<char*>("LANG=C.UTF-8"), nullptr};
    const int failure =
        posix_spawn(&id_, arguments[0], &files, &attributes, arguments.data(), variables.data());
    posix_spawn_file_actions_destroy(&files);
    posix_spawnattr_destroy(&attributes);
    if (failure != 0) throw Error("cannot run {}: {}", command[0], system_message(failure));
  }
  Child(const Child&) = delete;
  Child& operator=(const Child&) = delete;

  ~Child() {
    if (has_ended_) return;
    kill(-id_, SIGKILL);
    waitpid(id_, nullptr, 0);
  }

  std::optional<int> wait_until(Deadline deadline) {
    int status = 0;
    while (waitpid(id_, &status, WNOHANG) == 0) {
      if (std::chrono::steady_clock::now() >= deadline) return std::nullopt;
      std::this_thread::sleep_for(std::chrono::milliseconds(1));
    }
    has_ended_ = true;
    if (!WIFEXITED(status)) throw Error("it died of signal {}", WTERMSIG(status));
    return WEXITSTATUS(status);
  }

 private:
  pid_t id_ = 0;
  bool has_ended_ = false;
};

std::optional<std::string> read_until(int pipe, Deadline deadline) {
  std::string output;
  for (;;) {
    const auto left =
        std::chrono::ceil<std::chrono::milliseconds>(deadline - std::chrono::steady_clock::now());
    pollfd awaited{pipe, POLLIN, 0};
    if (left.count() <= 0) return std::nullopt;
    if (poll(&awaited, 1, static_cast<int>(left.count())) <= 0) continue;
    std::array<char, 4096> buffer{};
    const auto count = read(pipe, buffer.data(), buffer.size());
    if (count <= 0) return output;
    output.append(buffer.data(), count);
    if (output.size() > largest_program_output)
      throw Error("it wrote more than the limit of {} bytes", largest_program_output);
  }
}

}  // namespace

ProgramOutcome run_program(const std::vector<std::string>& command, const Secret& input,
                           Duration limit) {
  const auto deadline = std::chrono::steady_clock::now() + limit;
  // A file in memory, so that a program that reads nothing holds nothing up.
  const Descriptor given(memfd_create("input", MFD_CLOEXEC));
  const auto& text = input.reveal();
  std::array<int, 2> ends{};
  if (pwrite(given.get(), text.data(), text.size(), 0) != std::ssize(text) ||
      pipe2(ends.data(), O_CLOEXEC) != 0)
    throw Error("cannot run {}: {}", command.at(0), system_message(errno));
  const Descriptor from_child(ends[0]);
  Child child(command, given.get(), Descriptor(ends[1]).get());
  auto output = read_until(from_child.get(), deadline);
  const auto status = output ? child.wait_until(deadline) : std::nullopt;
  if (!status) throw Error("it did not end within {}", format_duration(limit));
  return {*status, std::move(*output)};
}

std::size_t usable_cores() {
  cpu_set_t cores;
  return sched_getaffinity(0, sizeof cores, &cores) == 0 ? CPU_COUNT(&cores)
                                                         : sysconf(_SC_NPROCESSORS_ONLN);
}

}  // namespace gaards
