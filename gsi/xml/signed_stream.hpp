#pragma once

#include <functional>

#include "gsi/x509/key.hpp"
#include "gsi/xml/document.hpp"

namespace gaards::xml {

/// Reads a long list of elements in little memory, and checks the enveloped signature over it all.
class SignedStream {
 public:
  struct Options {
    /// The root, and lists inside it. A root of another name is the only part.
    QName list;
    std::size_t largest_part = 1 << 20;
    /// One of them must have signed it. Without any, no signature is looked at.
    std::vector<x509::Key> signers;
    Profile profile{};
  };

  /// `visit` gets each child of a list, whose ancestors it can see too. It must believe nothing
  /// until `finish` has returned.
  SignedStream(Options options, std::function<void(const Element&)> visit);
  ~SignedStream();

  /// Throws on a DTD, on what is past a limit or malformed, and on a signature of another shape
  /// than EnvelopedSignature's.
  void feed(std::string_view bytes);

  /// Throws unless the document is whole, and is what was signed. Returns its root, now empty.
  Element finish();

 private:
  struct State;
  std::unique_ptr<State> state_;
};

}  // namespace gaards::xml
