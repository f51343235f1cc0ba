#include "services/authn/totp.hpp"

#include <liboath/oath.h>

#include <array>
#include <cstdlib>
#include <memory>

#include "gsi/base/error.hpp"
#include "gsi/base/text.hpp"

namespace gaards::authn {
namespace {

constexpr unsigned step_seconds = 30;

std::string percent_encoded(std::string_view text) {
  std::string encoded;
  for (const unsigned char c : text) {
    encoded += std::isalnum(c) != 0 || c == '.' || c == '-' ? std::string(1, static_cast<char>(c))
                                                            : fmt::format("%{:02X}", c);
  }
  return encoded;
}

/// Apps split a label at a colon, also an encoded one. An issuer that has one is left to its own
/// parameter, and in a user id a letter that looks like a colon stands for it.
std::string totp_label(const std::string& issuer, const std::string& user_id) {
  const auto account = percent_encoded(replace_all(user_id, ":", "\uA789"));
  return issuer.empty() || issuer.find(':') != std::string::npos
             ? account
             : percent_encoded(issuer) + ":" + account;
}

void start_oath() {
  static const int outcome = oath_init();
  if (outcome != OATH_OK) throw Error("cannot start liboath: {}", oath_strerror(outcome));
}

}  // namespace

std::optional<std::int64_t> match_totp(const Secret& secret, const Secret& code, Time now) {
  start_oath();
  const auto present = to_seconds(now) / step_seconds;
  std::optional<std::int64_t> matched;
  for (auto step = present - 1; step <= present + 1; ++step) {
    std::array<char, totp_digits + 1> expected{};
    const int outcome =
        oath_totp_generate(secret.reveal().data(), secret.reveal().size(), step * step_seconds,
                           step_seconds, 0, totp_digits, expected.data());
    if (outcome != OATH_OK)
      throw Error("cannot compute a one-time code: {}", oath_strerror(outcome));
    if (Secret(expected.data()) == code) matched = step;
  }
  return matched;
}

Secret totp_uri(const Secret& secret, const std::string& issuer, const std::string& user_id) {
  start_oath();
  char* base32 = nullptr;
  if (oath_base32_encode(secret.reveal().data(), secret.reveal().size(), &base32, nullptr) !=
      OATH_OK)
    throw std::bad_alloc();
  const std::unique_ptr<char, void (*)(void*)> owner(base32, std::free);
  return Secret(fmt::format("otpauth://totp/{}?secret={}&issuer={}", totp_label(issuer, user_id),
                            base32, percent_encoded(issuer)));
}

}  // namespace gaards::authn
