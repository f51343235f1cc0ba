#include "services/platform/soap/message_security.hpp"

#include <random>

#include "gsi/base/bytes.hpp"
#include "gsi/wss/incoming.hpp"
#include "gsi/wss/protect.hpp"
#include "gsi/xml/escape.hpp"
#include "services/platform/store/table.hpp"
#include "tests/unit/support/support.hpp"

namespace gaards::test {
namespace {

class Messages : public ::testing::Test {
 protected:
  static constexpr const char* service = "http://host:80/wsrf/services/x";

  x509::Credential with_rsa_key(const std::string& name, std::size_t number) const {
    return {{x509::issue({.subject = x509::Name::parse("/O=Grid/CN=" + name),
                          .key = rsa_key(number),
                          .serial = random_serial(),
                          .not_before = start,
                          .not_after = start + std::chrono::days(2)},
                         ca, Digest::sha256)},
            rsa_key(number)};
  }

  std::string from_user(const std::string& text, bool encrypted) const {
    auto envelope = wire::make_envelope("<say xmlns='urn:test'>" + xml::escape(text) + "</say>");
    wire::add_addressing(envelope, {.to = service});
    return wss::protect(envelope, user,
                        encrypted ? std::optional(host.certificate()) : std::nullopt, {},
                        clock.now());
  }

  std::string open(const std::string& message) {
    wire::Envelope envelope(message, {});
    const auto sender = security.open(envelope, service, "", bad_request);
    return sender.caller.label() + " " + envelope.payload().text();
  }

  std::size_t remembered() const {
    return store->read([](const store::Reader& reader) {
      return store::Table<bool>("container/spent-").all(reader).size();
    });
  }

  ManualClock clock;
  Scratch scratch;
  std::unique_ptr<store::Store> store = open_store(scratch);
  x509::Credential ca = make_ca("/O=Grid/CN=CA");
  x509::Credential user = with_rsa_key("ada", 0);
  x509::Credential host = with_rsa_key("host", 1);
  container::CombinedTrust trust{{ca.certificate()}, {}};
  container::Gate gate{trust, [](const auto&) { return std::nullopt; }, Profile(), clock};
  tls::Acceptor acceptor{host, Profile()};
  container::MessageSecurity security{
      {*store, clock, gate, acceptor, {host}, Profile(), {}, {.origins = {"http://host:80"}}}};
};

TEST_F(Messages, AnyTextArrivesAsItWasSent) {
  for (const std::string text : {"", " a\r\n\tb ", "<!-- & ]]> '\"", "é\U0001F600"}) {
    for (const bool encrypted : {false, true})
      EXPECT_EQ(open(from_user(text, encrypted)), "/O=Grid/CN=ada " + text);
  }
}

TEST_F(Messages, NoChangeOfOneByteAltersWhatIsSaidOrByWhom) {
  std::mt19937 random(1);  // NOLINT(cert-msc51-cpp): the same cases at every run.
  int refused = 0;
  for (int i = 0; i < 200; ++i) {
    auto message = from_user("hello", i % 2 == 0);
    message[random() % message.size()] = static_cast<char>(' ' + random() % 95);
    try {
      EXPECT_EQ(open(message), "/O=Grid/CN=ada hello") << message;
    } catch (const Fault&) {
      ++refused;
    }
  }
  EXPECT_GT(refused, 150);
}

TEST_F(Messages, WhatIsSpentIsForgottenOnlyWhenItCannotServeAgain) {
  const auto message = from_user("hello", true);
  open(message);
  clock.advance(4min);
  security.tidy();
  EXPECT_REFUSED(open(message), "sent before");
  clock.advance(1h);
  security.tidy();
  EXPECT_EQ(remembered(), 1U) << "the session key lasts as long as the host's certificate";
  EXPECT_REFUSED(open(message), "stale");
  clock.advance(std::chrono::days(2));
  security.tidy();
  EXPECT_EQ(remembered(), 0U);
}

}  // namespace
}  // namespace gaards::test
