#pragma once

#include <optional>
#include <string>

#include "gsi/base/secret.hpp"
#include "gsi/saml/names.hpp"

namespace gaards::authn {

/// An institution's users. Both functions throw an Error if it cannot be asked.
class Directory {
 public:
  struct Entry {
    saml::Person person;  ///< With the user id as the directory spells it.
    std::string handle;   ///< What the directory needs to find her again.
    /// Why the directory would not let her in, whatever her password. Empty if it would.
    std::string bar;
  };

  virtual ~Directory() = default;

  /// Nothing unless exactly one user has this name.
  virtual std::optional<Entry> find(const std::string& name) const = 0;

  virtual bool verify(const Entry& entry, const Secret& password) const = 0;
};

}  // namespace gaards::authn
