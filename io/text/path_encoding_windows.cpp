// MinGW's std::filesystem::path gives its text as UTF-8, but takes text through mbrtowc, which knows no
// UTF-8. The linker sends those calls here, so that every path made from a std::string is right without a
// conversion of its own.
#include <boost/locale/utf.hpp>
#include <cwchar>
#include <utility>

extern "C" std::size_t __wrap_mbrtowc(wchar_t* unit, const char* bytes, std::size_t count,
                                      std::mbstate_t* state) {
  namespace utf = boost::locale::utf;
  if (bytes == nullptr) return 0;
  if (count == 0) return static_cast<std::size_t>(-2);
  wchar_t units[2] = {static_cast<unsigned char>(*bytes), 0};  // a byte that starts no character is Latin-1
  std::size_t taken = 1;
  const char* end = bytes;
  if (state != nullptr && *state != 0) {
    units[0] = static_cast<wchar_t>(std::exchange(*state, 0));
  } else if (const utf::code_point code = utf::utf_traits<char>::decode(end, bytes + count);
             utf::is_valid_codepoint(code)) {
    utf::utf_traits<wchar_t>::encode(code, units);
    taken = end - bytes;
  }
  // Of a character that needs two units, the last byte is left for the next call, which gives the second.
  if (units[1] != 0 && state != nullptr) {
    *state = units[1];
    --taken;
  }
  if (unit != nullptr) *unit = units[0];
  return units[0] == 0 ? 0 : taken;
}
