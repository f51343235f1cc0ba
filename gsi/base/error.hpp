#pragma once

#include <fmt/core.h>

#include <stdexcept>
#include <string>
#include <string_view>
#include <utility>

namespace gaards {

/// Input that cannot be used, or a step that failed. The message names the cause and holds no
/// secret. A service logs it, but shows its callers only a Fault.
class Error : public std::runtime_error {
 public:
  template <class... Args>
  explicit Error(fmt::format_string<Args...> format, Args&&... args)
      : std::runtime_error(fmt::format(format, std::forward<Args>(args)...)) {}
};

/// A fault element of the WSDL, and the package of the class that Java clients raise for it.
struct FaultType {
  std::string_view space;
  std::string_view name;
  std::string_view java_package;
};

/// The faults that have no element: the request itself is at fault, or nothing is known of it.
inline constexpr FaultType bad_request{"", "Server.userException", ""};
inline constexpr FaultType server_failure{"", "Server.generalException", ""};
inline constexpr FaultType no_service{"", "Server.NoService", ""};
inline constexpr FaultType must_understand{"", "MustUnderstand", ""};

/// A refusal that travels to the caller: thrown by domain code, and thrown again by the client.
class Fault : public Error {
 public:
  template <class... Args>
  Fault(const FaultType& type, fmt::format_string<Args...> format, Args&&... args)
      : Error(format, std::forward<Args>(args)...),
        space_(type.space),
        name_(type.name),
        java_package_(type.java_package) {}

  FaultType type() const { return {space_, name_, java_package_}; }

  /// An undeclared fault arrives with a Java package in place of its namespace; either will do.
  bool is(const FaultType& other) const {
    return name_ == other.name &&
           (space_.empty() ? java_package_ == other.java_package : space_ == other.space);
  }

 private:
  std::string space_;
  std::string name_;
  std::string java_package_;
};

/// Runs a step that reads the caller's input. Its Error becomes a fault: "<what>: <cause>".
template <class Step>
auto or_fault(const FaultType& type, std::string_view what, Step&& step) {
  try {
    return std::forward<Step>(step)();
  } catch (const Error& error) {
    throw Fault(type, "{}: {}", what, error.what());
  }
}

/// Runs a step, and puts `where` (a file name, say) in front of its Error.
template <class Step>
auto in_context(std::string_view where, Step&& step) {
  try {
    return std::forward<Step>(step)();
  } catch (const Error& error) {
    throw Error("{}: {}", where, error.what());
  }
}

}  // namespace gaards
