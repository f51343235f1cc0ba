#include "services/platform/http/request_reader.hpp"

#include <fmt/core.h>

#include <boost/beast/http/parser.hpp>
#include <boost/beast/http/string_body.hpp>

#include "gsi/base/time.hpp"
#include "services/platform/http/limits.hpp"

namespace gaards::container {

namespace http = boost::beast::http;

struct RequestReader::Parser {
  http::request_parser<http::string_body> http;
  bool expectation_met = false;
};

RequestReader::RequestReader(std::size_t largest_body) : largest_body_(largest_body) {}

RequestReader::~RequestReader() = default;

std::optional<RequestReader::Refusal> RequestReader::feed(std::string_view bytes) {
  unparsed_ += bytes;
  // Some clients end a request with a spare line.
  if (!parser_) unparsed_.erase(0, unparsed_.find_first_not_of("\r\n"));
  if (!parser_ && !unparsed_.empty()) {
    parser_ = std::make_unique<Parser>();
    parser_->http.header_limit(largest_http_header);
    parser_->http.body_limit(largest_body_);
  }
  constexpr std::size_t start_size = 512;
  if (parser_ && !parser_->http.is_header_done() && start_.find('\n') == std::string::npos &&
      unparsed_.size() > start_.size()) {
    start_ = unparsed_.substr(0, std::min(start_size, unparsed_.find('?')));
  }
  std::string_view rest = unparsed_;
  boost::beast::error_code error;
  while (!rest.empty() && !error && !is_complete()) {
    rest.remove_prefix(parser_->http.put(boost::asio::buffer(rest.data(), rest.size()), error));
  }
  unparsed_ = std::string(rest);

  if (error == http::error::body_limit) {
    return Refusal{413,
                   fmt::format("The request is larger than the limit of {} bytes.", largest_body_)};
  }
  const bool wants_more = error == http::error::need_more;
  if (error == http::error::header_limit ||
      (wants_more && unparsed_.size() > largest_http_header)) {
    return Refusal{431, fmt::format("The HTTP header is larger than the limit of {} bytes.",
                                    largest_http_header)};
  }
  if (error && !wants_more)
    return Refusal{400, fmt::format("The request is not valid HTTP: {}.", error.message())};
  return std::nullopt;
}

std::string_view RequestReader::target() const {
  const auto space = start_.find(' ');
  if (space == std::string::npos) return "";
  const auto rest = std::string_view(start_).substr(space + 1);
  return rest.substr(0, rest.find_first_of(" \r\n"));
}

bool RequestReader::has_started() const { return parser_ != nullptr; }

bool RequestReader::is_complete() const { return parser_ && parser_->http.is_done(); }

std::size_t RequestReader::body_size() const {
  return parser_ ? parser_->http.get().body().size() : 0;
}

bool RequestReader::take_expectation() {
  return parser_ && parser_->http.is_header_done() &&
         !std::exchange(parser_->expectation_met, true) &&
         boost::beast::iequals(parser_->http.get()[http::field::expect], "100-continue");
}

bool RequestReader::keeps_alive() const { return parser_->http.keep_alive(); }

HttpRequest RequestReader::take() {
  auto& message = parser_->http.get();
  HttpRequest request{std::string(message.method_string()),
                      std::string(message.target()),
                      std::move(message.body()),
                      nullptr,
                      std::string(message[http::field::content_type]),
                      std::string(message[http::field::cookie]),
                      std::string(message[http::field::authorization])};
  start_.clear();
  parser_.reset();
  return request;
}

namespace {

const std::string& date_header() {
  thread_local std::pair<std::int64_t, std::string> latest;
  const auto now = system_clock().now();
  if (latest.first != to_seconds(now)) latest = {to_seconds(now), format_http_date(now)};
  return latest.second;
}

}  // namespace

std::string write_response(const HttpResponse& response, bool keep_alive, bool with_body) {
  constexpr std::size_t longest_value = 8000;
  constexpr std::size_t usual_head = 320;
  std::string text;
  text.reserve(usual_head + response.body.size());
  const auto add = [&](const auto&... parts) { (text.append(parts), ...); };
  add("HTTP/1.1 ", std::to_string(response.status), " ",
      std::string_view(http::obsolete_reason(http::int_to_status(response.status))),
      "\r\nDate: ", date_header(), "\r\nContent-Type: ", response.content_type,
      "\r\nContent-Length: ", std::to_string(response.body.size()),
      "\r\nCache-Control: no-store\r\nX-Content-Type-Options: nosniff\r\nConnection: ",
      keep_alive ? "keep-alive\r\n" : "close\r\n");
  for (const auto& [name, value] : response.headers) {
    add(name, ": ");
    for (const char c : std::string_view(value).substr(0, longest_value))
      text += c >= ' ' && c <= '~' ? c : '?';
    add("\r\n");
  }
  add("\r\n", with_body ? std::string_view(response.body) : "");
  return text;
}

}  // namespace gaards::container
