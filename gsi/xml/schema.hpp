#pragma once

#include <memory>
#include <string>
#include <vector>

#include "gsi/xml/document.hpp"

namespace gaards::xml {

/// XML Schema validation by Xerces-C. One object may be used by many threads at once.
class Schema {
 public:
  /// Compiles embedded schemas, such as "schema/gts/trust.xsd", with their imports.
  explicit Schema(const std::vector<std::string>& paths);
  ~Schema();

  /// Throws an Error that gives the line and the broken rule. No other schema is ever loaded.
  void validate(const Document& document) const;

 private:
  struct State;
  std::unique_ptr<State> state_;
};

}  // namespace gaards::xml
