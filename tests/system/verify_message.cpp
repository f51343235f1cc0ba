// verify-message CA.pem TIME < message: judges a GSI Secure Message's signature and signer as the
// server would at that time, under the cagrid profile. It prints the signer, or exits 1.

#include "gsi/base/files.hpp"
#include "gsi/wss/incoming.hpp"
#include "gsi/x509/validator.hpp"

int main(int count, char** arguments) try {
  using namespace gaards;
  if (count != 3) throw Error("usage: verify-message CA.pem TIME");
  const Profile profile(ProfileName::cagrid);
  const auto now = parse_time(arguments[2]);
  x509::TrustStore trust;
  trust.add(x509::Bundle::read(arguments[1]).certificates.at(0));

  wss::Incoming message({read_file("-"), {}}, profile, {});
  message.require_fresh(now, std::chrono::minutes(5));
  const auto verdict = x509::validate(message.signer(), trust, {.now = now, .profile = profile});
  if (!verdict.valid) throw Error("{}", verdict.reason);
  try {
    const x509::Credential not_the_recipient{message.signer(), x509::Key::generate_rsa(1024)};
    message.open({&not_the_recipient, 1});
  } catch (const wss::Undecryptable&) {
    // The recipient's key is not at hand, and a signature over ciphertext was verified before this.
    if (!message.signs_ciphertext()) throw;
  }
  fmt::print("{}\n", verdict.identity.str());
} catch (const std::exception& error) {
  fmt::print("{}\n", error.what());
  return 1;
}
