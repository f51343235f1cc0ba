#pragma once

// Boost.Asio is slow to compile. Only the listener's two source files include this.

#include <atomic>
#include <boost/asio/executor_work_guard.hpp>
#include <boost/asio/io_context.hpp>
#include <boost/asio/ip/tcp.hpp>
#include <boost/asio/steady_timer.hpp>
#include <list>

#include "gsi/tls/channel.hpp"
#include "services/platform/http/limits.hpp"
#include "services/platform/http/request_reader.hpp"

namespace gaards::container {

namespace asio = boost::asio;
class Connection;

/// What all loops share.
struct Shared {
  Handler& handler;
  const Limits limits;
  const std::vector<std::string> balancers;
  std::atomic<std::size_t> buffered_bytes = 0;  ///< Of large requests.
  std::atomic<std::size_t> connections = 0;
};

/// One thread's event loop, and its connections. Only that thread touches them.
struct Loop {
  Shared& all;
  asio::io_context context{1};
  std::list<Connection*> connections;  ///< The one that was served longest ago comes first.
  bool is_draining = false;
};

/// Reads a request, waits for its answer, writes it, and starts again. It holds no thread while
/// it waits, and every wait on the peer has a deadline.
class Connection : public std::enable_shared_from_this<Connection> {
 public:
  /// Without an acceptor the connection is plain HTTP.
  Connection(Loop& loop, asio::ip::tcp::socket socket, Entrance entrance,
             const tls::Acceptor* acceptor);

  void start();

  /// Closes it unless a request of its is being served. True if it did.
  bool close_if_idle();

  /// For draining: a request that is on its way gets a moment to arrive, and is the last.
  void hurry();

 private:
  using Step = void (Connection::*)();

  void read_proxy_header();
  void respond(const HttpResponse& response, bool keep_alive, bool with_body);
  void begin_serving();
  void watch_deadline();
  void read_on();

  void receive();
  bool digest(std::string_view bytes);
  bool take_delegation(std::string_view& bytes);
  void request_proxy();
  void meet_peer();
  void dispatch();

  /// Marks the connection as being served, and gives a function for any thread to call once,
  /// which has `then` run on the loop.
  Handler::Respond awaiting(std::function<void(const HttpResponse&)> then);
  void refuse(int status, const std::string& reason);
  void send(std::string bytes, Step then);
  void transmit();
  void next_request();
  void finish();
  void linger();
  void wait_for(tls::Channel::Status status, Step then);
  void set_deadline(Duration time);
  void on_deadline();
  bool account_for(std::size_t body_size);
  void run(Step step);
  void close();

  Loop& loop_;
  asio::ip::tcp::socket socket_;
  asio::steady_timer timer_;  ///< It is set anew only when it would come too late.
  asio::steady_timer::time_point deadline_;
  std::unique_ptr<tls::Channel> channel_;
  RequestReader reader_;
  std::shared_ptr<Peer> peer_;
  std::unique_ptr<gss::DelegationReceiver> delegation_;  ///< Until httpg's exchange has ended.
  std::list<Connection*>::iterator place_;
  std::string proxy_header_;  ///< What has come of one, until it is whole.
  std::string output_;
  std::size_t sent_ = 0;
  Step after_sending_ = nullptr;
  std::size_t accounted_ = 0;
  unsigned waits_ = 0;
  bool is_serving_ = false;
  bool is_watching_ = false;
};

}  // namespace gaards::container
