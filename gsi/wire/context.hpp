#pragma once

#include <exception>
#include <functional>
#include <memory>
#include <string>
#include <string_view>
#include <vector>

#include "gsi/base/function_ref.hpp"

struct soap;
struct Namespace;

namespace gaards::wire {

/// The namespaces that some messages use, by their prefixes in generated/typemap.dat. gSOAP
/// declares its whole table on every envelope, so each port type keeps its own.
class Namespaces {
 public:
  explicit Namespaces(const std::vector<std::string_view>& prefixes);

  const Namespace* table() const { return table_.get(); }

 private:
  std::shared_ptr<const Namespace> table_;
};

/// gSOAP's engine for one exchange, reading from memory and writing to it. Objects that the stubs
/// read, or that `make` returns, live as long as this does.
class Context {
 public:
  explicit Context(const Namespaces& known);
  Context(const Context&) = delete;
  Context& operator=(const Context&) = delete;
  ~Context();

  ::soap* get() const { return soap_; }

  template <class T>
  T* make() {
    return static_cast<T*>(keep({new T(), [](void* object) { delete static_cast<T*>(object); }}));
  }

  /// A copy of XML for a member that the stubs write as it is.
  char* literal(std::string_view xml);

  /// For a server: reads `request` up to its body, has `dispatch` serve it, and returns the
  /// reply. Throws a Fault if the request does not fit the WSDL or the operation is not built.
  std::string serve(std::string_view request, FunctionRef<int()> dispatch);

  /// Sends a request with its action, and returns a view of the reply that outlasts the call.
  using Transport = FunctionRef<std::string_view(std::string request, std::string_view action)>;

  /// For a client: runs a call of a generated proxy over `transport`.
  void call(const Transport& transport, FunctionRef<int()> invoke);

  /// An object of a generated class as a document, with `tag` as its root.
  template <class Object>
  std::string serialise(const Object& object, const char* tag) {
    return write([&] { return object.soap_out(soap_, tag, -1, ""); });
  }

  /// Reads an object of a generated class from a document with `tag` as its root.
  template <class Object>
  void deserialise(std::string_view text, Object& object, const char* tag) {
    read(text, [&] { return object.soap_in(soap_, tag, nullptr) != nullptr; });
  }

 private:
  struct Hooks;
  using Kept = std::unique_ptr<void, void (*)(void*)>;

  void* keep(Kept object) { return objects_.emplace_back(std::move(object)).get(); }

  std::string write(FunctionRef<int()> body);
  void read(std::string_view text, FunctionRef<bool()> body);
  std::string problem() const;

  ::soap* soap_;
  bool has_served_ = false;
  std::string_view input_;
  std::string output_;
  std::string unknown_element_;
  const Transport* transport_ = nullptr;
  std::exception_ptr transport_failure_;
  std::vector<Kept> objects_;
};

}  // namespace gaards::wire
