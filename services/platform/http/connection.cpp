#include "services/platform/http/connection.hpp"

#include <array>
#include <boost/asio/post.hpp>

#include "gsi/base/error.hpp"
#include "services/platform/http/proxy_protocol.hpp"
#include "services/platform/log.hpp"

namespace gaards::container {
namespace {

using ChannelStatus = tls::Channel::Status;
using WorkGuard = asio::executor_work_guard<asio::io_context::executor_type>;
using Socket = asio::ip::tcp::socket;

/// Requests up to this size never wait for memory that large ones hold.
constexpr std::size_t small_request = 32 << 10;

/// After this many reads in a row, the loop's other connections get a turn.
constexpr int reads_a_turn = 16;

constexpr Duration linger_time{2};
constexpr std::chrono::milliseconds last_call{250};
constexpr auto never = asio::steady_timer::time_point::max();

class PlainChannel final : public tls::Channel {
 public:
  explicit PlainChannel(int socket) : pipe_(socket) {}

  Result read(std::span<char> buffer) override { return pipe_.read(buffer); }
  Result write(std::string_view bytes) override { return pipe_.write(bytes); }
  bool may_hold_input() const override { return false; }
  void shut_down() override {}
  x509::Chain peer_chain() const override { return {}; }
  std::string failure() const override { return ""; }

 private:
  tls::SocketPipe pipe_;
};

}  // namespace

Connection::Connection(Loop& loop, Socket socket, Entrance entrance, const tls::Acceptor* acceptor)
    : loop_(loop),
      socket_(std::move(socket)),
      timer_(loop.context),
      channel_(acceptor == nullptr ? std::make_unique<PlainChannel>(socket_.native_handle())
                                   : acceptor->open(socket_.native_handle())),
      reader_(loop.all.limits.request_bytes),
      peer_(std::make_shared<Peer>()) {
  peer_->address = socket_.remote_endpoint().address().to_string();
  peer_->entrance = entrance;
  if (entrance == Entrance::httpg) delegation_ = std::make_unique<gss::DelegationReceiver>();
  socket_.non_blocking(true);
  socket_.set_option(asio::ip::tcp::no_delay(true));
}

void Connection::start() {
  place_ = loop_.connections.insert(loop_.connections.end(), this);
  ++loop_.all.connections;
  set_deadline(loop_.all.limits.request_time);
  const bool is_balanced = peer_->entrance != Entrance::monitor &&
                           std::ranges::count(loop_.all.balancers, peer_->address) > 0;
  run(is_balanced ? &Connection::read_proxy_header : &Connection::receive);
}

// It only peeks at first, since what follows the proxy_header is for TLS to read.
void Connection::read_proxy_header() {
  std::array<char, 4096> buffer{};
  boost::system::error_code error;
  const auto count = socket_.receive(asio::buffer(buffer), Socket::message_peek, error);
  if (error == asio::error::would_block)
    return wait_for(ChannelStatus::want_read, &Connection::read_proxy_header);
  if (error) return close();
  const auto earlier = proxy_header_.size();
  const auto proxy_header = ProxyProtocolHeader::parse(proxy_header_.append(buffer.data(), count));
  if (!proxy_header) throw Error("it is in server.balancers, and did not use the PROXY protocol");
  socket_.receive(
      asio::buffer(buffer, proxy_header->size == 0 ? count : proxy_header->size - earlier));
  if (proxy_header->size == 0) return wait_for(ChannelStatus::done, &Connection::read_proxy_header);
  std::string().swap(proxy_header_);
  if (!proxy_header->address.empty()) peer_->address = proxy_header->address;
  receive();
}

void Connection::hurry() {
  if (is_serving_) return;
  deadline_ = std::min(deadline_, asio::steady_timer::clock_type::now() + last_call);
  watch_deadline();
}

bool Connection::close_if_idle() {
  if (!is_serving_) close();
  return !is_serving_;
}

void Connection::run(Step step) {
  try {
    if (socket_.is_open()) (this->*step)();
  } catch (const std::exception& error) {
    log::write(log::Level::error, "connection from {} failed: {}", peer_->address, error.what());
    close();
  }
}

void Connection::receive() {
  std::array<char, 16384> buffer;  // NOLINT(cppcoreguidelines-pro-type-member-init): read into.
  for (int turn = 0; turn < reads_a_turn; ++turn) {
    const auto [status, count] = channel_->read(buffer);
    if (status != ChannelStatus::done) return wait_for(status, &Connection::receive);
    if (!digest({buffer.data(), count})) return;
  }
  wait_for(ChannelStatus::done, &Connection::receive);
}

/// True if more of the request is needed.
bool Connection::digest(std::string_view bytes) {
  if (delegation_ && !take_delegation(bytes)) return false;
  const bool had_started = reader_.has_started();
  if (const auto refusal = reader_.feed(bytes)) {
    refuse(refusal->status, refusal->reason);
  } else if (!account_for(reader_.body_size())) {
    refuse(503, "The server holds too many large requests; try again shortly.");
  } else if (reader_.is_complete()) {
    dispatch();
  } else {
    if (!had_started && reader_.has_started() && !loop_.is_draining)
      set_deadline(loop_.all.limits.request_time);
    if (!reader_.take_expectation()) return true;
    send("HTTP/1.1 100 Continue\r\n\r\n", &Connection::receive);
  }
  return false;
}

/// True if reading goes on.
bool Connection::take_delegation(std::string_view& bytes) {
  using Stage = gss::DelegationReceiver::Stage;
  try {
    delegation_->feed(bytes);
  } catch (const Error& error) {
    refuse(400, fmt::format("The connection is refused: {}.", error.what()));
    return false;
  }
  if (delegation_->stage() == Stage::request) {
    request_proxy();
    return false;
  }
  if (delegation_->stage() == Stage::done) {
    peer_->delegated = delegation_->credential();
    if (peer_->delegated) {
      peer_->chain = peer_->delegated->chain;
      peer_->judged_under.reset();
    }
    delegation_.reset();
  }
  return true;
}

void Connection::request_proxy() {
  meet_peer();
  loop_.all.handler.request_proxy(
      *peer_, *delegation_, awaiting([this](const HttpResponse& response) {
        is_serving_ = false;
        if (loop_.is_draining) return close();
        if (response.status == 200) return send(response.body, &Connection::receive);
        send(write_response(response, false, true), &Connection::finish);
      }));
}

void Connection::meet_peer() {
  peer_->protocol = channel_->protocol();
  if (peer_->chain.empty()) peer_->chain = channel_->peer_chain();
}

bool Connection::account_for(std::size_t body_size) {
  const auto charged = body_size > small_request ? body_size : 0;
  if (charged == accounted_) return true;
  const auto total = loop_.all.buffered_bytes += charged - std::exchange(accounted_, charged);
  return total <= loop_.all.limits.buffered_bytes;
}

void Connection::dispatch() {
  meet_peer();
  // Globus clients read until the server closes, so "Connection: close" must be obeyed. One call
  // to a connection also keeps 3DES from seeing enough blocks for two to collide.
  const bool keep_alive = reader_.keeps_alive() && !is_ssl3(peer_->protocol);
  auto request = reader_.take();
  const bool with_body = request.method != "HEAD";
  request.peer = peer_;
  const auto at_once = loop_.all.handler.handle(std::move(request), [&] {
    return awaiting(
        [=, this](const HttpResponse& later) { respond(later, keep_alive, with_body); });
  });
  if (!at_once) return;
  begin_serving();
  set_deadline(loop_.all.limits.request_time);
  respond(*at_once, keep_alive, with_body);
}

void Connection::respond(const HttpResponse& response, bool keep_alive, bool with_body) {
  const bool again = keep_alive && !loop_.is_draining;
  account_for(0);
  send(write_response(response, again, with_body),
       again ? &Connection::next_request : &Connection::finish);
}

void Connection::begin_serving() {
  is_serving_ = true;
  deadline_ = never;
  loop_.connections.splice(loop_.connections.end(), loop_.connections, place_);
}

Handler::Respond Connection::awaiting(std::function<void(const HttpResponse&)> then) {
  begin_serving();
  // Copies of the function share this. The guard keeps a draining loop running until the answer is
  // there, and the connection may end only on its loop.
  auto waiting = std::make_shared<std::pair<std::shared_ptr<Connection>, WorkGuard>>(
      shared_from_this(), asio::make_work_guard(loop_.context));
  return [waiting = std::move(waiting), then = std::move(then)](HttpResponse response) {
    auto& [connection, guard] = *waiting;
    auto& context = connection->loop_.context;
    asio::post(context, [self = std::move(connection), then, response = std::move(response)] {
      self->set_deadline(self->loop_.all.limits.request_time);
      then(response);
    });
    guard.reset();
  };
}

void Connection::refuse(int status, const std::string& reason) {
  log::write(log::Level::info, "refused a request from {}: {}", peer_->address, reason);
  const auto response = loop_.all.handler.refusal_at(reader_.target(), status, reason);
  if (reader_.has_started()) reader_.take();
  account_for(0);
  set_deadline(linger_time);
  send(write_response(response, false, true), &Connection::linger);
}

void Connection::send(std::string bytes, Step then) {
  output_ = std::move(bytes);
  sent_ = 0;
  after_sending_ = then;
  run(&Connection::transmit);
}

void Connection::transmit() {
  while (sent_ < output_.size()) {
    const auto [status, count] = channel_->write(std::string_view(output_).substr(sent_));
    if (status != ChannelStatus::done) return wait_for(status, &Connection::transmit);
    sent_ += count;
  }
  std::string().swap(output_);
  (this->*after_sending_)();
}

void Connection::next_request() {
  is_serving_ = false;
  set_deadline(loop_.all.limits.idle_time);
  if (loop_.is_draining) hurry();
  if (!reader_.has_leftovers() && !channel_->may_hold_input())
    return wait_for(ChannelStatus::want_read, &Connection::receive);
  // Through the loop, so that a peer that sends ahead neither nests calls nor holds up others.
  wait_for(ChannelStatus::done, &Connection::read_on);
}

void Connection::read_on() {
  if (digest({})) receive();
}

void Connection::finish() {
  channel_->shut_down();
  close();
}

// Closing with bytes unread would reset the connection, and the sender would lose the refusal.
void Connection::linger() {
  channel_->shut_down();
  boost::system::error_code error;
  socket_.shutdown(Socket::shutdown_send, error);
  std::array<char, 16384> discarded{};
  for (int turn = 0; turn < reads_a_turn && !error; ++turn)
    socket_.read_some(asio::buffer(discarded), error);
  if (error && error != asio::error::would_block) return close();
  wait_for(error ? ChannelStatus::want_read : ChannelStatus::done, &Connection::linger);
}

void Connection::wait_for(ChannelStatus status, Step then) {
  if (status == ChannelStatus::closed) {
    if (const auto failure = channel_->failure(); !failure.empty()) {
      log::write(log::Level::info, "TLS with {} failed: {}", peer_->address, failure);
    }
    return close();
  }
  // Only the latest wait counts: a deadline may have started another since.
  auto resume = [self = shared_from_this(), then,
                 number = ++waits_](boost::system::error_code = {}) {
    if (number == self->waits_) self->run(then);
  };
  if (status == ChannelStatus::done) return asio::post(loop_.context, std::move(resume));
  socket_.async_wait(status == ChannelStatus::want_read ? Socket::wait_read : Socket::wait_write,
                     std::move(resume));
}

void Connection::set_deadline(Duration time) {
  deadline_ = asio::steady_timer::clock_type::now() + time;
  watch_deadline();
}

void Connection::watch_deadline() {
  if (!socket_.is_open() || deadline_ == never || (is_watching_ && timer_.expiry() <= deadline_))
    return;
  is_watching_ = true;
  timer_.expires_at(deadline_);
  timer_.async_wait([self = shared_from_this()](boost::system::error_code cancelled) {
    if (cancelled) return;
    self->is_watching_ = false;
    const bool is_due = self->deadline_ <= asio::steady_timer::clock_type::now();
    self->run(is_due ? &Connection::on_deadline : &Connection::watch_deadline);
  });
}

void Connection::on_deadline() {
  if (is_serving_ || !output_.empty() || !reader_.has_started() || loop_.is_draining)
    return finish();
  refuse(408, fmt::format("The request did not arrive within the limit of {}.",
                          format_duration(loop_.all.limits.request_time)));
}

void Connection::close() {
  if (!socket_.is_open()) return;
  account_for(0);
  loop_.connections.erase(place_);
  --loop_.all.connections;
  timer_.cancel();
  boost::system::error_code ignored;
  socket_.close(ignored);
}

}  // namespace gaards::container
