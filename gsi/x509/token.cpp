// Debian 12 has no PKCS#11 provider for OpenSSL 3, only libp11's engine. The engine is used to
// open the key, and nothing else; signing goes through EVP as for any other.
#define OPENSSL_SUPPRESS_DEPRECATED

#include "gsi/x509/token.hpp"

#include <openssl/engine.h>

#include <map>
#include <mutex>

#include "gsi/base/openssl.hpp"

namespace gaards::x509 {
namespace {

/// One engine for each module, kept for the life of the process, as its keys need it.
ENGINE* engine_for(const std::string& module) {
  static auto& engines = *new std::map<std::string, ENGINE*>;
  auto& engine = engines[module];
  if (engine != nullptr) return engine;
  auto* found = ENGINE_by_id("pkcs11");
  ensure(found != nullptr, "PKCS#11 support is missing; install libengine-pkcs11-openssl");
  ensure(ENGINE_ctrl_cmd_string(found, "QUIET", nullptr, 1) == 1 &&
             (module.empty() ||
              ENGINE_ctrl_cmd_string(found, "MODULE_PATH", module.c_str(), 0) == 1) &&
             ENGINE_init(found) == 1,
         "cannot start the PKCS#11 module");
  return engine = found;
}

}  // namespace

Key open_token_key(const std::string& uri, const std::string& module, const Secret& pin) {
  if (uri.find("pin-value=") != std::string::npos) {
    throw Error("a PKCS#11 URI may not hold the PIN; put the PIN in a file");
  }
  if (pin.empty()) throw Error("a key in a token needs a file with the token's PIN");
  static std::mutex mutex;
  const std::lock_guard lock(mutex);
  auto* engine = engine_for(module);
  ensure(ENGINE_ctrl_cmd_string(engine, "PIN", pin.reveal().c_str(), 0) == 1,
         "cannot give the PIN");
  return Key(
      own(ENGINE_load_private_key(engine, uri.c_str(), nullptr, nullptr),
          fmt::format("cannot open the key {}; check the module, the URI and the PIN", uri)));
}

}  // namespace gaards::x509
