#include <arpa/inet.h>
#include <fcntl.h>
#include <netinet/tcp.h>
#include <poll.h>
#include <sched.h>

#include <array>
#include <deque>

#include "gsi/base/files.hpp"
#include "gsi/base/openssl.hpp"
#include "gsi/base/text.hpp"
#include "gsi/tls/context.hpp"
#include "gsi/tls/openssl_channel.hpp"
#include "gsi/tls/ssl3.hpp"
#include "tests/bench/tool.hpp"

namespace gaards::bench {
namespace {

using Stopwatch = std::chrono::steady_clock;
using Status = tls::Pipe::Status;

/// `held` makes one call on each connection, and leaves them open until its input ends.
enum class Mode { kept, fresh, held, ssl3, plain };
constexpr auto enum_names(Mode) { return names("kept", "fresh", "held", "ssl3", "plain"); }

double seconds_since(Stopwatch::time_point began) {
  return std::chrono::duration<double>(Stopwatch::now() - began).count();
}

double cpu_seconds(std::string_view pids) {
  double total = 0;
  for (const auto pid : split(pids, ',')) {
    clockid_t clock = 0;
    timespec used{};
    if (clock_getcpuclockid(std::stoi(std::string(pid)), &clock) != 0 ||
        clock_gettime(clock, &used) != 0)
      throw Error("the server has ended");
    total += static_cast<double>(used.tv_sec) + static_cast<double>(used.tv_nsec) / 1e9;
  }
  return total;
}

struct Line {
  Descriptor socket;
  std::shared_ptr<tls::Pipe> pipe;
};

struct Caller {
  std::unique_ptr<Line> line;
  std::size_t place = 0;
  std::string_view unsent;
  std::string reply;
  Stopwatch::time_point began;
};

bool is_whole(const std::string& reply) {
  constexpr std::string_view length = "Content-Length: ";
  const auto head = reply.find("\r\n\r\n");
  return head != std::string::npos &&
         reply.size() - head - 4 >=
             std::strtoull(&reply.at(reply.find(length) + length.size()), nullptr, 10);
}

class Load {
 public:
  explicit Load(const Words& given)
      : mode_(parse_enum<Mode>(given.at(0))),
        port_(static_cast<std::uint16_t>(std::stoi(given.at(1)))),
        list_(read_list(given.at(3))),
        next_(std::stoul(given.at(4))),
        end_(next_ + std::stoul(given.at(5))),
        callers_(std::stoul(given.at(6))),
        waits_(callers_.size()),
        hosts_(given.begin() + 8, given.end()),
        servers_(given.at(7)) {
    if (!given[2].empty()) credential_ = x509::Credential::load(given[2], given[2]);
    tls::configure(context_.get(), credential_, Profile(ProfileName::cagrid));
    SSL_CTX_set_read_ahead(context_.get(), 1);
    SSL_CTX_set_mode(context_.get(), mode_ == Mode::held ? SSL_MODE_RELEASE_BUFFERS : 0);
  }

  void run() {
    const auto count = end_ - next_;
    for (std::size_t i = 0; mode_ == Mode::kept && i < callers_.size(); ++i) shake_hands(i);
    const auto cpu_before = cpu_seconds(servers_);
    const auto began = Stopwatch::now();
    for (std::size_t i = 0; i < callers_.size(); ++i) begin_call(i);
    while (times_.size() < count) {
      // It spins, since waking it would be charged to the server, which no real client's host does.
      if (poll(waits_.data(), waits_.size(), 0) <= 0) {
        if (seconds_since(began) > 600) throw Error("no reply came");
        sched_yield();  // To a database on this core.
      }
      for (std::size_t i = 0; i < callers_.size(); ++i) {
        if (waits_[i].revents != 0) go_on(i);
      }
    }
    print_item(std::to_string(seconds_since(began)));
    print_item(std::to_string(cpu_seconds(servers_) - cpu_before));
    for (const double time : times_) print_item(fmt::format("{:.7f}", time));
    if (mode_ == Mode::held && std::fflush(stdout) == 0) read_file("/dev/stdin");
  }

 private:
  /// Each caller has a loopback address of its own, as the limit on logins is by address.
  std::unique_ptr<Line> open_line(std::size_t i) const {
    auto line = std::make_unique<Line>(Line{Descriptor(socket(AF_INET, SOCK_STREAM, 0))});
    const int descriptor = line->socket.get();
    const auto from = static_cast<std::uint32_t>(INADDR_LOOPBACK + 256 + i);
    const sockaddr_in source{.sin_family = AF_INET, .sin_addr = {htonl(from)}};
    sockaddr_in target{.sin_family = AF_INET, .sin_port = htons(port_)};
    const int yes = 1;
    setsockopt(descriptor, IPPROTO_TCP, TCP_NODELAY, &yes, sizeof yes);
    setsockopt(descriptor, IPPROTO_IP, IP_BIND_ADDRESS_NO_PORT, &yes, sizeof yes);
    if (inet_pton(AF_INET, hosts_.at(i % hosts_.size()).c_str(), &target.sin_addr) != 1 ||
        bind(descriptor, reinterpret_cast<const sockaddr*>(&source), sizeof source) != 0 ||
        connect(descriptor, reinterpret_cast<const sockaddr*>(&target), sizeof target) != 0 ||
        fcntl(descriptor, F_SETFL, O_NONBLOCK) != 0)
      throw Error("cannot connect: {}", system_message(errno));
    line->pipe = std::make_shared<tls::SocketPipe>(descriptor);
    const auto any = [](const x509::Chain&) { return true; };
    if (mode_ == Mode::ssl3) {
      line->pipe =
          tls::connect_as_globus4(line->pipe, credential_, Profile(ProfileName::cagrid), any);
    } else if (mode_ != Mode::plain) {
      line->pipe = tls::connect_tls(context_.get(), line->pipe, any);
    }
    return line;
  }

  void shake_hands(std::size_t i) {
    const auto& line = callers_[i].line = open_line(i);
    auto& channel = dynamic_cast<tls::Channel&>(*line->pipe);
    for (auto status = channel.handshake(); status != Status::done; status = channel.handshake()) {
      wait(i, status);
      poll(&waits_[i], 1, -1);
    }
  }

  void begin_call(std::size_t i) {
    auto& caller = callers_[i];
    waits_[i].fd = -1;
    if (mode_ == Mode::held) held_.push_back(std::move(caller.line));
    if (mode_ == Mode::fresh || mode_ == Mode::ssl3) caller.line.reset();
    if (next_ == end_) return;
    caller.began = Stopwatch::now();
    if (!caller.line) caller.line = open_line(i);
    caller.place = 2 * next_++ % list_.size();
    caller.unsent = list_[caller.place];
    caller.reply.clear();
    go_on(i);
  }

  void go_on(std::size_t i) {
    auto& caller = callers_[i];
    while (!caller.unsent.empty()) {
      const auto [status, count] = caller.line->pipe->write(caller.unsent);
      if (status != Status::done) return wait(i, status);
      caller.unsent.remove_prefix(count);
      if (caller.unsent.empty()) return wait(i, Status::want_read);
    }
    while (!is_whole(caller.reply)) {
      const auto [status, count] = caller.line->pipe->read(buffer_);
      if (status != Status::done) return wait(i, status);
      caller.reply.append(buffer_.data(), count);
    }
    times_.push_back(seconds_since(caller.began));
    const auto& expected = list_[caller.place + 1];
    if (caller.reply.find(expected) == std::string::npos)
      throw Error("a reply lacks {}: {}", expected, caller.reply.substr(0, 3000));
    begin_call(i);
  }

  void wait(std::size_t i, Status status) {
    if (status == Status::closed) throw Error("the server closed a connection");
    waits_[i] = {callers_[i].line->socket.get(),
                 static_cast<short>(status == Status::want_read ? POLLIN : POLLOUT), 0};
  }

  Mode mode_;
  std::uint16_t port_;
  Words list_;
  std::size_t next_;
  std::size_t end_;
  std::optional<x509::Credential> credential_;
  Owned<SSL_CTX> context_ = own(SSL_CTX_new(TLS_client_method()));
  std::vector<Caller> callers_;
  std::vector<pollfd> waits_;
  Words hosts_;
  std::string servers_;
  std::deque<std::unique_ptr<Line>> held_;
  std::vector<double> times_;
  std::array<char, 16384> buffer_{};
};

}  // namespace

void send_load(const Words& given) { Load(given).run(); }

}  // namespace gaards::bench
