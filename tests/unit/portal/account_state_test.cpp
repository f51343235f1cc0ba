#include "services/authn/account_state.hpp"

#include "tests/unit/support/support.hpp"

namespace gaards::test {
namespace {

TEST(DirectoryAccounts, EachDirectorysMarksAreToldFromItsOrdinaryValues) {
  const auto now = parse_time("2030-03-01T00:00:00Z");
  const std::tuple<std::string, std::string, std::string> marks[] = {
      {"userAccountControl", "66048", "514"},
      {"msDS-User-Account-Control-Computed", "0", "16"},
      {"accountExpires", "9223372036854775807", "132000000000000000"},
      {"accountExpires", "0", "135430000000000000"},
      {"pwdLastSet", "132000000000000000", "0"},
      {"nsAccountLock", "false", "TRUE"},
      {"accountUnlockTime", "20300228235959Z", "20300301000001Z"},
      {"krbPrincipalExpiration", "20300301000001Z", "20300301000000Z"},
      {"pwdEndTime", "203003010001Z", "not a time"},
      {"shadowExpire", "-1", "21974"},
      {"shadowExpire", "21975", "1"}};
  for (const auto& [attribute, ordinary, barring] : marks) {
    const auto with = [&, &attribute = attribute](const std::string& value) {
      return authn::barring_attribute(
          [&](const std::string& name) { return name == attribute ? value : ""; }, now);
    };
    EXPECT_EQ(with(ordinary), "") << attribute;
    EXPECT_EQ(with(barring), attribute);
  }
}

}  // namespace
}  // namespace gaards::test
