#include <latch>

#include "services/platform/http/proxy_protocol.hpp"
#include "services/platform/http/workers.hpp"
#include "services/platform/soap/hosted_service.hpp"

#include <soapGTSPortTypeSOAPBindingService.h>

#include "services/platform/http/request_reader.hpp"
#include "tests/unit/support/support.hpp"

namespace gaards::test {
namespace {

constexpr FaultType denied{"urn:test", "DeniedFault", "test"};

/// A service that has one rule, and overrides no operation.
class BareService : public ::testing::Test {
 protected:
  void call(const std::string& element) const {
    const wire::Envelope request(
        wire::make_envelope("<" + element + " xmlns='http://cagrid.nci.nih.gov/GTS'/>"), {});
    hosted.invoke(hosted.operation_of(request), request, {GridIdentity("/CN=ada"), ""});
  }

  container::MetricsRegistry metrics;
  container::HostedService hosted{
      {gts_port,
       {{"getTrustLevels", true}},
       denied,
       {denied},
       [](const container::Invocation& call) {
         return GTSPortTypeSOAPBindingService(call.context.get()).dispatch();
       }},
      "https://localhost:1",
      metrics};
};

TEST(Workers, AFloodFromOneSourceNeitherShutsOutNorDelaysAnother) {
  std::string ran;
  std::string refused;
  std::latch busy(1);
  std::latch released(1);
  {
    container::Workers workers(1, 4);
    workers.submit("", {[&] {
                          busy.count_down();
                          released.wait();
                        },
                        {}});
    busy.wait();
    for (const char name : std::string("abcdeXf"))
      workers.submit(name == 'X' ? "user" : "flood",
                     {[&, name] { ran += name; }, [&, name] { refused += name; }});
    released.count_down();
  }
  EXPECT_EQ(ran + " " + refused, "aXbc edf");
}

TEST(ProxyProtocolHeader, GivesTheClientsAddressOrIsRefused) {
  using namespace std::string_literals;
  const auto read = [](const std::string& bytes) {
    const auto proxy_header = container::ProxyProtocolHeader::parse(bytes);
    return proxy_header ? fmt::format("{} {}", proxy_header->size, proxy_header->address)
                        : "refused";
  };
  const auto binary = "\r\n\r\n\0\r\nQUIT\n"s;
  EXPECT_EQ(read("PROXY TCP6 2001:DB8::0:1 ::1 5 6\r\nmore"), "34 2001:db8::1");
  EXPECT_EQ(read("PROXY UNKNOWN\r\n"), "15 ");
  EXPECT_EQ(read(binary + "\x21\x11\0\x0c\xc0\0\2\7\x7f\0\0\1\0\5\0\6more"s), "28 192.0.2.7");
  EXPECT_EQ(read(binary + "\x20\0\0\0"s), "16 ");
  EXPECT_EQ(read(binary + "\x21\0\0\0"s), "16 ");
  EXPECT_EQ(read(binary + "\x21\x31\0\xd8"s + std::string(216, 'x')), "232 ");
  for (const auto& whole : {"PROXY UNKNOWN\r\n"s, binary + "\x21\0\0\2ab"s}) {
    for (std::size_t size = 1; size < whole.size(); ++size)
      EXPECT_EQ(read(whole.substr(0, size)), "0 ") << size;
  }
  for (const auto& bad : {"PROXY TCP4 x ::1 5 6\r\n"s, "PROXY " + std::string(200, 'x'),
                          "\x16\3\1"s, binary + "\x21\x11\0\1x"s})
    EXPECT_EQ(read(bad), "refused");
}

TEST_F(BareService, AnOperationThatIsNotBuiltSaysSo) {
  EXPECT_REFUSED(call("GetTrustLevelsRequest"), "not built yet");
}

TEST_F(BareService, AnOperationWithoutARuleIsRefused) {
  EXPECT_REFUSED(call("GetAuthoritiesRequest"), "DeniedFault", "no access rule");
}

TEST(RequestReader, GivesTheSameRequestsHoweverTheBytesAreCut) {
  const std::string stream =
      "POST /a HTTP/1.1\r\nTransfer-Encoding: chunked\r\n\r\n2\r\nab\r\n1\r\nc\r\n0\r\n\r\n\r\n"
      "POST /b HTTP/1.1\r\nContent-Length: 2\r\n\r\nde";
  for (std::size_t step = 1; step <= stream.size(); ++step) {
    container::RequestReader reader(100);
    std::string bodies;
    for (std::size_t at = 0; at < stream.size(); at += step) {
      ASSERT_FALSE(reader.feed(stream.substr(at, step)));
      for (; reader.is_complete(); reader.feed("")) bodies += reader.take().body + ";";
    }
    EXPECT_EQ(bodies, "abc;de;") << step;
  }
}

}  // namespace
}  // namespace gaards::test
