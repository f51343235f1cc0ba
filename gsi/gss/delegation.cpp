#include "gsi/gss/delegation.hpp"

#include "gsi/base/openssl.hpp"
#include "gsi/x509/issue.hpp"
#include "gsi/x509/proxy.hpp"

namespace gaards::gss {

bool is_whole_der(std::string_view bytes) {
  constexpr std::size_t largest = 16 << 10;
  constexpr std::size_t head = 4;  // A sequence's tag, and a length of two bytes.
  if (bytes.size() < head) return false;
  const auto* at = as_bytes(bytes);
  const std::size_t size = at[1] == 0x81 ? 3U + at[2] : head + (at[2] << 8U) + at[3];
  if (at[0] != 0x30 || (at[1] != 0x81 && at[1] != 0x82) || size > largest)
    throw Error("what was sent to delegate is not DER of at most {} bytes", largest);
  return bytes.size() >= size;
}

void DelegationReceiver::feed(std::string_view& bytes) {
  if (stage_ == Stage::flag && !bytes.empty()) {
    if (!bytes.starts_with(no_delegation) && !bytes.starts_with(delegation_follows))
      throw Error("GSI's delegation flag is missing; the client must speak httpg, not https");
    stage_ = bytes.starts_with(no_delegation) ? Stage::done : Stage::request;
    bytes.remove_prefix(1);
  }
  if (stage_ == Stage::request && !bytes.empty())
    throw Error("the client offered to delegate, and did not wait for the request");
  for (; stage_ == Stage::proxy && !bytes.empty(); bytes.remove_prefix(1)) {
    received_ += bytes.front();
    if (is_whole_der(received_)) accept_proxy();
  }
}

std::string DelegationReceiver::make_request(x509::Chain peer_chain, Digest digest) {
  if (peer_chain.empty()) throw Error("an anonymous client has nothing to delegate");
  awaited_ = {std::move(peer_chain), x509::Key::generate_rsa()};
  const auto& key = awaited_.key;
  const auto request = own(X509_REQ_new());
  ensure(X509_REQ_set_subject_name(
             request.get(), awaited_.certificate().subject().with("CN", "proxy").get()) == 1 &&
             X509_REQ_set_pubkey(request.get(), key.get()) == 1 &&
             X509_REQ_sign(request.get(), key.get(), key.digest_for(digest)) > 0,
         "cannot make a certificate request");
  stage_ = Stage::proxy;
  return to_der(i2d_X509_REQ, request.get());
}

void DelegationReceiver::accept_proxy() {
  const auto proxy = x509::Certificate::from_der(received_);
  if (proxy.public_key() != awaited_.key) throw Error("the delegated proxy is for another key");
  if (!x509::read_proxy_info(proxy)) throw Error("what was delegated is not a proxy");
  awaited_.chain.insert(awaited_.chain.begin(), proxy);
  credential_ = std::make_shared<x509::Credential>(std::move(awaited_));
  stage_ = Stage::done;
}

std::string answer_request(std::string_view request, const x509::Credential& holder,
                           const Profile& profile, Time now, Duration lifetime) {
  const auto read = try_der(d2i_X509_REQ, request);
  ensure(read != nullptr, "the server's request for a proxy cannot be read");
  const x509::Key key(own(X509_REQ_get_pubkey(read.get()), "the server's request has no key"));
  profile.require_strong(key, "the server's request for a proxy");
  ensure(X509_REQ_verify(read.get(), key.get()) == 1,
         "the server's request for a proxy is not signed with its key");
  return x509::issue_proxy(holder, key, now, lifetime, std::nullopt, profile.signing_digest())
      .der();
}

}  // namespace gaards::gss
