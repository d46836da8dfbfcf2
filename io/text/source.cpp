#include "io/text/source.hpp"

#include <fmt/core.h>
#include <lzma.h>

#include <algorithm>
#include <bit>
#include <boost/locale/encoding_utf.hpp>
#include <cerrno>
#include <cstdio>
#include <cstring>
#include <memory>

#include "engine/base/error.hpp"
#include "engine/base/limits.hpp"
#include "engine/base/words.hpp"
#include "io/text/compression.hpp"
#include "io/text/system_files.hpp"

namespace tollway::io {
namespace {

/// How a GDSII file starts. It would otherwise be refused as UTF-16.
constexpr std::string_view gdsHeader("\0\6\0\2", 4);

void refuseIfTooLarge(std::uintmax_t size, const std::string& name) {
  if (size <= limits::fileBytes) return;
  throw Error(name, fmt::format("is larger than the limit of {} MiB", limits::fileBytes >> 20));
}

std::string readBytes(const std::filesystem::path& path) {
  const auto closer = [](std::FILE* file) { std::fclose(file); };
  const std::unique_ptr<std::FILE, decltype(closer)> file(openToRead(path));
  if (!file) throw Error(path.string(), fmt::format("cannot open: {}", std::strerror(errno)));
  std::error_code unknownSize;
  const std::uintmax_t size = std::filesystem::file_size(path, unknownSize);
  if (!unknownSize) refuseIfTooLarge(size, path.string());

  std::string bytes(unknownSize ? 1 << 16 : size + 1, '\0');
  std::size_t filled = 0;
  while ((filled += std::fread(bytes.data() + filled, 1, bytes.size() - filled, file.get())) ==
         bytes.size()) {
    refuseIfTooLarge(filled, path.string());
    bytes.resize(std::min<std::size_t>(2 * filled, limits::fileBytes + 1));
  }
  if (std::ferror(file.get()))
    throw Error(path.string(), fmt::format("cannot read: {}", std::strerror(errno)));
  bytes.resize(filled);
  return bytes;
}

/// `bytes` start with a byte-order mark.
std::string fromUtf16(std::string_view bytes, const std::string& name) {
  if (bytes.size() % 2 != 0) throw Error(name, "the UTF-16 text is cut off");
  std::u16string units(bytes.size() / 2, 0);
  std::memcpy(units.data(), bytes.data(), bytes.size());
  if (units[0] != u'\ufeff')
    for (char16_t& unit : units) unit = std::rotl<std::uint16_t>(unit, 8);
  try {
    return boost::locale::conv::utf_to_utf<char>(units.substr(1), boost::locale::conv::stop);
  } catch (const boost::locale::conv::conversion_error&) {
    throw Error(name, "is not valid UTF-16 text");
  }
}

}  // namespace

std::size_t Source::lineAt(std::size_t offset) const {
  const std::string_view before = std::string_view(text).substr(0, offset);
  const char lineEnd = text.find('\n') == std::string::npos ? '\r' : '\n';
  return 1 + std::ranges::count(before, lineEnd);
}

std::string Source::warning(std::size_t offset, const std::string& cause) const {
  return fmt::format("{}:{}: {}", path.filename().string(), lineAt(offset), cause);
}

void Source::fail(std::size_t offset, const std::string& cause) const {
  throw Error(path.string(), lineAt(offset), cause);
}

Source loadSource(const std::filesystem::path& path) { return decodeSource(path, readBytes(path)); }

Source decodeSource(std::filesystem::path path, std::string bytes) {
  Source source{.path = std::move(path)};
  source.text = decompress(std::move(bytes), source.path.string());
  if (source.text.starts_with(gdsHeader)) {
    throw Error(source.path.string(),
                "this is GDSII, which Tollway writes but does not read. To check or keep a layout's result, "
                "route it with -o NAME.json");
  }
  source.hasUtf8Mark = source.text.starts_with("\xef\xbb\xbf");
  if (source.hasUtf8Mark) {
    source.text.erase(0, 3);
  } else if (source.text.starts_with("\xff\xfe") || source.text.starts_with("\xfe\xff")) {
    source.text = fromUtf16(source.text, source.path.string());
  } else if (source.text.size() > 1 && (source.text[0] == '\0') != (source.text[1] == '\0')) {
    throw Error(
        source.path.string(),
        "starts with a zero byte in its text, as UTF-16 without a byte-order mark does; save it as UTF-8");
  }
  return source;
}

std::string asUtf8(std::string_view text) {
  namespace utf = boost::locale::utf;
  std::string valid;
  for (std::string_view::const_iterator at = text.begin(); at != text.end();) {
    const std::string_view::const_iterator start = at;
    utf::code_point code = utf::utf_traits<char>::decode(at, text.end());
    if (code == utf::illegal || code == utf::incomplete) {
      code = static_cast<unsigned char>(*start);
      at = start + 1;
    }
    utf::utf_traits<char>::encode(code, std::back_inserter(valid));
  }
  return valid;
}

std::filesystem::path withoutCompression(const std::filesystem::path& path) {
  const std::string extension = lowercase(path.extension().string());
  return extension == ".gz" || extension == ".xz" ? std::filesystem::path(path).replace_extension() : path;
}

std::string extensionOf(const std::filesystem::path& path) {
  return lowercase(withoutCompression(path).extension().string());
}

std::string checksumOf(std::string_view text) {
  return fmt::format("crc64:{:016x}",
                     lzma_crc64(reinterpret_cast<const std::uint8_t*>(text.data()), text.size(), 0));
}

}  // namespace tollway::io
