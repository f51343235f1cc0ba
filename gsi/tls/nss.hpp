#pragma once

// Ownership of NSS's objects, and the way from ours to them. Only source files include this.

#include <cert.h>
#include <keyhi.h>
#include <pk11pub.h>
#include <prio.h>

#include <memory>
#include <string>
#include <vector>

#include "gsi/tls/pipe.hpp"
#include "gsi/x509/credential.hpp"

namespace gaards::tls::nss {

struct Deleter {
  void operator()(CERTCertList* p) const { CERT_DestroyCertList(p); }
  void operator()(CERTCertificate* p) const { CERT_DestroyCertificate(p); }
  void operator()(PK11SlotInfo* p) const { PK11_FreeSlot(p); }
  void operator()(PRFileDesc* p) const { PR_Close(p); }
  void operator()(SECKEYPrivateKey* p) const { SECKEY_DestroyPrivateKey(p); }
};

template <class T>
using Held = std::unique_ptr<T, Deleter>;

/// Starts NSS without a database, the first time. Nothing does so under the modern profile.
void start();

/// NSS's reason for this thread's last failure.
std::string last_error();

/// Throws `failure`, with that reason.
void check(bool succeeded, std::string_view failure);

/// A credential as NSS holds it, in memory only.
struct Identity {
  explicit Identity(const x509::Credential& credential);

  std::vector<Held<CERTCertificate>> chain;  ///< Without a root.
  Held<SECKEYPrivateKey> key;
};

/// A pipe, and the direction in which NSS last had to wait on it.
struct Link {
  std::shared_ptr<Pipe> pipe;
  bool write_waits = false;
};

/// What NSS takes for a non-blocking socket. `link` must outlive it.
Held<PRFileDesc> open_descriptor(Link& link);

}  // namespace gaards::tls::nss
