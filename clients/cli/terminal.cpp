#include "clients/cli/terminal.hpp"

#include <fcntl.h>
#include <openssl/evp.h>

#include <array>

#include "gsi/base/error.hpp"
#include "gsi/base/files.hpp"

namespace gaards::cli {

// OpenSSL's prompt also puts the terminal back in order after an interrupt.
Secret ask_unseen(const std::string& prompt, std::string_view otherwise) {
  if (Descriptor(open("/dev/tty", O_RDWR | O_CLOEXEC)).get() < 0)
    throw Error("there is no terminal to ask for a password on; {}", otherwise);
  std::array<char, 4097> typed{};
  const int outcome = EVP_read_pw_string(typed.data(), typed.size() - 1, prompt.c_str(), 0);
  Secret secret(typed.data());
  OPENSSL_cleanse(typed.data(), typed.size());
  if (outcome != 0 || secret.empty()) throw Error("no password was typed");
  return secret;
}

}  // namespace gaards::cli
