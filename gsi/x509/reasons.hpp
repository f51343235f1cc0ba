#pragma once

#include "gsi/base/error.hpp"

// The codes of a Verdict.
namespace gaards::x509::reasons {

inline constexpr Reason malformed{"malformed"};  ///< Also an empty chain, or one that is too long.
inline constexpr Reason untrusted{"untrusted"};
inline constexpr Reason expired{"expired"};
inline constexpr Reason not_yet_valid{"not_yet_valid"};
inline constexpr Reason revoked{"revoked"};
inline constexpr Reason missing_crl{"missing_crl"};
inline constexpr Reason outdated_crl{"outdated_crl"};
inline constexpr Reason weak_algorithm{"weak_algorithm"};
inline constexpr Reason name_policy{"name_policy"};
inline constexpr Reason unusable_ca{"unusable_ca"};  ///< Its policy or CRL file cannot be read.
inline constexpr Reason wrong_usage{"wrong_usage"};
inline constexpr Reason bad_proxy{"bad_proxy"};
inline constexpr Reason bad_path{"bad_path"};  ///< Any other rule of RFC 5280.

}  // namespace gaards::x509::reasons
