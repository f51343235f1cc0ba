#include "clients/guard/connection.hpp"

#include <fcntl.h>
#include <poll.h>
#include <stdsoap2.h>

#include <map>
#include <mutex>

#include "gsi/base/error.hpp"
#include "gsi/base/text.hpp"

namespace gaards::guard {

struct Connection::State {
  using Status = tls::Pipe::Status;

  const Guard& guard;
  ::soap* engine;
  std::unique_ptr<tls::Channel> channel;
  std::chrono::steady_clock::time_point deadline;
  decltype(::soap::fsend) former_send = engine->fsend;
  decltype(::soap::frecv) former_receive = engine->frecv;

  // The engine's own place for a pointer belongs to the service.
  static inline std::mutex mutex;
  static inline std::map<::soap*, State*> by_engine;

  static State& of(::soap* engine) {
    const std::lock_guard lock(mutex);
    return *by_engine.at(engine);
  }

  /// False if there is no use in trying again.
  bool wait_for(Status status) const {
    const auto left =
        std::chrono::ceil<std::chrono::milliseconds>(deadline - std::chrono::steady_clock::now());
    pollfd awaited{engine->socket, status == Status::want_read ? short{POLLIN} : short{POLLOUT}, 0};
    return status != Status::closed && left.count() > 0 &&
           (status == Status::done || poll(&awaited, 1, static_cast<int>(left.count())) != 0);
  }

  static int send(::soap* engine, const char* bytes, std::size_t size) {
    const auto& state = of(engine);
    for (std::string_view rest(bytes, size); !rest.empty();) {
      const auto [status, count] = state.channel->write(rest);
      if (!state.wait_for(status)) return SOAP_EOF;
      rest.remove_prefix(count);
    }
    return SOAP_OK;
  }

  static std::size_t receive(::soap* engine, char* buffer, std::size_t size) {
    const auto& state = of(engine);
    for (;;) {
      const auto [status, count] = state.channel->read({buffer, size});
      if (!state.wait_for(status)) return 0;
      if (count > 0) return count;
    }
  }
};

Connection::Connection(const Guard& guard, ::soap* engine, Duration limit)
    : state_(new State{guard, engine, guard.acceptor().open(engine->socket),
                       std::chrono::steady_clock::now() + limit}) {
  fcntl(engine->socket, F_SETFL, fcntl(engine->socket, F_GETFL) | O_NONBLOCK);
  engine->fsend = State::send;
  engine->frecv = State::receive;
  const std::lock_guard lock(State::mutex);
  State::by_engine[engine] = state_.get();
}

Connection::~Connection() {
  auto* engine = state_->engine;
  engine->fsend = state_->former_send;
  engine->frecv = state_->former_receive;
  const std::lock_guard lock(State::mutex);
  State::by_engine.erase(engine);
}

int Connection::serve(::soap* engine, const std::function<void(const Visitor&)>& operation) {
  try {
    const auto& state = State::of(engine);
    operation(state.guard.authenticate(state.channel->peer_chain()));
    return SOAP_OK;
  } catch (const Fault& fault) {
    return soap_sender_fault(engine, soap_strdup(engine, fault.what()), nullptr);
  } catch (const std::exception& error) {
    fmt::print(stderr, "a call is refused: {}\n", printable(error.what()));
    return soap_receiver_fault(engine, "The service cannot answer this call.", nullptr);
  }
}

}  // namespace gaards::guard
