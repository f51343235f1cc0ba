#pragma once

#include "clients/cli/session.hpp"
#include "clients/dorian/client.hpp"

// What the commands about identity providers and their federations share.
namespace gaards::cli {

/// From a policy's short name or class.
std::string policy_class(dorian::Client& dorian, const std::string& wanted);

inline bool is_address(const std::string& text) {
  return text.starts_with("https://") || text.starts_with("http://");
}

/// Those in all the files of --cert, without one that only issued another.
std::vector<x509::Certificate> certificates_given(const Session& session);

}  // namespace gaards::cli
