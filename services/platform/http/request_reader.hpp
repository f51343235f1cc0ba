#pragma once

#include <memory>
#include <optional>
#include <string>
#include <string_view>

#include "services/platform/http/http.hpp"

namespace gaards::container {

/// Turns the bytes of a connection into HTTP requests, as they arrive.
class RequestReader {
 public:
  struct Refusal {
    int status;
    std::string reason;
  };

  explicit RequestReader(std::size_t largest_body);
  ~RequestReader();

  /// Takes in more bytes, or none, and goes on with those left over from the last request.
  std::optional<Refusal> feed(std::string_view bytes);

  /// The start of the request's target, as soon as that has arrived.
  std::string_view target() const;

  bool has_started() const;
  bool has_leftovers() const { return !unparsed_.empty(); }
  bool is_complete() const;
  std::size_t body_size() const;

  /// True once for a request whose sender waits for "100 Continue".
  bool take_expectation();

  /// Of a complete request: whether the connection may be used again.
  bool keeps_alive() const;

  /// Hands over the complete request, and gets ready for the next.
  HttpRequest take();

 private:
  struct Parser;

  std::size_t largest_body_;
  std::unique_ptr<Parser> parser_;
  std::string unparsed_;
  std::string start_;
};

/// The bytes of a response.
std::string write_response(const HttpResponse& response, bool keep_alive, bool with_body);

}  // namespace gaards::container
