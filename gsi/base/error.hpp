#pragma once

#include <fmt/core.h>

#include <stdexcept>
#include <string>
#include <string_view>
#include <utility>

namespace gaards {

/// What a program may know of an Error, whose message is for people alone. Either may be empty.
struct Reason {
  std::string_view code;   ///< Such as "wrong_password".
  std::string_view field;  ///< The part of the input at fault, such as "e-mail address".
};

constexpr Reason at_field(std::string_view field) { return {"", field}; }

/// Input that cannot be used, or a step that failed. The message names the cause and holds no
/// secret. A service logs it, but shows its callers only a Fault.
class Error : public std::runtime_error {
 public:
  template <class... Args>
  explicit Error(fmt::format_string<Args...> format, Args&&... args)
      : std::runtime_error(fmt::format(format, std::forward<Args>(args)...)) {}

  template <class... Args>
  Error(const Reason& reason, fmt::format_string<Args...> format, Args&&... args)
      : Error(format, std::forward<Args>(args)...) {
    fill_in(reason);
  }

  Reason reason() const { return {code_, field_}; }
  bool is_because(const Reason& other) const { return code_ == other.code; }

  /// Takes the parts of a reason that it does not have yet.
  void fill_in(const Reason& reason) {
    if (code_.empty()) code_ = reason.code;
    if (field_.empty()) field_ = reason.field;
  }

 private:
  std::string code_;
  std::string field_;
};

/// What sort of refusal a fault is, whatever the protocol. Each front end maps these to its own.
enum class FaultKind { invalid, not_found, denied, internal };

/// A fault element of the WSDL, and the package of the class that Java clients raise for it.
struct FaultType {
  std::string_view space;
  std::string_view name;
  std::string_view java_package;
  FaultKind kind = FaultKind::invalid;
};

/// The faults that have no element: the request itself is at fault, or nothing is known of it.
inline constexpr FaultType bad_request{"", "Server.userException", ""};
inline constexpr FaultType server_failure{"", "Server.generalException", "", FaultKind::internal};
inline constexpr FaultType no_service{"", "Server.NoService", "", FaultKind::not_found};
inline constexpr FaultType must_understand{"", "MustUnderstand", ""};

/// A refusal that travels to the caller: thrown by domain code, and thrown again by the client.
/// Its type's name, its message and its reason travel.
class Fault : public Error {
 public:
  template <class... Args>
  Fault(const FaultType& type, fmt::format_string<Args...> format, Args&&... args)
      : Fault(type, Reason(), format, std::forward<Args>(args)...) {}

  template <class... Args>
  Fault(const FaultType& type, const Reason& reason, fmt::format_string<Args...> format,
        Args&&... args)
      : Error(reason, format, std::forward<Args>(args)...),
        space_(type.space),
        name_(type.name),
        java_package_(type.java_package),
        kind_(type.kind) {}

  FaultType type() const { return {space_, name_, java_package_, kind_}; }
  FaultKind kind() const { return kind_; }

  /// The same refusal, as another protocol or service states it.
  Fault as(const FaultType& other) const { return {other, reason(), "{}", what()}; }

  /// An undeclared fault arrives with a Java package in place of its namespace; either will do.
  bool is(const FaultType& other) const {
    return name_ == other.name &&
           (space_.empty() ? java_package_ == other.java_package : space_ == other.space);
  }

 private:
  std::string space_;
  std::string name_;
  std::string java_package_;
  FaultKind kind_;
};

/// Runs a step that reads the caller's input. Its Error becomes a fault: "<what>: <cause>".
template <class Step>
auto or_fault(const FaultType& type, std::string_view what, Step&& step) {
  try {
    return std::forward<Step>(step)();
  } catch (const Error& error) {
    throw Fault(type, error.reason(), "{}: {}", what, error.what());
  }
}

/// Runs a step, and puts `where` (a file name, say) in front of its Error.
template <class Step>
auto in_context(std::string_view where, Step&& step) {
  try {
    return std::forward<Step>(step)();
  } catch (const Error& error) {
    throw Error(error.reason(), "{}: {}", where, error.what());
  }
}

/// Runs a step, and fills in the reason of its Error.
template <class Step>
auto with_reason(const Reason& reason, Step&& step) {
  try {
    return std::forward<Step>(step)();
  } catch (Error& error) {
    error.fill_in(reason);
    throw;
  }
}

}  // namespace gaards
