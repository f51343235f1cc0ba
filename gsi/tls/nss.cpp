#include "gsi/tls/nss.hpp"

#include <certdb.h>
#include <nss.h>
#include <prerror.h>
#include <prnetdb.h>

#include "gsi/base/bytes.hpp"
#include "gsi/base/error.hpp"

namespace gaards::tls::nss {
namespace {

Link& link_of(PRFileDesc* descriptor) { return *reinterpret_cast<Link*>(descriptor->secret); }

PRInt32 outcome_of(Pipe::Result result, PRInt32 if_closed) {
  if (result.status == Pipe::Status::done) return static_cast<PRInt32>(result.bytes);
  const bool is_closed = result.status == Pipe::Status::closed;
  PR_SetError(is_closed ? PR_CONNECT_RESET_ERROR : PR_WOULD_BLOCK_ERROR, 0);
  return is_closed ? if_closed : -1;
}

PRIOMethods link_methods() {
  auto methods = *PR_GetDefaultIOMethods();
  methods.recv = [](PRFileDesc* descriptor, void* buffer, PRInt32 size, PRIntn, PRIntervalTime) {
    return outcome_of(link_of(descriptor)
                          .pipe->read({static_cast<char*>(buffer), static_cast<std::size_t>(size)}),
                      0);
  };
  methods.send = [](PRFileDesc* descriptor, const void* bytes, PRInt32 size, PRIntn,
                    PRIntervalTime) {
    auto& link = link_of(descriptor);
    const auto result =
        link.pipe->write({static_cast<const char*>(bytes), static_cast<std::size_t>(size)});
    link.write_waits = result.status == Pipe::Status::want_write;
    return outcome_of(result, -1);
  };
  methods.getpeername = [](PRFileDesc*, PRNetAddr* address) {
    return PR_InitializeNetAddr(PR_IpAddrAny, 0, address);
  };
  methods.getsocketoption = [](PRFileDesc*, PRSocketOptionData* option) {
    option->value.non_blocking = PR_TRUE;
    return option->option == PR_SockOpt_Nonblocking ? PR_SUCCESS : PR_FAILURE;
  };
  methods.setsocketoption = [](PRFileDesc*, const PRSocketOptionData*) { return PR_SUCCESS; };
  methods.shutdown = [](PRFileDesc*, PRIntn) { return PR_SUCCESS; };
  methods.close = [](PRFileDesc* descriptor) {
    descriptor->secret = nullptr;
    descriptor->dtor(descriptor);
    return PR_SUCCESS;
  };
  return methods;
}

SECItem item_of(const std::string& bytes) {
  return {siBuffer, const_cast<unsigned char*>(as_bytes(bytes)),
          static_cast<unsigned>(bytes.size())};
}

}  // namespace

void start() {
  static const bool started = NSS_NoDB_Init(nullptr) == SECSuccess;
  check(started, "cannot start NSS");
}

std::string last_error() {
  const auto code = PR_GetError();
  const char* name = PR_ErrorToName(code);
  return name == nullptr ? fmt::format("NSS error {}", code) : name;
}

void check(bool succeeded, std::string_view failure) {
  if (!succeeded) throw Error("{} ({})", failure, last_error());
}

Identity::Identity(const x509::Credential& credential) {
  if (credential.key.kind() != x509::Key::Kind::rsa)
    throw Error("SSL 3.0 needs an RSA key, and {} has none", credential.certificate().label());
  start();
  for (const auto& certificate : credential.chain) {
    if (!chain.empty() && certificate.is_self_signed()) continue;
    const auto der = certificate.der();
    auto item = item_of(der);
    chain.emplace_back(
        CERT_NewTempCertificate(CERT_GetDefaultCertDB(), &item, nullptr, PR_FALSE, PR_TRUE));
    check(chain.back() != nullptr, "cannot use " + certificate.label() + " for SSL 3.0");
    // NSS finds the chain to send by itself, and would not go from a proxy to its holder. It never
    // judges a chain for us, so this grants nothing.
    CERTCertTrust as_issuer{CERTDB_VALID_CA, 0, 0};
    if (chain.size() > 1)
      CERT_ChangeCertTrust(CERT_GetDefaultCertDB(), chain.back().get(), &as_issuer);
  }
  const auto der = credential.key.private_pkcs8();
  auto item = item_of(der.reveal());
  SECKEYPrivateKey* imported = nullptr;
  const auto outcome = PK11_ImportDERPrivateKeyInfoAndReturnKey(
      Held<PK11SlotInfo>(PK11_GetInternalSlot()).get(), &item, nullptr, nullptr, PR_FALSE, PR_FALSE,
      KU_ALL, &imported, nullptr);
  key.reset(imported);
  check(outcome == SECSuccess, "cannot use the private key for SSL 3.0");
}

Held<PRFileDesc> open_descriptor(Link& link) {
  static const auto methods = link_methods();
  static const auto identity = PR_GetUniqueIdentity("gaards");
  Held<PRFileDesc> descriptor(PR_CreateIOLayerStub(identity, &methods));
  if (!descriptor) throw std::bad_alloc();
  descriptor->secret = reinterpret_cast<PRFilePrivate*>(&link);
  return descriptor;
}

}  // namespace gaards::tls::nss
