#include <algorithm>
#include <span>

#include "gsi/base/files.hpp"
#include "gsi/base/openssl.hpp"
#include "gsi/saml/issue.hpp"
#include "gsi/wss/protect.hpp"
#include "gsi/x509/issue.hpp"
#include "tests/bench/tool.hpp"

namespace gaards::bench {
namespace {

x509::Credential signer_in(const Words& given) {
  return x509::Credential::load(given.at(0), given.at(0));
}

Owned<BIO> reading(const std::string& text) {
  return own(BIO_new_mem_buf(text.data(), int_size(text)));
}

}  // namespace

void print_crl(const Words& given) {
  const auto now = system_clock().now();
  x509::CrlRequest request{1, now - x509::backdating, now + std::chrono::days(7), {}};
  for (std::int64_t serial = std::stoi(given.at(1)); serial > 0; --serial)
    request.entries.push_back({serial, request.this_update});
  print_item(x509::issue_crl(request, signer_in(given), Digest::sha256).pem());
}

void print_chains(const Words& given) {
  const auto authority = signer_in(given);
  const auto key = x509::Key::generate_rsa();
  const auto public_key = x509::Key::parse_public(key.public_pem());
  const auto now = system_clock().now();
  for (const auto& serial : std::span(given).subspan(1)) {
    const auto user = x509::issue({.subject = x509::Name::parse("/O=Partner/CN=user" + serial),
                                   .key = public_key,
                                   .serial = std::stoi(serial),
                                   .not_before = now - x509::backdating,
                                   .not_after = now + std::chrono::hours(12)},
                                  authority, Digest::sha256);
    print_item(x509::chain_pem({x509::issue_proxy({{user}, key}, public_key, now,
                                                  std::chrono::hours(1), {}, Digest::sha256),
                                user}));
  }
}

void print_assertions(const Words& given) {
  const auto signer = signer_in(given);
  for (const auto& user : std::span(given).subspan(1)) {
    print_item(saml::issue_assertion({{user, "Test", "User", "user@example.org"}}, signer,
                                     Digest::sha256, system_clock().now()));
  }
}

void print_signed(const Words& given) {
  const auto signer = signer_in(given);
  for (const auto& envelope : read_list(given.at(1)))
    print_item(wss::protect(envelope, signer, std::nullopt, {}, system_clock().now()));
}

void verify_with_openssl(const Words& given) {
  const auto store = own(X509_STORE_new());
  ensure(X509_STORE_load_file(store.get(), given.at(0).c_str()) == 1, "cannot load the anchors");
  const bool has_crl = read_file(given.at(0)).find("X509 CRL") != std::string::npos;
  X509_STORE_set_flags(store.get(),
                       X509_V_FLAG_ALLOW_PROXY_CERTS |
                           (has_crl ? X509_V_FLAG_CRL_CHECK | X509_V_FLAG_CRL_CHECK_ALL : 0));
  const auto is_valid = [&](const std::string& text) {
    const auto input = reading(text);
    const auto chain = own(sk_X509_new_null());
    while (auto* certificate = PEM_read_bio_X509(input.get(), nullptr, nullptr, nullptr))
      sk_X509_push(chain.get(), certificate);
    ERR_clear_error();
    const auto context = own(X509_STORE_CTX_new());
    return X509_STORE_CTX_init(context.get(), store.get(), sk_X509_value(chain.get(), 0),
                               chain.get()) == 1 &&
           X509_verify_cert(context.get()) == 1;
  };
  const auto chains = read_list(given.at(1));
  is_valid(chains.at(0));  // It sorts the CRL.
  const auto began = std::chrono::steady_clock::now();
  const auto valid = std::ranges::count_if(chains, is_valid);
  print_item(std::to_string(
      std::chrono::duration<double>(std::chrono::steady_clock::now() - began).count()));
  print_item(std::to_string(valid));
}

}  // namespace gaards::bench
