#include "gsi/xml/signed_stream.hpp"

#include "gsi/xml/xmlsec.hpp"

#include <libxml/SAX2.h>
#include <libxml/c14n.h>

#include <algorithm>

#include "gsi/base/openssl.hpp"
#include "gsi/base/text.hpp"
#include "gsi/xml/signature.hpp"

// The tree only ever holds the open lists and one part. Its canonical form is then the lists' start
// tags, the part, and their end tags, so the middle of each is the next piece of what was signed.
namespace gaards::xml {
namespace {

constexpr std::size_t stream_slice = 16 << 10;
constexpr int deepest_stream = 64;
constexpr std::size_t most_equals_signs = 4096;

bool signed_info_verifies(const Element& signature, const x509::Key& key) {
  const auto context = signature_context(key);
  auto* steps = &context->transformCtx;
  const auto signed_info = only_child(signature, "SignedInfo");
  if (xmlSecTransformCtxNodeRead(steps, only_child(signed_info, "CanonicalizationMethod").get(),
                                 xmlSecTransformUsageC14NMethod) == nullptr)
    return false;
  auto* method = xmlSecTransformCtxNodeRead(steps, only_child(signed_info, "SignatureMethod").get(),
                                            xmlSecTransformUsageSignatureMethod);
  if (method == nullptr) return false;
  method->operation = xmlSecTransformOperationVerify;
  const std::unique_ptr<xmlSecNodeSet, XmlsecDeleter> nodes(
      xmlSecNodeSetGetChildren(signed_info.get()->doc, signed_info.get(), 1, 0));
  const bool is_valid = nodes && xmlSecTransformSetKey(method, context->signKey) == 0 &&
                        xmlSecTransformCtxXmlExecute(steps, nodes.get()) == 0 &&
                        xmlSecTransformVerifyNodeContent(
                            method, only_child(signature, "SignatureValue").get(), steps) == 0 &&
                        method->status == xmlSecTransformStatusOk;
  ERR_clear_error();
  return is_valid;
}

void free_node(xmlNode* node) {
  xmlUnlinkNode(node);
  xmlFreeNode(node);
}

}  // namespace

struct SignedStream::State {
  Options options;
  std::function<void(const Element&)> visit;
  Held<xmlParserCtxt> parser;
  std::exception_ptr failure;

  std::vector<xmlNode*> open;  ///< The root, and the lists inside it that have not ended.
  bool has_begun = false;
  bool has_ended = false;
  std::size_t bytes_of_part = 0;
  std::size_t equals_signs = 0;  ///< Since the last '<'.

  Owned<EVP_MD_CTX> digest;  ///< From the end of the signature on.
  std::string expected;
  int mode = XML_C14N_1_0;
  std::vector<std::string> prefixes;
  std::size_t digested_start = 0;  ///< The length of the start tags that are in the digest.
  std::string canonical;

  ~State() {
    if (parser) xmlFreeDoc(parser->myDoc);
  }

  /// No exception may pass through libxml2.
  static void guarded(void* context, FunctionRef<void(State&)> step) {
    auto* parser = static_cast<xmlParserCtxt*>(context);
    auto& state = *static_cast<State*>(parser->_private);
    if (state.failure) return;
    try {
      step(state);
    } catch (...) {
      state.failure = std::current_exception();
      parser->instate = XML_PARSER_EOF;
      parser->disableSAX = 1;
    }
  }

  bool is_list(xmlNode* node) const {
    return Element(node).is(options.list.space, options.list.name);
  }

  void start_element(xmlNode* node) {
    if (parser->nodeNr > deepest_stream)
      throw Error("the XML is nested deeper than the limit of {}", deepest_stream);
    if (static_cast<std::size_t>(parser->nsNr) > 2 * most_namespaces_in_scope)
      throw Error("the XML declares more namespaces than the limit of {}",
                  most_namespaces_in_scope);
    if (open.empty()) return open.push_back(node);
    if (node->parent != open.back()) return;
    if (awaits_signature() && !Element(node).is(signature_space, "Signature"))
      throw Error("it is not signed");
    if (!is_list(node->parent) || !is_list(node)) return;
    open.push_back(node);
    flush(true);
  }

  void end_element(xmlNode* node) {
    if (node == open.back()) {
      if (awaits_signature()) throw Error("it is not signed");
      if (!is_list(node)) visit(Element(node));
      open.pop_back();
      has_ended = open.empty();
      flush(true);
    } else if (node->parent == open.back() && awaits_signature()) {
      take_signature(Element(node));
    } else if (node->parent == open.back() && is_list(node->parent)) {
      visit(Element(node));
      flush(digested_start == 0);
    }
  }

  bool awaits_signature() const { return !options.signers.empty() && !digest; }

  void take_signature(const Element& signature) {
    const auto reference = enveloping_reference(
        signature, Element(open.front()).attribute("ID").value_or(""), options.profile);
    if (std::ranges::none_of(options.signers, [&](const x509::Key& key) {
          return signed_info_verifies(signature, key);
        }))
      throw Error("its signature is not by the key of the given certificate");
    expected = from_base64(only_child(reference, "DigestValue").text());
    digest = own(EVP_MD_CTX_new());
    const auto kind = check_digest_of(only_child(reference, "DigestMethod"), options.profile);
    ensure(EVP_DigestInit(digest.get(), options.signers.front().digest_for(kind)) == 1,
           "cannot make a digest");
    if (const auto last = only_child(reference, "Transforms").children().back();
        is_exclusive(algorithm_of(last))) {
      mode = XML_C14N_EXCLUSIVE_1_0;
      const auto listed =
          last.child(exclusive_c14n, "InclusiveNamespaces").attribute("PrefixList").value_or("");
      for (const auto prefix : split(listed, ' ')) {
        if (!prefix.empty()) prefixes.emplace_back(prefix);
      }
    }
    // A reference by id does not cover the instructions before the root.
    while (reference.attribute("URI") != "" && open.front()->prev != nullptr)
      free_node(open.front()->prev);
    // A comment takes its place, or the parser would go on with the text before it.
    xmlFreeNode(xmlReplaceNode(signature.get(), xmlNewDocComment(parser->myDoc, chars(""))));
  }

  /// The canonical form of the tree, without the end tags of what is still open.
  std::string_view canonical_start() {
    std::vector<xmlChar*> listed(prefixes.size() + 1);
    std::ranges::transform(prefixes, listed.begin(), as_writable_bytes);
    canonical.clear();
    auto* output = xmlOutputBufferCreateIO(
        [](void* text, const char* bytes, int size) {
          static_cast<std::string*>(text)->append(bytes, size);
          return size;
        },
        nullptr, &canonical, nullptr);
    const int outcome =
        xmlC14NExecute(parser->myDoc, nullptr, nullptr, mode, listed.data(), 0, output);
    if (xmlOutputBufferClose(output) < 0 || outcome < 0)
      throw Error("the XML has no canonical form, as a namespace is not an absolute URI");
    std::string_view start = canonical;
    for (std::size_t i = 0; i < open.size(); ++i) start = start.substr(0, start.rfind("</"));
    return start;
  }

  void flush(bool has_other_start) {
    if (digest) {
      const auto piece = canonical_start().substr(digested_start);
      ensure(EVP_DigestUpdate(digest.get(), piece.data(), piece.size()) == 1,
             "cannot make a digest");
    }
    for (auto* list : open) {
      while (list->children != nullptr && std::ranges::count(open, list->children) == 0)
        free_node(list->children);
    }
    if (digest && has_other_start && !has_ended) digested_start = canonical_start().size();
    bytes_of_part = 0;
  }

  /// libxml2 takes quadratic time in an element's attributes, before it tells of the element.
  void screen_slice(std::string_view slice) {
    for (const char c : slice) {
      equals_signs = c == '<' ? 0 : equals_signs + (c == '=' ? 1 : 0);
      if (equals_signs > most_equals_signs)
        throw Error("an XML element has more attributes than the limit of {}", most_equals_signs);
    }
    bytes_of_part += slice.size();
    if (bytes_of_part > options.largest_part + stream_slice)
      throw Error("one of its parts is larger than the limit of {} bytes", options.largest_part);
  }

  void parse(std::string_view slice, bool is_last) {
    const int outcome = xmlParseChunk(parser.get(), slice.data(), int_size(slice), is_last ? 1 : 0);
    if (failure) std::rethrow_exception(failure);
    if (outcome != 0 && parser->wellFormed == 0) throw Error("the XML is malformed");
  }
};

SignedStream::SignedStream(Options options, std::function<void(const Element&)> visit)
    : state_(new State{std::move(options), std::move(visit)}) {
  prepare_libxml();
  xmlSAXHandler events{};
  xmlSAXVersion(&events, 2);
  events.comment = nullptr;
  events.internalSubset = [](void* context, const xmlChar*, const xmlChar*, const xmlChar*) {
    State::guarded(context, [](State&) { throw Error("the XML has a DTD, which is not allowed"); });
  };
  events.serror = [](void* context, xmlError* error) {
    if (is_failure(*error))
      State::guarded(context, [&](State&) { throw Error("{}", failure_text(*error)); });
  };
  events.startElementNs = [](void* context, auto... parts) {
    xmlSAX2StartElementNs(context, parts...);
    State::guarded(context, [](State& state) { state.start_element(state.parser->node); });
  };
  events.endElementNs = [](void* context, auto... parts) {
    auto* node = static_cast<xmlParserCtxt*>(context)->node;
    xmlSAX2EndElementNs(context, parts...);
    State::guarded(context, [node](State& state) { state.end_element(node); });
  };
  state_->parser = hold(xmlCreatePushParserCtxt(&events, nullptr, nullptr, 0, nullptr));
  state_->parser->_private = state_.get();
  xmlCtxtUseOptions(state_->parser.get(), XML_PARSE_NONET | XML_PARSE_BIG_LINES);
}

SignedStream::~SignedStream() = default;

void SignedStream::feed(std::string_view bytes) {
  if (!state_->has_begun)
    bytes.remove_prefix(std::min(bytes.size(), bytes.find_first_not_of(" \t\r\n")));
  for (; !bytes.empty(); bytes.remove_prefix(std::min(bytes.size(), stream_slice))) {
    state_->has_begun = true;
    state_->screen_slice(bytes.substr(0, stream_slice));
    state_->parse(bytes.substr(0, stream_slice), false);
  }
}

Element SignedStream::finish() {
  if (!state_->has_begun) throw Error("there is no XML");
  state_->parse("", true);
  if (!state_->has_ended) throw Error("the XML is cut short");
  if (state_->digest) {
    std::string found(EVP_MD_CTX_get_size(state_->digest.get()), '\0');
    if (EVP_DigestFinal(state_->digest.get(), as_writable_bytes(found), nullptr) != 1 ||
        found != state_->expected)
      throw Error("it was changed after it was signed");
  }
  return Element(xmlDocGetRootElement(state_->parser->myDoc));
}

}  // namespace gaards::xml
