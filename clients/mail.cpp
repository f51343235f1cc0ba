#include "clients/mail.hpp"

#include <algorithm>
#include <ctime>

#include "clients/transfer.hpp"
#include "gsi/base/bytes.hpp"
#include "gsi/base/text.hpp"
#include "model/common/url.hpp"

namespace gaards {
namespace {

bool is_on_loopback(const std::string& url) {
  return is_loopback(Url::parse("http" + url.substr(url.find("://"))).host);
}

/// RFC 2047, in words that end between characters.
std::string encoded_subject(std::string_view subject) {
  constexpr std::size_t longest_plain = 200;
  if (is_printable_ascii(subject) && subject.size() <= longest_plain &&
      subject.find("=?") == std::string_view::npos)
    return std::string(subject);
  std::vector<std::string> words;
  while (!subject.empty()) {
    auto size = std::min<std::size_t>(39, subject.size());
    while (size < subject.size() && (subject[size] & 0xC0) == 0x80) --size;
    words.push_back("=?utf-8?B?" + to_base64(subject.substr(0, size)) + "?=");
    subject.remove_prefix(size);
  }
  return join(words, "\r\n ");
}

/// The last header, and the body. Not every server takes 8 bits, and none a line over 998 bytes.
Secret encoded_body(const Secret& text) {
  const Secret lines(replace_all(text.reveal(), "\n", "\r\n"));
  if (std::ranges::all_of(lines_of(text.reveal()), [](std::string_view line) {
        return line.size() <= 900 && is_printable_ascii(line);
      }))
    return Secret("Content-Transfer-Encoding: 7bit\r\n\r\n" + lines.reveal());
  std::string body = "Content-Transfer-Encoding: base64\r\n\r\n";
  for (std::size_t at = 0; at < lines.reveal().size(); at += 57)
    body += to_base64(std::string_view(lines.reveal()).substr(at, 57)) + "\r\n";
  return Secret(std::move(body));
}

}  // namespace

void send_mail(const MailServer& server, const std::string& to, const std::string& subject,
               const Secret& text, Time now) {
  for (const auto& address : {server.from, to}) {
    if (has_controls(address) || address.find_first_of("<>,;\" ") != std::string::npos)
      throw MailRefused("mail cannot be sent from or to {}", quote(address));
  }
  const Secret message(
      fmt::format("Date: {}\r\nFrom: <{}>\r\nTo: <{}>\r\nSubject: {}\r\nMessage-ID: <{}{}>\r\n"
                  "Auto-Submitted: auto-generated\r\nMIME-Version: 1.0\r\n"
                  "Content-Type: text/plain; charset=utf-8\r\n{}",
                  replace_all(format_http_date(now), "GMT", "+0000"), server.from, to,
                  encoded_subject(printable(subject)), random_uuid(),
                  server.from.substr(server.from.rfind('@')), encoded_body(text).reveal()));
  std::string_view unsent = message.reveal();
  const CurlOwned<curl_slist> recipients(curl_slist_append(nullptr, ("<" + to + ">").c_str()));

  Transfer transfer(1 << 16, std::chrono::seconds(30));
  transfer.set(CURLOPT_PROTOCOLS_STR, "smtp,smtps");
  transfer.set(CURLOPT_PROXY, "");
  if (!is_on_loopback(server.url) || !server.ca_file.empty())
    transfer.set(CURLOPT_USE_SSL, long{CURLUSESSL_ALL});
  if (!server.ca_file.empty()) transfer.set(CURLOPT_CAINFO, server.ca_file.c_str());
  if (!server.user.empty()) {
    transfer.set(CURLOPT_USERNAME, server.user.c_str());
    transfer.set(CURLOPT_PASSWORD, server.password.reveal().c_str());
  }
  transfer.set(CURLOPT_MAIL_FROM, ("<" + server.from + ">").c_str());
  transfer.set(CURLOPT_MAIL_RCPT, recipients.get());
  transfer.set(CURLOPT_UPLOAD, 1L);
  transfer.set(CURLOPT_READDATA, &unsent);
  transfer.set(
      CURLOPT_READFUNCTION, +[](char* buffer, std::size_t /*one*/, std::size_t room, void* source) {
        auto& rest = *static_cast<std::string_view*>(source);
        const auto count = rest.copy(buffer, room);
        rest.remove_prefix(count);
        return count;
      });
  try {
    transfer.perform(server.url);
  } catch (const Error& error) {
    if (transfer.last_status() == 0) throw MailServerDown("{}", error.what());
    if (transfer.last_status() / 100 == 5) throw MailRefused("{}", error.what());
    throw;
  }
}

}  // namespace gaards
