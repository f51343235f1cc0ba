#include "services/container/listener.hpp"

#include <sys/resource.h>

#include <boost/asio/ip/v6_only.hpp>
#include <boost/asio/post.hpp>
#include <deque>
#include <set>
#include <thread>

#include "gsi/base/error.hpp"
#include "services/base/log.hpp"
#include "services/container/connection.hpp"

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

std::set<asio::ip::address> addresses_of(const std::string& host, asio::io_context& context) {
  if (host == "*") return {asio::ip::address_v4::any(), asio::ip::address_v6::any()};
  boost::system::error_code error;
  std::set<asio::ip::address> addresses;
  for (const auto& found :
       tcp::resolver(context).resolve(host, "", tcp::resolver::flags(), error)) {
    addresses.insert(found.endpoint().address());
  }
  if (error) throw Error("cannot listen on {}: {}", host, error.message());
  return addresses;
}

}  // namespace

struct Door {
  tcp::acceptor socket;
  asio::steady_timer pause;
  Entrance entrance;
  const tls::Acceptor* tls;
};

class Listener::State {
 public:
  State(Handler& handler, const Limits& limits) : limits_(limits) {
    const auto count = std::max(1U, std::thread::hardware_concurrency());
    for (unsigned i = 0; i < count; ++i)
      loops_.emplace_back(new Loop{handler, limits_, buffered_bytes_});
    connections_a_loop_ =
        std::max<std::size_t>(1, affordable_connections(limits.connections) / count);
  }

  void listen(const std::string& host, int port, Entrance entrance, const tls::Acceptor* tls) {
    auto& context = loops_.front()->context;
    const auto before = doors_.size();
    for (const auto& address : addresses_of(host, context)) {
      try {
        const tcp::endpoint endpoint(address, static_cast<unsigned short>(port));
        tcp::acceptor socket(context, endpoint.protocol());
        socket.set_option(tcp::acceptor::reuse_address(true));
        if (address.is_v6()) socket.set_option(asio::ip::v6_only(true));
        socket.bind(endpoint);
        socket.listen();
        doors_.push_back({std::move(socket), asio::steady_timer(context), entrance, tls});
      } catch (const boost::system::system_error& error) {
        const int code = error.code().value();
        if (address.is_v6() && (code == EAFNOSUPPORT || code == EADDRNOTAVAIL)) continue;
        throw Error("cannot listen on {} port {}: {}", address.to_string(), port,
                    error.code().message());
      }
    }
    if (doors_.size() == before)
      throw Error("cannot listen on {}: this machine has no such address", host);
  }

  void start() {
    for (auto& door : doors_) accept_at(door);
    for (auto& loop : loops_) {
      guards_.push_back(asio::make_work_guard(loop->context));
      threads_.emplace_back([&context = loop->context] { context.run(); });
    }
  }

  void drain() {
    // The doors belong to the first loop. Once they are shut, no loop gets another connection.
    asio::post(loops_.front()->context, [this] {
      for (auto& door : doors_) door.socket.close();
      for (auto& loop : loops_) asio::post(loop->context, [&drained = *loop] { drain(drained); });
      guards_.clear();
    });
    for (auto& thread : threads_) thread.join();
  }

 private:
  static void drain(Loop& loop) {
    loop.is_draining = true;
    for (auto* connection : std::list(loop.connections)) connection->close_if_idle();
  }

  void accept_at(Door& door) {
    auto& loop = *loops_[accepted_++ % loops_.size()];
    door.socket.async_accept(
        loop.context, [this, &door, &loop](boost::system::error_code error, tcp::socket socket) {
          if (!door.socket.is_open()) return;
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

  Limits limits_;
  std::atomic<std::size_t> buffered_bytes_ = 0;
  std::size_t connections_a_loop_ = 0;
  std::size_t accepted_ = 0;
  std::vector<std::unique_ptr<Loop>> loops_;
  std::deque<Door> doors_;
  std::vector<asio::executor_work_guard<asio::io_context::executor_type>> guards_;
  std::vector<std::thread> threads_;
};

Listener::Listener(Handler& handler, const Limits& limits)
    : state_(std::make_unique<State>(handler, limits)) {}

// NOLINTNEXTLINE(bugprone-exception-escape): only if memory is out.
Listener::~Listener() { state_->drain(); }

void Listener::listen(const std::string& host, int port, Entrance entrance,
                      const tls::Acceptor* acceptor) {
  state_->listen(host, port, entrance, acceptor);
}

void Listener::start() { state_->start(); }

}  // namespace gaards::container
