#include "gsi/wire/context.hpp"

#include <stdsoap2.h>

#include <algorithm>

#include "gsi/base/error.hpp"
#include "gsi/base/text.hpp"

namespace gaards::wire {
namespace {

struct EngineDeleter {
  void operator()(::soap* engine) const {
    soap_end(engine);
    soap_free(engine);
  }
};

using Engine = std::unique_ptr<::soap, EngineDeleter>;

constexpr std::size_t largest_kept_buffer = 16 << 10;

/// An engine is 200 KB to set up, so a thread keeps the last that served a request without fault.
Engine& spare_engine() {
  thread_local Engine spare;
  return spare;
}

}  // namespace

Namespaces::Namespaces(const std::vector<std::string_view>& prefixes) {
  // gSOAP expects the envelope, encoding, instance and schema namespaces first, in that order.
  constexpr std::size_t fixed = 4;
  const auto chosen = std::make_shared<std::vector<Namespace>>();
  for (const auto* known = ::namespaces; known->id != nullptr; ++known) {
    if (chosen->size() < fixed || std::ranges::count(prefixes, known->id) > 0) {
      chosen->push_back({known->id, known->ns, nullptr, nullptr});
    }
  }
  if (chosen->size() != fixed + prefixes.size()) throw std::logic_error("unknown XML prefix");
  chosen->push_back({});
  table_ = {chosen, chosen->data()};
}

/// What gSOAP calls in place of socket functions. No exception may pass through it.
struct Context::Hooks {
  static Context& of(::soap* engine) { return *static_cast<Context*>(engine->user); }

  static int connect(::soap*, const char*, const char*, int) { return SOAP_OK; }

  static int send(::soap* engine, const char* bytes, std::size_t size) {
    constexpr std::size_t room_for_headers = 1024;
    auto& output = of(engine).output_;
    if (output.empty()) output.reserve(size + room_for_headers);
    output.append(bytes, size);
    return SOAP_OK;
  }

  static std::size_t receive(::soap* engine, char* buffer, std::size_t size) {
    auto& context = of(engine);
    if (const auto* transport = std::exchange(context.transport_, nullptr)) {
      try {
        context.input_ = (*transport)(std::move(context.output_), engine->action);
      } catch (...) {
        context.transport_failure_ = std::current_exception();
      }
    }
    const auto count = context.input_.copy(buffer, size);
    context.input_.remove_prefix(count);
    return count;
  }

  static int skip(::soap*, const char*) { return SOAP_OK; }

  // Headers were dealt with before. In the body, a misspelt filter must not pass for an empty one.
  static int refuse(::soap* engine, const char* tag) {
    if (engine->part == SOAP_IN_HEADER) return SOAP_OK;
    of(engine).unknown_element_ = tag;
    return SOAP_SYNTAX_ERROR;  // After a mismatch, gSOAP would read on and blame a later element.
  }
};

// SOAP_XML_TREE turns off id and href, whose resolution can be made to burn CPU (CVE-2024-4227).
// Sizes, depth and counts are bounded by xml::screen before gSOAP sees a byte.
Context::Context(const Namespaces& known) : soap_(spare_engine().release()) {
  if (soap_ == nullptr)
    soap_ = soap_new1(SOAP_ENC_PLAIN | SOAP_XML_TREE | SOAP_C_UTFSTRING | SOAP_IO_BUFFER);
  if (soap_ == nullptr) throw std::bad_alloc();
  soap_set_namespaces(soap_, known.table());
  soap_->user = this;
  soap_->prolog = "";
  soap_->maxoccurs = std::numeric_limits<int>::max();
  soap_->fconnect = Hooks::connect;
  soap_->fsend = Hooks::send;
  soap_->frecv = Hooks::receive;
  soap_->fignore = Hooks::skip;
}

Context::~Context() {
  Engine engine(soap_);
  soap_destroy(soap_);
  // soap_end would also sweep the tables of ids, which the next reading does again.
  soap_dealloc(soap_, nullptr);
  if (has_served_ && soap_->lablen <= largest_kept_buffer) spare_engine() = std::move(engine);
}

char* Context::literal(std::string_view xml) { return make<std::string>()->assign(xml).data(); }

std::string Context::serve(std::string_view request, FunctionRef<int()> dispatch) {
  input_ = request;
  soap_->fignore = Hooks::refuse;
  if (soap_begin_recv(soap_) == SOAP_OK && soap_envelope_begin_in(soap_) == SOAP_OK &&
      soap_recv_header(soap_) == SOAP_OK && soap_body_begin_in(soap_) == SOAP_OK) {
    soap_->header = nullptr;  // Or gSOAP would send it back.
    has_served_ = dispatch() == SOAP_OK;
    if (has_served_) return std::move(output_);
  }
  if (soap_->error == SOAP_NO_METHOD) {
    throw Fault(server_failure, "This operation is not built yet in this version of GAARDS.");
  }
  throw Fault(bad_request, "The request does not fit the WSDL: {}.", problem());
}

void Context::call(const Transport& transport, FunctionRef<int()> invoke) {
  transport_ = &transport;
  const int outcome = invoke();
  if (transport_failure_) std::rethrow_exception(transport_failure_);
  if (outcome != SOAP_OK) throw Error("the reply does not fit the WSDL: {}", problem());
}

std::string Context::write(FunctionRef<int()> body) {
  soap_->encodingStyle = nullptr;
  if (soap_begin_send(soap_) != SOAP_OK || body() != SOAP_OK || soap_end_send(soap_) != SOAP_OK) {
    throw Error("cannot write XML: gSOAP error {}", soap_->error);
  }
  return std::exchange(output_, {});
}

void Context::read(std::string_view text, FunctionRef<bool()> body) {
  input_ = text;
  if (soap_begin_recv(soap_) != SOAP_OK || !body() || soap_end_recv(soap_) != SOAP_OK) {
    throw Error("the XML does not fit its schema: {}", problem());
  }
}

std::string Context::problem() const {
  if (!unknown_element_.empty()) {
    return fmt::format("the element {} is unknown, repeated or in the wrong namespace",
                       quote(unknown_element_));
  }
  const bool bad_value = soap_->error == SOAP_TYPE || soap_->error == SOAP_EMPTY;
  return fmt::format("{} at the element {}",
                     bad_value ? "a value has the wrong type" : "the content is not as declared",
                     quote(soap_->tag));
}

}  // namespace gaards::wire
