#pragma once

// Ownership of OpenSSL's objects. Only source files include this; no other file frees one.

#include <openssl/decoder.h>
#include <openssl/err.h>
#include <openssl/evp.h>
#include <openssl/pem.h>
#include <openssl/pkcs12.h>
#include <openssl/ssl.h>
#include <openssl/x509v3.h>

#include <memory>
#include <string>
#include <string_view>

#include "gsi/base/bytes.hpp"
#include "gsi/base/error.hpp"
#include "gsi/base/time.hpp"

namespace gaards {

struct OpenSslDeleter {
  void operator()(ASN1_OBJECT* p) const { ASN1_OBJECT_free(p); }
  void operator()(ASN1_SEQUENCE_ANY* p) const { sk_ASN1_TYPE_pop_free(p, ASN1_TYPE_free); }
  void operator()(ASN1_STRING* p) const { ASN1_STRING_free(p); }
  void operator()(BIGNUM* p) const { BN_free(p); }
  void operator()(BIO* p) const { BIO_free(p); }
  void operator()(CERTIFICATEPOLICIES* p) const { CERTIFICATEPOLICIES_free(p); }
  void operator()(EVP_CIPHER_CTX* p) const { EVP_CIPHER_CTX_free(p); }
  void operator()(EVP_MD_CTX* p) const { EVP_MD_CTX_free(p); }
  void operator()(EVP_PKEY* p) const { EVP_PKEY_free(p); }
  void operator()(EVP_PKEY_CTX* p) const { EVP_PKEY_CTX_free(p); }
  void operator()(ISSUING_DIST_POINT* p) const { ISSUING_DIST_POINT_free(p); }
  void operator()(NETSCAPE_CERT_SEQUENCE* p) const { NETSCAPE_CERT_SEQUENCE_free(p); }
  void operator()(OSSL_DECODER_CTX* p) const { OSSL_DECODER_CTX_free(p); }
  void operator()(PKCS12* p) const { PKCS12_free(p); }
  void operator()(PKCS7* p) const { PKCS7_free(p); }
  void operator()(PKCS8_PRIV_KEY_INFO* p) const { PKCS8_PRIV_KEY_INFO_free(p); }
  void operator()(PROXY_CERT_INFO_EXTENSION* p) const { PROXY_CERT_INFO_EXTENSION_free(p); }
  void operator()(PROXY_POLICY* p) const { PROXY_POLICY_free(p); }
  void operator()(RSA_PSS_PARAMS* p) const { RSA_PSS_PARAMS_free(p); }
  void operator()(SSL* p) const { SSL_free(p); }
  void operator()(SSL_CTX* p) const { SSL_CTX_free(p); }
  void operator()(X509* p) const { X509_free(p); }
  void operator()(X509_CRL* p) const { X509_CRL_free(p); }
  void operator()(X509_EXTENSION* p) const { X509_EXTENSION_free(p); }
  void operator()(X509_NAME* p) const { X509_NAME_free(p); }
  void operator()(X509_NAME_ENTRY* p) const { X509_NAME_ENTRY_free(p); }
  void operator()(X509_REQ* p) const { X509_REQ_free(p); }
  void operator()(X509_REVOKED* p) const { X509_REVOKED_free(p); }
  void operator()(X509_STORE* p) const { X509_STORE_free(p); }
  void operator()(X509_STORE_CTX* p) const { X509_STORE_CTX_free(p); }
  void operator()(STACK_OF(PKCS12_SAFEBAG) * p) const {
    sk_PKCS12_SAFEBAG_pop_free(p, PKCS12_SAFEBAG_free);
  }
  void operator()(STACK_OF(PKCS7) * p) const { sk_PKCS7_pop_free(p, PKCS7_free); }
  void operator()(STACK_OF(X509_NAME) * p) const { sk_X509_NAME_pop_free(p, X509_NAME_free); }
  void operator()(STACK_OF(X509) * p) const { sk_X509_pop_free(p, X509_free); }
  void operator()(STACK_OF(X509_CRL) * p) const { sk_X509_CRL_pop_free(p, X509_CRL_free); }
  void operator()(char* p) const { OPENSSL_free(p); }
  void operator()(unsigned char* p) const { OPENSSL_free(p); }
};

template <class T>
using Owned = std::unique_ptr<T, OpenSslDeleter>;

/// Throws `failure`, with OpenSSL's reason if it has one, and empties its error queue.
inline void ensure(bool succeeded, std::string_view failure) {
  if (succeeded) return;
  const char* reason = ERR_reason_error_string(ERR_peek_error());
  ERR_clear_error();
  throw reason == nullptr ? Error("{}", failure) : Error("{} ({})", failure, reason);
}

template <class T>
Owned<T> own(T* object, std::string_view failure = "out of memory") {
  ensure(object != nullptr, failure);
  return Owned<T>(object);
}

inline int int_size(std::string_view bytes) { return static_cast<int>(bytes.size()); }

inline std::string_view text_of(const ASN1_STRING* value) {
  return as_text(ASN1_STRING_get0_data(value), ASN1_STRING_length(value));
}

inline std::string oid_text(const ASN1_OBJECT* object) {
  std::string text(std::max(0, OBJ_obj2txt(nullptr, 0, object, 1)) + 1, '\0');
  OBJ_obj2txt(text.data(), int_size(text), object, 1);
  text.pop_back();
  return text;
}

inline Time time_of(const ASN1_TIME* value) {
  std::tm parts{};
  ensure(value != nullptr && ASN1_TIME_to_tm(value, &parts) == 1, "a date is malformed");
  return Time(Duration(timegm(&parts)));
}

template <class T>
std::string to_der(int (*write)(const T*, unsigned char**), const T* object) {
  unsigned char* bytes = nullptr;
  const int size = write(object, &bytes);
  const Owned<unsigned char> owner(bytes);
  ensure(size > 0, "cannot encode as DER");
  return std::string(as_text(bytes, size));
}

/// The object that `der` holds from first byte to last, or null.
template <class T>
Owned<T> try_der(T* (*read)(T**, const unsigned char**, long), std::string_view der) {
  const auto* next = as_bytes(der);
  Owned<T> object(read(nullptr, &next, static_cast<long>(der.size())));
  ERR_clear_error();
  return next == as_bytes(der) + der.size() ? std::move(object) : nullptr;
}

}  // namespace gaards
