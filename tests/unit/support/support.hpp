#pragma once

#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <atomic>
#include <functional>

#include "gsi/base/error.hpp"
#include "gsi/x509/issue.hpp"
#include "services/platform/store/store.hpp"

namespace gaards::test {

using namespace std::chrono_literals;
using ::testing::AllOf;
using ::testing::ElementsAre;
using ::testing::HasSubstr;
using ::testing::IsEmpty;
using ::testing::Not;
using ::testing::StartsWith;
using ::testing::UnorderedElementsAre;

/// The first of March 2030.
inline constexpr Time start = std::chrono::sys_days(std::chrono::year(2030) / 3 / 1);

class ManualClock final : public Clock {
 public:
  Time now() const override { return from_millis(millis_); }
  void advance(std::chrono::milliseconds by) { millis_ += by.count(); }

 private:
  std::atomic<std::int64_t> millis_ = to_millis(start);
};

/// A folder that goes when the test ends.
class Scratch {
 public:
  Scratch();
  ~Scratch();

  std::string path(const std::string& name = "") const { return path_ + "/" + name; }

 private:
  std::string path_;
};

/// Berkeley DB in a scratch folder, which it makes the first time. If GAARDS_TEST_POSTGRESQL holds
/// a connection string, a schema of that database stands in for it.
std::unique_ptr<store::Store> open_store(const Scratch& scratch,
                                         std::int64_t revisions_kept = 1000);

/// What a step throws: "Name: message" for a Fault, the message of an Error, or "no refusal".
std::string refusal(const std::function<void()>& step);

#define EXPECT_REFUSED(step, ...) \
  EXPECT_THAT(::gaards::test::refusal([&] { step; }), ::gaards::test::says({__VA_ARGS__}))

::testing::Matcher<std::string> says(const std::vector<std::string>& parts);

/// A few RSA keys, made once, since making one is slow.
const x509::Key& rsa_key(std::size_t number = 0);

/// Both are valid from a day before `start`.
x509::Credential make_ca(const std::string& subject, const x509::Credential* issuer = nullptr,
                         Duration lifetime = std::chrono::days(3000));
x509::Credential make_user(const std::string& subject, const x509::Credential& issuer,
                           Duration lifetime = std::chrono::days(300));

x509::Credential make_proxy(const x509::Credential& issuer,
                            std::optional<int> path_length = std::nullopt);

x509::Crl make_crl(const x509::Credential& issuer, const x509::Chain& revoked = {},
                   std::int64_t number = 1, Duration lifetime = std::chrono::days(7));

}  // namespace gaards::test
