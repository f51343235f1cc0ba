#pragma once

// Ownership of libcurl's objects. Only source files include this.

#include <curl/curl.h>

#include <memory>

namespace gaards {

struct CurlDeleter {
  void operator()(CURL* p) const { curl_easy_cleanup(p); }
  void operator()(CURLU* p) const { curl_url_cleanup(p); }
  void operator()(curl_slist* p) const { curl_slist_free_all(p); }
  void operator()(char* p) const { curl_free(p); }
};

template <class T>
using CurlOwned = std::unique_ptr<T, CurlDeleter>;

}  // namespace gaards
