#pragma once

#include "gsi/profile.hpp"
#include "gsi/x509/trust_store.hpp"

namespace gaards::cli {

/// The server that `gaards connect` has checked, and the CAs to know it by.
struct Connection {
  std::string url;
  ProfileName profile = ProfileName::modern;
  x509::Chain authorities;

  /// Nothing if none is remembered.
  static std::optional<Connection> load();

  /// Those CAs, and the ones in Globus's directory if there is one.
  std::shared_ptr<const x509::TrustStore> trust() const;
};

}  // namespace gaards::cli
