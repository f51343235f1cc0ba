#include "services/platform/http/trust.hpp"

#include "gsi/base/files.hpp"
#include "gsi/x509/trust_directory.hpp"
#include "services/platform/log.hpp"

namespace gaards::container {

Trust SharedTrust::get() const {
  const std::lock_guard lock(mutex_);
  return trust_;
}

void SharedTrust::set(x509::TrustStore trust) {
  auto made = std::make_shared<x509::TrustStore>(std::move(trust));
  const std::lock_guard lock(mutex_);
  trust_ = std::move(made);
}

DirectoryTrust::DirectoryTrust(std::string path) : path_(std::move(path)) { refresh(); }

void DirectoryTrust::refresh() {
  const bool exists = is_directory(path_);
  auto fingerprint = exists ? directory_fingerprint(path_) : "missing";
  if (fingerprint == fingerprint_) return;
  const auto directory = exists ? x509::TrustDirectory::read(path_)
                                : x509::TrustDirectory{.problems = {path_ + " is not a folder"}};
  for (const auto& problem : directory.problems)
    log::write(log::Level::warning, "trust directory: {}", problem);
  set(directory.store());
  fingerprint_ = std::move(fingerprint);
  log::write(log::Level::info, "read {} CAs and {} CRLs from {}", directory.authorities.size(),
             directory.crls.size(), path_);
}

Trust CombinedTrust::current() {
  std::vector<Trust> parts;
  parts.reserve(sources_.size());
  for (const auto& source : sources_) parts.push_back(source());
  const std::lock_guard lock(mutex_);
  if (combined_ && parts == parts_) return combined_;
  auto all = std::make_shared<x509::TrustStore>();
  for (const auto& part : parts) all->add_all(*part);
  // What others say of our own CAs can only lag behind what the store knows.
  for (const auto& authority : own_) all->erase(authority.subject());
  for (const auto& authority : own_) all->add(authority);
  parts_ = std::move(parts);
  combined_ = std::move(all);
  return combined_;
}

}  // namespace gaards::container
