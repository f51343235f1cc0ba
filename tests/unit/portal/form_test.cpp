#include "services/platform/web/form.hpp"

#include <gtest/gtest.h>
#include <rapidcheck/gtest.h>

#include "tests/unit/support/support.hpp"

namespace gaards::test {
namespace {

using container::Form;

TEST(Forms, ANameIsReadAsAValueIs) {
  EXPECT_TRUE(Form::parse_encoded("zo%EB=1").has("zoë"));
  EXPECT_REFUSED(Form::parse_encoded("a%00=1"), "zero byte");
}

RC_GTEST_PROP(Forms, AValueComesThroughEitherEncodingAsItWas, ()) {
  const auto piece = rc::gen::element<std::string>("&", "=", "+", "%", "%41", " ", "\r\n", "--",
                                                   "\r\n\r\n", "\"", ";", "ë", "a");
  std::string value;
  std::string encoded;
  for (const auto& each : *rc::gen::container<std::vector<std::string>>(piece)) value += each;
  for (const unsigned char byte : value) encoded += fmt::format("%{:02x}", byte);
  RC_ASSERT(Form::parse_encoded("x=1&v=" + encoded).text("v") == value);
  const auto body =
      "--B\r\nContent-Disposition: form-data; name=\"v\"\r\n\r\n" + value + "\r\n--B--\r\n";
  RC_ASSERT(Form::parse_multipart(body, "B").text("v") == value);
}

TEST(Forms, WhatOldClientsSendIsUnderstood) {
  const auto form = Form::parse_encoded("a=100%&b=Zo%EB&c=two words+more&d\r\n");
  EXPECT_EQ(form.text("a"), "100%");
  EXPECT_EQ(form.text("b"), "Zoë");
  EXPECT_EQ(form.text("c"), "two words more");
  EXPECT_TRUE(form.has("d"));
}

TEST(Forms, AMultipartFormThatIsCutAnywhereIsRefused) {
  const std::string body = "--B\r\nContent-Disposition: form-data; name=v\r\n\r\n1\r\n--B--";
  for (std::size_t size = 0; size < body.size(); ++size)
    EXPECT_REFUSED(Form::parse_multipart(body.substr(0, size), "B"), "malformed");
}

}  // namespace
}  // namespace gaards::test
