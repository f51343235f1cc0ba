#pragma once

#include <string>
#include <vector>

// The parts of the benchmark that Python is too slow for. Lists travel with a zero after each item.
namespace gaards::bench {

using Words = std::vector<std::string>;

Words read_list(const std::string& path);
void print_item(std::string_view item);

/// HOME COUNT: fills a stopped installation with that many users, certificates, audit records and
/// groups.
void populate(const Words& given);

/// GROUPS SHAPE COUNT: prints a group, a subject and the right answer, that many times.
void print_questions(const Words& given);

/// CA COUNT: prints a CRL with the serial numbers from 1 to that.
void print_crl(const Words& given);

/// CA SERIAL...: prints a new user's chain, with a proxy, for each.
void print_chains(const Words& given);

/// SIGNER USER...: prints an assertion for each.
void print_assertions(const Words& given);

/// SIGNER LIST: prints each envelope as a signed message.
void print_signed(const Words& given);

/// TRUST LIST: has OpenSSL alone parse and verify each chain. Prints the seconds, and how many were
/// valid.
void verify_with_openssl(const Words& given);

/// MODE PORT CREDENTIAL LIST FIRST COUNT CLIENTS PIDS HOST...: sends requests from a list in which
/// each is followed by words that its reply must hold. Prints the seconds, the CPU seconds of the
/// processes in the comma-separated PIDS, and each call's seconds.
void send_load(const Words& given);

}  // namespace gaards::bench
