#pragma once

#include <compare>
#include <string>
#include <utility>

namespace gaards {

/// Text with a type of its own, so that one kind of name cannot be passed for another.
template <class Tag>
class Named {
 public:
  Named() = default;
  explicit Named(std::string text) : text_(std::move(text)) {}

  const std::string& str() const { return text_; }
  bool empty() const { return text_.empty(); }

  friend auto operator<=>(const Named&, const Named&) = default;

 private:
  std::string text_;
};

/// Who someone is on the grid: the subject of her end-entity certificate, in slash form.
/// Identities are compared exactly.
using GridIdentity = Named<struct GridIdentityTag>;

}  // namespace gaards
