#include "io/text/compression.hpp"

#include <fmt/core.h>
#include <lzma.h>

#include <algorithm>
#include <boost/iostreams/filter/lzma.hpp>
#include <boost/iostreams/filter/zlib.hpp>
#include <memory>
#include <new>

#include "engine/base/error.hpp"
#include "engine/base/limits.hpp"
#include "engine/base/words.hpp"

namespace tollway::io {
namespace {

namespace streams = boost::iostreams;

constexpr std::streamsize pieceBytes = 1 << 16;
/// Tells zlib to read or write gzip's header and checksum. Boost's own gzip filter refuses zero padding.
constexpr int gzipWindowBits = 16 + 15;
/// Real designs shrink about tenfold. Output past this many times the input read so far is no design, and
/// refusing it there is what keeps the refusal quick and small.
constexpr std::size_t maxExpansion = 200;
constexpr std::size_t freeExpansionBytes = 64 << 20;
/// `xz -9` needs 65 MiB.
constexpr std::uint64_t maxXzMemoryBytes = 256 << 20;
constexpr const char* damagedData = "the compressed data is cut off or damaged";

struct SinkDevice {
  using char_type = char;
  using category = streams::sink_tag;

  std::streamsize write(const char* bytes, std::streamsize count) const {
    sink(std::string_view(bytes, count));
    return count;
  }

  ByteSink sink;
};

/// Adds a piece to what `read` packed bytes have given so far.
void appendUnpacked(std::string& text, std::string_view piece, std::size_t read, const std::string& name) {
  const std::size_t size = text.size() + piece.size();
  if (size > limits::fileBytes)
    throw Error(name, fmt::format("unpacks to more than the limit of {} MiB", limits::fileBytes >> 20));
  if (size > std::max(freeExpansionBytes, read * maxExpansion))
    throw Error(name, fmt::format("unpacks to more than the limit of {} times its size", maxExpansion));
  text += piece;
}

std::string unpackGzip(std::string_view bytes, const std::string& name) try {
  streams::zlib_decompressor filter(gzipWindowBits, pieceBytes);
  std::string text;
  std::size_t read = 0;
  SinkDevice device{[&](std::string_view piece) { appendUnpacked(text, piece, read, name); }};
  // A stream may be followed by another, or by zeros up to the end of a block.
  while (bytes.find_first_not_of('\0', read) != std::string_view::npos) {
    for (std::streamsize taken = pieceBytes; taken == pieceBytes; read += taken) {
      const std::string_view piece = bytes.substr(read, pieceBytes);
      // NOLINTNEXTLINE(bugprone-suspicious-stringview-data-usage): it is given the size
      taken = filter.write(device, piece.data(), std::ssize(piece));
    }
    filter.close(device, std::ios::out);
  }
  return text;
} catch (const std::ios::failure&) {
  throw Error(name, damagedData);
}

/// Boost's filter cannot be given a memory limit, and a header of a few bytes may ask for 4 GiB.
std::string unpackXz(std::string_view bytes, const std::string& name) {
  lzma_stream stream = LZMA_STREAM_INIT;
  const std::unique_ptr<lzma_stream, decltype(&lzma_end)> ender(&stream, lzma_end);
  lzma_ret state = lzma_stream_decoder(&stream, maxXzMemoryBytes, LZMA_CONCATENATED);
  stream.next_in = reinterpret_cast<const std::uint8_t*>(bytes.data());
  stream.avail_in = bytes.size();
  std::string text;
  std::string piece(pieceBytes, '\0');
  while (state == LZMA_OK) {
    stream.next_out = reinterpret_cast<std::uint8_t*>(piece.data());
    stream.avail_out = piece.size();
    state = lzma_code(&stream, LZMA_FINISH);
    appendUnpacked(text, {piece.data(), piece.size() - stream.avail_out}, stream.total_in, name);
  }
  if (state == LZMA_MEM_ERROR) throw std::bad_alloc();
  if (state == LZMA_MEMLIMIT_ERROR) {
    throw Error(name, fmt::format("needs {} MiB to unpack, which is over the limit of {} MiB; pack it with a "
                                  "smaller dictionary",
                                  lzma_memusage(&stream) >> 20, maxXzMemoryBytes >> 20));
  }
  if (state != LZMA_STREAM_END) throw Error(name, damagedData);
  return text;
}

template <class Filter>
Compressor packWith(Filter filter, const ByteSink& sink) {
  return [filter, device = SinkDevice{sink}](std::string_view bytes, bool last) mutable {
    // NOLINTNEXTLINE(bugprone-suspicious-stringview-data-usage): it is given the size
    filter.write(device, bytes.data(), std::ssize(bytes));
    if (last) filter.close(device, std::ios::out);
  };
}

}  // namespace

std::string decompress(std::string bytes, const std::string& name) {
  if (bytes.starts_with("\x1f\x8b")) return unpackGzip(bytes, name);
  if (bytes.starts_with("\3757zXZ")) return unpackXz(bytes, name);
  return bytes;
}

Compressor compressorFor(const std::filesystem::path& path, const ByteSink& sink) {
  const std::string extension = lowercase(path.extension().string());
  const streams::zlib_params quickGzip(3, streams::zlib::deflated, gzipWindowBits);
  if (extension == ".gz") return packWith(streams::zlib_compressor(quickGzip, pieceBytes), sink);
  if (extension == ".xz")
    return packWith(streams::lzma_compressor(streams::lzma::best_speed, pieceBytes), sink);
  return [sink](std::string_view bytes, bool /*last*/) { sink(bytes); };
}

}  // namespace tollway::io
