#include "tests/unit/support/support.hpp"

#include <cstdlib>
#include <filesystem>
#include <map>

#include "gsi/base/bytes.hpp"
#include "gsi/base/files.hpp"
#include "services/platform/log.hpp"
#include "services/platform/store/berkeley.hpp"
#include "services/platform/store/pipeline.hpp"
#include "services/platform/store/postgresql.hpp"

namespace gaards::test {
namespace {

x509::Credential make(x509::Purpose purpose, const std::string& subject,
                      const x509::Credential* issuer, Duration lifetime) {
  const x509::CertificateRequest request{purpose,
                                         x509::Name::parse(subject),
                                         x509::Key::generate_ec(),
                                         random_serial(),
                                         start - 24h,
                                         start + lifetime};
  return {{issuer == nullptr ? x509::self_sign(request, Digest::sha256)
                             : x509::issue(request, *issuer, Digest::sha256)},
          request.key};
}

}  // namespace

Scratch::Scratch()
    : path_(std::filesystem::temp_directory_path() / ("gaards-test-" + random_uuid())) {
  make_directory(path_, Visibility::owner);
}

Scratch::~Scratch() {
  std::error_code ignored;
  std::filesystem::remove_all(path_, ignored);
}

std::unique_ptr<store::Store> open_store(const Scratch& scratch, std::int64_t revisions_kept) {
  const auto path = scratch.path("store");
  if (const auto connection = environment("GAARDS_TEST_POSTGRESQL")) {
    if (!file_exists(path)) write_file(path, "test_" + to_hex(random_bytes(8)), Visibility::owner);
    const auto schema = read_file(path);
    store::Pipeline setup{store::ConnectionOptions(Secret(*connection))};
    setup.queue_text(("CREATE SCHEMA IF NOT EXISTS " + schema).c_str());
    setup.finish();
    return std::make_unique<store::Store>(
        store::open_postgresql(Secret(*connection + " options=-csearch_path=" + schema),
                               store::Opening::create),
        revisions_kept);
  }
  return std::make_unique<store::Store>(
      store::open_berkeley(path,
                           file_exists(path) ? store::Opening::existing : store::Opening::create),
      revisions_kept);
}

std::string refusal(const std::function<void()>& step) {
  try {
    step();
  } catch (const Fault& fault) {
    return fmt::format("{}: {}", fault.type().name, fault.what());
  } catch (const Error& error) {
    return error.what();
  }
  return "no refusal";
}

::testing::Matcher<std::string> says(const std::vector<std::string>& parts) {
  std::vector<::testing::Matcher<std::string>> each{Not("no refusal")};
  for (const auto& part : parts) each.emplace_back(HasSubstr(part));
  return ::testing::AllOfArray(each);
}

const x509::Key& rsa_key(std::size_t number) {
  static std::map<std::size_t, x509::Key> keys;
  if (!keys.contains(number)) keys[number] = x509::Key::generate_rsa();
  return keys[number];
}

x509::Credential make_ca(const std::string& subject, const x509::Credential* issuer,
                         Duration lifetime) {
  return make(x509::Purpose::authority, subject, issuer, lifetime);
}

x509::Credential make_user(const std::string& subject, const x509::Credential& issuer,
                           Duration lifetime) {
  return make(x509::Purpose::user, subject, &issuer, lifetime);
}

x509::Credential make_proxy(const x509::Credential& issuer, std::optional<int> path_length) {
  x509::Credential proxy{issuer.chain, x509::Key::generate_ec()};
  proxy.chain.insert(proxy.chain.begin(),
                     x509::issue_proxy(issuer, proxy.key, start, 12h, path_length, Digest::sha256));
  return proxy;
}

x509::Crl make_crl(const x509::Credential& issuer, const x509::Chain& revoked, std::int64_t number,
                   Duration lifetime) {
  x509::CrlRequest request{number, start - 1h, start + lifetime, {}};
  for (const auto& certificate : revoked)
    request.entries.push_back({std::stoll(certificate.serial()), start - 1h});
  return x509::issue_crl(request, issuer, Digest::sha256);
}

}  // namespace gaards::test

int main(int argc, char** argv) {
  // Property tests use one seed, unless RC_PARAMS names another.
  setenv("RC_PARAMS", "seed=2006 max_success=300", 0);  // NOLINT(concurrency-mt-unsafe)
  gaards::log::set_level(gaards::log::Level::error);
  ::testing::InitGoogleMock(&argc, argv);
  return RUN_ALL_TESTS();
}
