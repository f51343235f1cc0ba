#include "services/container/hosted_service.hpp"

#include <soapGTSPortTypeSOAPBindingService.h>

#include "services/container/request_reader.hpp"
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

  container::HostedService hosted{
      {gts_port,
       {{"getTrustLevels", true}},
       denied,
       {denied},
       [](const container::Invocation& call) {
         return GTSPortTypeSOAPBindingService(call.context.get()).dispatch();
       }},
      "https://localhost:1"};
};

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
