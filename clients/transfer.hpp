#pragma once

// Only source files include this, as it brings libcurl.

#include <array>

#include "clients/http.hpp"
#include "model/common/curl.hpp"

namespace gaards {

/// The server was reached, and no TLS handshake with it came about.
class NoTls : public Unreachable {
 public:
  using Unreachable::Unreachable;
};

inline constexpr std::size_t largest_reply = std::size_t{256} << 20;

/// One libcurl handle, with a bound on what it receives and on how long it takes.
class Transfer {
 public:
  Transfer(std::size_t most_bytes, Duration timeout);

  template <class Value>
  void set(CURLoption option, Value value) {
    if (curl_easy_setopt(handle_.get(), option, value) != CURLE_OK) {
      throw Error("libcurl lacks a feature; it must be built with OpenSSL");
    }
  }

  HttpReply perform(const std::string& url);
  /// The code of the last reply, also after a failure. Zero if none came.
  long last_status() const;

  /// Only connects, and returns a non-blocking socket that lasts as long as this does.
  int connect(const std::string& host, int port);

  /// See WebRequest::take.
  std::function<void(std::string_view)> take;

 private:
  static std::size_t receive(char* bytes, std::size_t one, std::size_t count, void* self);

  std::size_t most_bytes_;
  std::size_t received_ = 0;
  std::exception_ptr failure_;
  HttpReply reply_;
  std::array<char, CURL_ERROR_SIZE> message_{};
  CurlOwned<CURL> handle_;
};

bool transfers_are_aborted();

}  // namespace gaards
