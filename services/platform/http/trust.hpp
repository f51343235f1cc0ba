#pragma once

#include <functional>
#include <memory>
#include <mutex>
#include <string>
#include <vector>

#include "gsi/x509/trust_store.hpp"

namespace gaards::container {

/// An unchanging set of anchors and CRLs. A change of trust is a new object, so comparing
/// pointers tells whether a verdict still stands.
using Trust = std::shared_ptr<const x509::TrustStore>;

/// Trust that one thread replaces while others read it.
class SharedTrust {
 public:
  Trust get() const;
  void set(x509::TrustStore trust);

 private:
  mutable std::mutex mutex_;
  Trust trust_ = std::make_shared<x509::TrustStore>();
};

/// A trust directory, read again when its files change.
class DirectoryTrust : public SharedTrust {
 public:
  explicit DirectoryTrust(std::string path);

  /// For one thread at a time. Logs the files that cannot be read.
  void refresh();

 private:
  std::string path_;
  std::string fingerprint_ = "not read yet";
};

/// All that the container trusts: its own CAs always, and whatever its sources say now.
class CombinedTrust {
 public:
  using Source = std::function<Trust()>;

  CombinedTrust(x509::Chain own, std::vector<Source> sources)
      : own_(std::move(own)), sources_(std::move(sources)) {}

  Trust current();

 private:
  x509::Chain own_;
  std::vector<Source> sources_;
  std::mutex mutex_;
  std::vector<Trust> parts_;
  Trust combined_;
};

}  // namespace gaards::container
