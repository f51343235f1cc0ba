#include "gsi/profile.hpp"

#include "gsi/base/error.hpp"
#include "gsi/x509/key.hpp"
#include "gsi/x509/reasons.hpp"

namespace gaards {
namespace {

[[noreturn]] void refuse_weakness(std::string_view weakness, bool is_legacy) {
  throw Error(is_legacy ? x509::reasons::weak_algorithm : Reason(), "{}, which {} allows", weakness,
              is_legacy ? "only the cagrid profile" : "no profile");
}

}  // namespace

void Profile::require_strong(Digest digest, std::string_view what) const {
  const bool known = digest != Digest::unknown;
  if (known && (digest >= Digest::sha256 || is_legacy())) return;
  refuse_weakness(fmt::format("{} is signed with {}", what, name_of(digest)), known);
}

void Profile::require_strong(const x509::Key& key, std::string_view what) const {
  using Kind = x509::Key::Kind;
  const auto kind = key.kind();
  const int bits = key.bits();
  // Larger RSA keys than these add no strength, and let a stranger choose how long a check takes.
  constexpr int largest_rsa = 8192;
  const bool sound = key.is_sound() && bits <= largest_rsa;
  const bool strong =
      (kind == Kind::rsa && bits >= 2048) || (kind == Kind::elliptic && bits >= 253);
  const bool legacy = (kind == Kind::rsa || kind == Kind::dsa) && bits >= 1024;
  if (sound && (strong || (legacy && is_legacy()))) return;
  refuse_weakness(fmt::format("{} has {} {} key", what, key.is_sound() ? "an" : "an unsound",
                              key.description()),
                  sound && legacy);
}

void Profile::require_legacy(std::string_view weakness) const {
  if (!is_legacy()) refuse_weakness(weakness, true);
}

}  // namespace gaards
