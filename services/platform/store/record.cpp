#include "services/platform/store/record.hpp"

// Numbers are zigzag varints: seven bits a byte, low bits first, with the sign in the lowest.
namespace gaards::store {
namespace {

[[noreturn]] void damaged_record() { throw Error("a stored record is damaged"); }

}  // namespace

void Encoder::add_number(std::int64_t number) {
  auto rest = (static_cast<std::uint64_t>(number) << 1) ^ static_cast<std::uint64_t>(number >> 63);
  for (; rest >= 0x80; rest >>= 7) bytes += static_cast<char>(rest | 0x80);
  bytes += static_cast<char>(rest);
}

void Encoder::add_text(std::string_view text) {
  add_number(std::ssize(text));
  bytes += text;
}

std::int64_t Decoder::take_number() {
  std::uint64_t value = 0;
  for (int shift = 0; shift < 64 && !rest_.empty(); shift += 7) {
    const auto byte = static_cast<unsigned char>(rest_.front());
    rest_.remove_prefix(1);
    value |= std::uint64_t{byte & 0x7FU} << shift;
    if (byte < 0x80) return static_cast<std::int64_t>((value >> 1) ^ (0 - (value & 1)));
  }
  damaged_record();
}

std::size_t Decoder::take_size() {
  const auto size = take_number();
  if (size < 0 || size > std::ssize(rest_)) damaged_record();
  return size;
}

std::string_view Decoder::take_text() {
  const auto size = take_size();
  const auto text = rest_.substr(0, size);
  rest_.remove_prefix(size);
  return text;
}

}  // namespace gaards::store
