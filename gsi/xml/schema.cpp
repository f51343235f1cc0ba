#include "gsi/xml/schema.hpp"

#include <xercesc/framework/MemBufInputSource.hpp>
#include <xercesc/framework/XMLGrammarPoolImpl.hpp>
#include <xercesc/parsers/SAX2XMLReaderImpl.hpp>
#include <xercesc/sax2/DefaultHandler.hpp>
#include <xercesc/sax2/XMLReaderFactory.hpp>
#include <xercesc/util/TransService.hpp>
#include <xercesc/util/XMLEntityResolver.hpp>
#include <xercesc/util/XMLUni.hpp>

#include <filesystem>
#include <mutex>

#include "generated/documents.hpp"
#include "gsi/base/bytes.hpp"
#include "gsi/base/error.hpp"
#include "gsi/base/text.hpp"

namespace gaards::xml {
namespace {

namespace xerces = xercesc;
using Reader = std::unique_ptr<xerces::SAX2XMLReader>;

std::string narrow(const XMLCh* text) {
  if (text == nullptr) return "";
  const xerces::TranscodeToStr utf8(text, "UTF-8");
  return std::string(as_text(utf8.str(), utf8.length()));
}

std::unique_ptr<xerces::InputSource> embedded_source(const std::filesystem::path& path) {
  const auto whole = ("/" / path).lexically_normal().string();
  const auto text = embedded_document(whole.substr(1)).value_or("");
  return std::make_unique<xerces::MemBufInputSource>(as_bytes(text), text.size(), whole.c_str());
}

}  // namespace

/// Throws at the first error, and finds imports among the embedded schemas only.
class StrictHandler final : public xerces::DefaultHandler {
 public:
  void error(const xerces::SAXParseException& problem) override {
    throw Error("line {}: {}", problem.getLineNumber(),
                printable(narrow(problem.getMessage()).substr(0, 400)));
  }
  void fatalError(const xerces::SAXParseException& problem) override { error(problem); }
};

class EmbeddedResolver final : public xerces::XMLEntityResolver {
 public:
  xerces::InputSource* resolveEntity(xerces::XMLResourceIdentifier* wanted) override {
    const std::filesystem::path base(narrow(wanted->getBaseURI()));
    return embedded_source(base.parent_path() / narrow(wanted->getSystemId())).release();
  }
};

struct Schema::State {
  xerces::XMLGrammarPoolImpl grammars;
  StrictHandler handler;
  EmbeddedResolver resolver;
  std::mutex mutex;
  Reader idle;  // A reader is costly to make. One that has thrown is not used again.

  Reader take_reader() {
    if (idle) return std::move(idle);
    using xerces::XMLUni;
    Reader reader(xerces::XMLReaderFactory::createXMLReader(
        xerces::XMLPlatformUtils::fgMemoryManager, &grammars));
    reader->setFeature(XMLUni::fgSAX2CoreValidation, true);
    reader->setFeature(XMLUni::fgXercesDynamic, false);
    reader->setFeature(XMLUni::fgXercesUseCachedGrammarInParse, true);
    reader->setFeature(XMLUni::fgXercesHandleMultipleImports, true);
    reader->setFeature(XMLUni::fgXercesLoadSchema, false);
    reader->setFeature(XMLUni::fgXercesLoadExternalDTD, false);
    reader->setFeature(XMLUni::fgXercesDisableDefaultEntityResolution, true);
    reader->setErrorHandler(&handler);
    return reader;
  }
};

Schema::Schema(const std::vector<std::string>& paths) {
  [[maybe_unused]] static const bool ready = (xerces::XMLPlatformUtils::Initialize(), true);
  state_ = std::make_unique<State>();
  const auto reader = state_->take_reader();
  dynamic_cast<xerces::SAX2XMLReaderImpl&>(*reader).setXMLEntityResolver(&state_->resolver);
  for (const auto& path : paths) {
    in_context(path, [&] {
      reader->loadGrammar(*embedded_source(path), xerces::Grammar::SchemaGrammarType, true);
    });
  }
  state_->grammars.lockPool();
}

Schema::~Schema() = default;

void Schema::validate(const Document& document) const {
  // Even in a locked pool, Xerces completes a grammar as it goes, without regard to other threads.
  const std::lock_guard lock(state_->mutex);
  auto reader = state_->take_reader();
  const auto& text = document.text();
  try {
    reader->parse(xerces::MemBufInputSource(as_bytes(text), text.size(), "document"));
  } catch (const xerces::XMLException& problem) {
    throw Error("{}", printable(narrow(problem.getMessage())));
  }
  state_->idle = std::move(reader);
}

}  // namespace gaards::xml
