// Debian 12 has no PKCS#11 provider for OpenSSL 3, only libp11's engine. The engine is used to
// open the key, and nothing else; signing goes through EVP as for any other.
#define OPENSSL_SUPPRESS_DEPRECATED

#include "gsi/x509/token.hpp"

#include <openssl/engine.h>

#include <map>
#include <mutex>

#include "gsi/base/openssl.hpp"
#include "gsi/base/text.hpp"

namespace gaards::x509 {
namespace {

/// OpenSSL loads the engine once in a process. It keeps sessions that it never checks, so after a
/// loss its keys are dropped and it is made to start the PKCS#11 library afresh.
class TokenEngine {
 public:
  /// Kept for the life of the process.
  static TokenEngine& the_one() {
    static auto& engine = *new TokenEngine;
    return engine;
  }

  /// Null if it cannot be opened.
  EVP_PKEY* key(const std::string& uri, const std::string& module, const Secret& pin) {
    if (const auto found = keys_.find(uri); found != keys_.end()) return found->second.get();
    if (engine_ == nullptr) start(module);
    Owned<EVP_PKEY> key(ENGINE_ctrl_cmd_string(engine_, "PIN", pin.reveal().c_str(), 0) == 1
                            ? ENGINE_load_private_key(engine_, uri.c_str(), nullptr, nullptr)
                            : nullptr);
    return key ? (keys_[uri] = std::move(key)).get() : nullptr;
  }

  bool is_open(const std::string& uri) const { return keys_.contains(uri); }

  void restart() {
    keys_.clear();
    if (engine_ != nullptr) ENGINE_get_finish_function(engine_)(engine_);
    ERR_clear_error();
  }

  std::mutex mutex;

 private:
  void start(const std::string& module) {
    auto* found = ENGINE_by_id("pkcs11");
    ensure(found != nullptr, "PKCS#11 support is missing; install libengine-pkcs11-openssl");
    const bool has_started =
        ENGINE_ctrl_cmd_string(found, "QUIET", nullptr, 1) == 1 &&
        (module.empty() || ENGINE_ctrl_cmd_string(found, "MODULE_PATH", module.c_str(), 0) == 1) &&
        ENGINE_init(found) == 1;
    if (!has_started) ENGINE_free(found);
    ensure(has_started, "cannot start the PKCS#11 module");
    engine_ = found;
  }

  ENGINE* engine_ = nullptr;
  std::map<std::string, Owned<EVP_PKEY>> keys_;
};

class TokenKey final : public KeyHolder {
 public:
  TokenKey(std::string uri, std::string module, Secret pin)
      : uri_(std::move(uri)), module_(std::move(module)), pin_(std::move(pin)) {
    const std::lock_guard lock(engine_.mutex);
    public_half = try_der(d2i_PUBKEY, to_der(i2d_PUBKEY, open()));
  }

  bool use(FunctionRef<bool(EVP_PKEY*)> step) override {
    const std::lock_guard lock(engine_.mutex);
    if (engine_.is_open(uri_)) {
      if (step(open())) return true;
      engine_.restart();
    }
    return step(open());
  }

  std::shared_ptr<EVP_PKEY> public_half;

 private:
  EVP_PKEY* open() {
    // A token locks itself after a few wrong tries.
    if (is_pin_refused_)
      throw Error("the token of {} refused its PIN; mend the file, and reload", uri_);
    const bool was_open = engine_.is_open(uri_);
    auto* key = engine_.key(uri_, module_, pin_);
    if (was_open) return key;
    try {
      const char* reason = ERR_reason_error_string(ERR_peek_error());
      is_pin_refused_ =
          key == nullptr && reason != nullptr && std::string_view(reason).starts_with("PIN");
      ensure(key != nullptr,
             fmt::format("cannot open the key {}; check the module, the URI and the PIN", uri_));
      if (public_half && to_der(i2d_PUBKEY, public_half.get()) != to_der(i2d_PUBKEY, key))
        throw Error("the token now has another key at {}", uri_);
    } catch (const Error&) {
      engine_.restart();  // It has listed the slots once, and would not see a token come.
      throw;
    }
    return key;
  }

  TokenEngine& engine_ = TokenEngine::the_one();
  std::string uri_;
  std::string module_;
  Secret pin_;
  bool is_pin_refused_ = false;
};

}  // namespace

Key open_token_key(const std::string& uri, const std::string& module, const Secret& pin) {
  if (uri.find("pin-value=") != std::string::npos) {
    throw Error("a PKCS#11 URI may not hold the PIN; put the PIN in a file");
  }
  if (pin.empty()) throw Error("a key in a token needs a file with the token's PIN");
  const auto holder = std::make_shared<TokenKey>(uri, module, pin);
  return Key(holder->public_half, holder);
}

}  // namespace gaards::x509
