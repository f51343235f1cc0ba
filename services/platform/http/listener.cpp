#include "services/platform/http/listener.hpp"

#include <fcntl.h>
#include <sys/resource.h>

#include <boost/asio/post.hpp>
#include <deque>
#include <thread>

#include "gsi/base/error.hpp"
#include "services/platform/http/connection.hpp"
#include "services/platform/log.hpp"
#include "services/platform/process.hpp"

namespace gaards::container {
namespace {

using asio::ip::tcp;

/// As many as are wanted, if the process may have that many files open beside its others.
std::size_t affordable_connections(std::size_t wanted) {
  constexpr rlim_t other_files = 128;
  rlimit files{};
  getrlimit(RLIMIT_NOFILE, &files);
  files.rlim_cur = std::min(files.rlim_max, std::max(files.rlim_cur, wanted + other_files));
  setrlimit(RLIMIT_NOFILE, &files);
  const auto allowed = std::max(files.rlim_cur, 2 * other_files) - other_files;
  if (allowed < wanted)
    log::write(log::Level::warning, "the limit on open files allows only {} connections", allowed);
  return std::min(wanted, allowed);
}

}  // namespace

struct Door {
  tcp::acceptor socket;
  asio::steady_timer pause;
  Entrance entrance;
  const tls::Acceptor* tls;
  std::shared_ptr<Ports::Socket> port;
};

class Listener::State {
 public:
  State(Handler& handler, const Limits& limits, std::vector<std::string> balancers)
      : shared{handler, limits, std::move(balancers)} {
    const auto count = usable_cores();
    for (std::size_t i = 0; i < count; ++i) loops_.emplace_back(new Loop{shared});
    connections_a_loop_ =
        std::max<std::size_t>(1, affordable_connections(limits.connections) / count);
  }

  void listen(std::shared_ptr<Ports::Socket> port, Entrance entrance, const tls::Acceptor* tls) {
    auto& context = loops_.front()->context;
    tcp::acceptor socket(context, port->is_ipv6 ? tcp::v6() : tcp::v4(),
                         fcntl(port->descriptor.get(), F_DUPFD_CLOEXEC, 0));
    doors_.push_back(
        {std::move(socket), asio::steady_timer(context), entrance, tls, std::move(port)});
  }

  void start() {
    for (auto& door : doors_) accept_at(door);
    for (auto& loop : loops_) {
      guards_.push_back(asio::make_work_guard(loop->context));
      threads_.emplace_back([&context = loop->context] { context.run(); });
    }
  }

  void drain() {
    if (threads_.empty()) return;
    // The doors belong to the first loop. Once they are shut, no loop gets another connection.
    auto& first = loops_.front()->context;
    asio::post(first, [this, &first] {
      for (auto& door : doors_) {
        door.socket.close();
        door.port.reset();
      }
      // After those that were accepted a moment ago.
      asio::post(first, [this] {
        for (auto& loop : loops_) asio::post(loop->context, [&drained = *loop] { drain(drained); });
        guards_.clear();
      });
    });
    for (auto& thread : std::exchange(threads_, {})) thread.join();
  }

  Shared shared;

 private:
  static void drain(Loop& loop) {
    loop.is_draining = true;
    for (auto* connection : loop.connections) connection->hurry();
  }

  void accept_at(Door& door) {
    auto& loop = *loops_[accepted_++ % loops_.size()];
    door.socket.async_accept(
        loop.context, [this, &door, &loop](boost::system::error_code error, tcp::socket socket) {
          if (error && !door.socket.is_open()) return;
          if (!error) {
            asio::post(loop.context, [this, &door, &loop, socket = std::move(socket)]() mutable {
              admit(loop, std::move(socket), door);
            });
            return accept_at(door);
          }
          log::write(log::Level::warning, "cannot accept a connection: {}", error.message());
          door.pause.expires_after(std::chrono::milliseconds(100));
          door.pause.async_wait([this, &door](boost::system::error_code) { accept_at(door); });
        });
  }

  /// At the limit, the connection that has been idle longest makes room, so that idle peers
  /// cannot shut others out.
  void admit(Loop& loop, tcp::socket socket, const Door& door) const {
    if (loop.connections.size() >= connections_a_loop_ &&
        std::ranges::none_of(loop.connections, &Connection::close_if_idle)) {
      return;
    }
    try {
      std::make_shared<Connection>(loop, std::move(socket), door.entrance, door.tls)->start();
    } catch (const std::exception& error) {
      log::write(log::Level::debug, "a connection ended before it began: {}", error.what());
    }
  }

  std::size_t connections_a_loop_ = 0;
  std::size_t accepted_ = 0;
  std::vector<std::unique_ptr<Loop>> loops_;
  std::deque<Door> doors_;
  std::vector<asio::executor_work_guard<asio::io_context::executor_type>> guards_;
  std::vector<std::thread> threads_;
};

Listener::Listener(Handler& handler, const Limits& limits, std::vector<std::string> balancers)
    : state_(std::make_unique<State>(handler, limits, std::move(balancers))) {}

// NOLINTNEXTLINE(bugprone-exception-escape): only if memory is out.
Listener::~Listener() { state_->drain(); }

void Listener::listen(std::shared_ptr<Ports::Socket> socket, Entrance entrance,
                      const tls::Acceptor* acceptor) {
  state_->listen(std::move(socket), entrance, acceptor);
}

std::size_t Listener::connections() const { return state_->shared.connections; }

void Listener::drain() { state_->drain(); }

void Listener::start() { state_->start(); }

}  // namespace gaards::container
