#include "model/common/grid_map.hpp"

#include <gtest/gtest.h>
#include <rapidcheck/gtest.h>

#include "gsi/base/files.hpp"
#include "model/grouper/member_sheet.hpp"
#include "tests/unit/support/support.hpp"

namespace gaards::test {
namespace {

RC_GTEST_PROP(GridMaps, WhatIsWrittenForOneIdentityMapsHerAndNoOther, ()) {
  static const Scratch scratch;
  const auto identity = [] {
    const auto piece =
        rc::gen::element<std::string>("\"", "\\", "ë", "xC3", "xAB", "#", ",", " a", "/");
    std::string value = "a";
    for (const auto& each :
         *rc::gen::resize(4, rc::gen::container<std::vector<std::string>>(piece)))
      value += each;
    return x509::Name().with("CN", value).identity();
  };
  const auto one = identity();
  const auto other = identity();
  write_file(scratch.path("map"), grouper::grid_map_line(one, "hers"), Visibility::owner);
  RC_ASSERT(accounts_in_grid_map(scratch.path("map"), one) == std::vector<std::string>{"hers"});
  RC_ASSERT(accounts_in_grid_map(scratch.path("map"), other).empty() == (one != other));
}

}  // namespace
}  // namespace gaards::test
