#include "gsi/base/secret.hpp"

#include <openssl/crypto.h>

#include "gsi/base/error.hpp"
#include "gsi/base/text.hpp"

namespace gaards {

Secret::~Secret() { OPENSSL_cleanse(text_.data(), text_.capacity()); }

bool Secret::operator==(const Secret& other) const {
  return text_.size() == other.text_.size() &&
         CRYPTO_memcmp(text_.data(), other.text_.data(), text_.size()) == 0;
}

Secret first_line_as_secret(std::string_view bytes) {
  const Secret all(decode_text(bytes));
  const auto lines = lines_of(all.reveal());
  if (lines.empty() || lines.front().empty()) throw Error("the first line is empty");
  if (!is_utf8(lines.front())) throw Error("the text is not UTF-8; save it as UTF-8");
  return Secret(std::string(lines.front()));
}

}  // namespace gaards
