#pragma once

#include "gsi/base/enum_names.hpp"

namespace gaards::sso {

/// GridAuth's ten. Its paper calls both `login` and `resume` "login".
enum class Hook {
  useradd,
  usermod,
  userdel,
  login,
  resume,
  logout,
  groupadd,
  groupmod,
  groupdel,
  install
};
constexpr auto enum_names(Hook) {
  return names("useradd", "usermod", "userdel", "login", "resume", "logout", "groupadd", "groupmod",
               "groupdel", "install");
}

}  // namespace gaards::sso
