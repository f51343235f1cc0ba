#pragma once

#include <string>
#include <vector>

#include "gsi/xml/document.hpp"

namespace gaards::container {

/// What the container needs to know of a port type, read from its WSDL.
struct Description {
  struct Operation {
    std::string name;
    std::string documentation;
    xml::QName request;
    std::string reply_action;
    std::vector<xml::QName> faults;
  };

  std::string name;
  std::string documentation;
  xml::QName properties_root;
  std::vector<Operation> operations;

  /// From the embedded files in wsdl/<folder>.
  static Description read(std::string_view folder);
};

/// The WSDL to serve at "?wsdl", with this server's address, and imports that lead to it.
std::string served_wsdl(std::string_view folder, const std::string& origin);

/// Where the server offers the embedded WSDL and schemas.
inline constexpr std::string_view documents_path = "/share/";

}  // namespace gaards::container
