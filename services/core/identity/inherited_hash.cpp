#include "services/core/identity/inherited_hash.hpp"

#include <crypt.h>

#include <memory>

#include "gsi/base/bytes.hpp"
#include "services/platform/store/record.hpp"

namespace gaards::identity {
namespace {

constexpr std::string_view inherited_mark = "$cagrid$";
constexpr std::string_view inherited_purpose = "a password's hash from caGrid";

/// caGrid takes any character as a salt. This is the one that gives the system's crypt that value.
char usual_salt(int c) {
  constexpr std::string_view alphabet =
      "./0123456789ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz";
  return alphabet[c < 47 || c > 122 ? 0 : c <= 57 ? c - 46 : c <= 90 ? c - 53 : c - 59];
}

std::string crypt_as_cagrid(const std::string& password) {
  if (password.empty()) return "";
  // Of each character the low seven bits count. The eighth keeps a zero from ending the key.
  std::string key;
  for (std::size_t i = 0; i < password.size(); ++i) {
    const bool goes_on = i + 1 < password.size() && (password[i + 1] & 0xC0) == 0x80;
    if (goes_on) continue;
    const bool is_tail = i > 0 && (password[i] & 0xC0) == 0x80;
    key += static_cast<char>(0x80 | (is_tail ? (password[i - 1] & 1) << 6 : 0) | password[i]);
  }
  const Secret guarded(std::move(key));
  const std::string salt{usual_salt(password.back()), usual_salt(password.front())};
  const auto scratch = std::make_unique<crypt_data>();
  const char* hash =
      crypt_rn(guarded.reveal().c_str(), salt.c_str(), scratch.get(), sizeof(crypt_data));
  if (hash == nullptr) throw Error("this system's crypt has no DES");
  return std::string{password.back(), password.front()} + (hash + salt.size());
}

std::string sha512_as_cagrid(const std::string& salt, const std::string& password) {
  auto digest = sha512(Secret(salt + password).reveal());
  for (int round = 0; round < 1000; ++round) digest = sha512(digest);
  return digest;
}

}  // namespace

bool InheritedHash::fits(const Secret& password) const {
  const auto& text = password.reveal();
  return kind != Kind::none && !digest.empty() &&
         Secret(digest) ==
             Secret(kind == Kind::crypt ? crypt_as_cagrid(text) : sha512_as_cagrid(salt, text));
}

std::string InheritedHash::sealed(const Secret& key) const {
  const Secret content(
      store::encode(std::vector{std::string(1, static_cast<char>(kind)), salt, digest}));
  return std::string(inherited_mark) + seal(key, inherited_purpose, content);
}

bool is_inherited(const std::string& hash) { return hash.starts_with(inherited_mark); }

bool verify_inherited(const Secret& password, const std::string& hash, const Secret& key) {
  const auto parts = store::decode<std::vector<std::string>>(
      unseal(key, inherited_purpose, hash.substr(inherited_mark.size())).reveal());
  return InheritedHash{static_cast<InheritedHash::Kind>(parts.at(0).at(0)), parts.at(1),
                       parts.at(2)}
      .fits(password);
}

}  // namespace gaards::identity
