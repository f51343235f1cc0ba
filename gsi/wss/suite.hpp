#pragma once

#include "gsi/xml/encryption.hpp"

namespace gaards::wss {

/// The algorithms of a message. A reply uses those of its request.
struct Suite {
  Digest digest = Digest::sha256;
  xml::KeyTransport transport = xml::KeyTransport::oaep;
  xml::Cipher cipher = xml::Cipher::aes256_gcm;

  /// What a client sends: under cagrid, what an original service can read.
  static Suite of(const Profile& profile) {
    if (!profile.is_legacy()) return {};
    return {Digest::sha1, xml::KeyTransport::rsa15, xml::Cipher::aes128_cbc};
  }
};

}  // namespace gaards::wss
