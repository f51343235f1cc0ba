#include <gtest/gtest.h>
#include <rapidcheck/gtest.h>

#include <regex>

#include "gsi/base/bytes.hpp"
#include "gsi/base/files.hpp"
#include "gsi/base/text.hpp"
#include "tests/unit/support/support.hpp"

namespace gaards::test {
namespace {

using namespace std::string_literals;

TEST(Text, FoldingEvensOutCaseWidthAndSpaces) {
  EXPECT_EQ(fold("  Ada   LOVE "), "ada love");
  EXPECT_EQ(fold("ＡＤＡ"), "ada");
  EXPECT_EQ(fold("Zoe\u0308"), fold("ZOË"));
  EXPECT_NE(fold("zoe"), fold("zoë"));
}

TEST(Text, FilesWithAMarkOrInUtf16BecomeUtf8) {
  EXPECT_EQ(decode_text("\xEF\xBB\xBFzo\xC3\xAB"), "zoë");
  EXPECT_EQ(decode_text("\xFF\xFEz\0o\0\xEB\0"s), "zoë");
  EXPECT_EQ(decode_text("\xFE\xFF\0z\0o\0\xEB"s), "zoë");
  EXPECT_EQ(decode_text("z\0o\0\xEB\0"s), "zoë");
  EXPECT_REFUSED(decode_text("\xFF\xFE\x00\xD8x\0"s), "not valid UTF-16");
}

TEST(Text, WhatCouldSteerATerminalOrForgeALogLineIsShownAsHex) {
  EXPECT_EQ(printable("a\nb\x1B[2Jë\xFF"), "a\\x0Ab\\x1B[2Jë\\xFF");
  EXPECT_EQ(printable("\xE2\x80\xAE"), "\\xE2\\x80\\xAE");  // NOLINT: the override is the point.
}

TEST(Text, PrintableAsciiIsToldAtEveryPlace) {
  for (int byte = 0; byte < 256; ++byte) {
    for (std::size_t place = 0; place < 19; ++place) {
      std::string text(19, place % 2 == 0 ? ' ' : '~');
      text[place] = static_cast<char>(byte);
      ASSERT_EQ(is_printable_ascii(text), byte >= ' ' && byte <= '~') << byte << " at " << place;
      ASSERT_EQ(is_utf8(text), byte < 0x80) << byte << " at " << place;
    }
  }
}

RC_GTEST_PROP(Text, LikeAgreesWithARegularExpression, ()) {
  const auto text = *rc::gen::resize(8, rc::gen::container<std::string>(rc::gen::elementOf("ab"s)));
  const auto pattern =
      *rc::gen::resize(6, rc::gen::container<std::string>(rc::gen::elementOf("ab%_"s)));
  const std::regex same(replace_all(replace_all(pattern, "%", ".*"), "_", "."));
  RC_ASSERT(matches_like(text, pattern) == std::regex_search(text, same));
}

TEST(Secrets, ThePasswordIsTheFirstLineWithItsSpaces) {
  EXPECT_EQ(first_line_as_secret("\xEF\xBB\xBF pass word \r\nnext").reveal(), " pass word ");
  EXPECT_REFUSED(first_line_as_secret("\nlate"), "first line is empty");
  EXPECT_REFUSED(first_line_as_secret("caf\xE9"), "not UTF-8");
}

TEST(Secrets, ASealedValueOpensOnlyWithItsKeyAndPurpose) {
  const Secret key(random_bytes(sealing_key_size));
  auto sealed = seal(key, "ada", Secret("private"));
  EXPECT_THAT(sealed, Not(HasSubstr("private")));
  EXPECT_EQ(unseal(key, "ada", sealed).reveal(), "private");
  EXPECT_REFUSED(unseal(key, "bea", sealed), "damaged");
  EXPECT_REFUSED(unseal(Secret(random_bytes(sealing_key_size)), "ada", sealed), "damaged");
  sealed.back() ^= 1;
  EXPECT_REFUSED(unseal(key, "ada", sealed), "damaged");
}

RC_GTEST_PROP(Bytes, Base64ComesBackAsItWent, (const std::string& bytes)) {
  RC_ASSERT(from_base64(to_base64(bytes)) == bytes);
}

RC_GTEST_PROP(Times, ADateTimeComesBackAsItWent, ()) {
  const auto time =
      from_millis(*rc::gen::inRange<std::int64_t>(-2'000'000'000'000, 250'000'000'000'000));
  RC_ASSERT(to_millis(parse_time(format_date_time(time))) == to_millis(time));
}

TEST(Times, ZonesCountAndImpossibleDatesDoNot) {
  EXPECT_EQ(parse_time("2030-03-01T01:30:00+01:30"), start);
  EXPECT_EQ(parse_time("2030-02-28T19:00:00.0009-05:00"), start);
  for (const auto* text : {"2030-02-30", "2030-3-1", "2030-03-01T25:00:00Z", "2030-03-01 x", ""})
    EXPECT_REFUSED(parse_time(text), "is not a time");
}

TEST(Times, DurationsNeedUnitsAndHaveABound) {
  EXPECT_EQ(parse_duration("1h30m"), 90min);
  EXPECT_EQ(format_duration(90061s), "1d1h1m1s");
  for (const auto* text : {"12", "h", "-1h", "1w", ""})
    EXPECT_REFUSED(parse_duration(text), "is not a duration");
  EXPECT_REFUSED(parse_duration("9223372036854775807d"), "100 years");
}

TEST(Files, OneOverTheLimitIsRefused) {
  const Scratch scratch;
  write_file(scratch.path("f"), "12345", Visibility::everyone);
  EXPECT_EQ(read_file(scratch.path("f"), 5), "12345");
  EXPECT_REFUSED(read_file(scratch.path("f"), 4), "limit of 4 bytes");
  EXPECT_REFUSED(require_private(scratch.path("f")), "chmod go=");
}

}  // namespace
}  // namespace gaards::test
