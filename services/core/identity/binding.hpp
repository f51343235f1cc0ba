#pragma once

#include <optional>
#include <string>

#include "gsi/x509/key.hpp"

namespace gaards::identity {

/// To whom and where a requested assertion is to be of use. Empty: to its bearer, anywhere.
struct Binding {
  std::optional<x509::Key> key;
  std::string audience;
};

}  // namespace gaards::identity
