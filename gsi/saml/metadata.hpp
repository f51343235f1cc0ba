#pragma once

#include <memory>

#include "gsi/base/function_ref.hpp"
#include "gsi/saml/entity.hpp"
#include "gsi/x509/certificate.hpp"

namespace gaards::saml {

inline constexpr std::size_t largest_metadata = 256 << 20;
inline constexpr std::size_t largest_entity = 1 << 20;
inline constexpr std::size_t most_entities = 40'000;

/// The SAML 2.0 identity providers of an aggregate, or of one EntityDescriptor.
struct Metadata {
  std::vector<Entity> entities;  ///< In the order of their ids. Of two with one id, the first.
  std::optional<Time> valid_until;
  std::vector<std::string> problems;  ///< Why providers were left out: the first few causes.
};

/// Gives a document's bytes to its argument, piece by piece.
using Pieces = FunctionRef<void(FunctionRef<void(std::string_view)>)>;

/// Throws if it has expired, and unless one of `signers` signed it, if there are any. It keeps no
/// more than the providers in memory.
Metadata stream_metadata(Pieces pieces, const std::vector<x509::Certificate>& signers, Time now);

/// The same for a small document, in any encoding.
Metadata read_metadata(std::string_view text, const std::vector<x509::Certificate>& signers,
                       Time now);

}  // namespace gaards::saml
