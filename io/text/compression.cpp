#include "io/text/compression.hpp"

#define ZLIB_CONST
#include <fmt/core.h>
#include <lzma.h>
#include <zlib.h>

#include <algorithm>
#include <new>
#include <vector>

#include "engine/base/error.hpp"
#include "engine/base/limits.hpp"
#include "engine/base/words.hpp"

namespace tollway::io {
namespace {

using namespace std::string_view_literals;

constexpr std::string_view gzipMagic = "\x1f\x8b";
constexpr std::string_view xzMagic =
    "\xfd"
    "7zXZ\0"sv;
constexpr std::size_t pieceBytes = 1 << 18;
constexpr int gzipWindow = 16 + MAX_WBITS;
constexpr std::uint64_t xzMemoryBytes = 256 << 20;
/// Real designs shrink about tenfold. Output past this many times the input read so far is no design, and
/// refusing it there is what keeps the refusal quick and small.
constexpr std::size_t mostExpansion = 200;
constexpr std::size_t freeExpansionBytes = 64 << 20;

enum class Flow { More, End, Damaged };

class GzipStream {
 public:
  explicit GzipStream(bool packing) : packing_(packing) {
    const int code = packing ? deflateInit2(&stream, 3, Z_DEFLATED, gzipWindow, 8, Z_DEFAULT_STRATEGY)
                             : inflateInit2(&stream, gzipWindow);
    if (code != Z_OK) throw std::bad_alloc();
  }
  GzipStream(const GzipStream&) = delete;
  GzipStream& operator=(const GzipStream&) = delete;
  ~GzipStream() { packing_ ? deflateEnd(&stream) : inflateEnd(&stream); }

  Flow advance(bool last) {
    const int code = packing_ ? deflate(&stream, last ? Z_FINISH : Z_NO_FLUSH) : inflate(&stream, Z_NO_FLUSH);
    if (code == Z_STREAM_END && !packing_ && stream.avail_in > 0) {  // gzip files may be concatenated
      return inflateReset(&stream) == Z_OK ? Flow::More : Flow::Damaged;
    }
    return code == Z_STREAM_END ? Flow::End : code == Z_OK ? Flow::More : Flow::Damaged;
  }

  z_stream stream{};

 private:
  bool packing_;
};

class XzStream {
 public:
  explicit XzStream(bool packing) {
    const lzma_ret code = packing ? lzma_easy_encoder(&stream, 1, LZMA_CHECK_CRC64)
                                  : lzma_stream_decoder(&stream, xzMemoryBytes, LZMA_CONCATENATED);
    if (code != LZMA_OK) throw std::bad_alloc();
  }
  XzStream(const XzStream&) = delete;
  XzStream& operator=(const XzStream&) = delete;
  ~XzStream() { lzma_end(&stream); }

  Flow advance(bool last) {
    const lzma_ret code = lzma_code(&stream, last ? LZMA_FINISH : LZMA_RUN);
    return code == LZMA_STREAM_END ? Flow::End : code == LZMA_OK ? Flow::More : Flow::Damaged;
  }

  lzma_stream stream = LZMA_STREAM_INIT;
};

/// Feeds all of `bytes` through the stream. Returns false if it reports damage.
template <class Stream>
bool pump(Stream& coder, std::string_view bytes, bool last, const Compressor::Sink& sink) {
  std::vector<unsigned char> piece(pieceBytes);
  coder.stream.next_in = reinterpret_cast<const unsigned char*>(bytes.data());
  coder.stream.avail_in = bytes.size();
  Flow flow = Flow::More;
  while (flow == Flow::More && (last || coder.stream.avail_in > 0)) {
    coder.stream.next_out = piece.data();
    coder.stream.avail_out = piece.size();
    flow = coder.advance(last);
    sink({reinterpret_cast<const char*>(piece.data()), piece.size() - coder.stream.avail_out});
  }
  return flow != Flow::Damaged;
}

template <class Stream>
std::string unpack(std::string_view bytes, const std::string& name) {
  Stream coder(false);
  std::string text;
  const bool whole = pump(coder, bytes, true, [&](std::string_view piece) {
    const std::size_t size = text.size() + piece.size();
    if (size > limits::fileBytes) {
      throw Error(name, fmt::format("unpacks to more than the limit of {} MiB", limits::fileBytes >> 20));
    }
    if (size > std::max(freeExpansionBytes, (bytes.size() - coder.stream.avail_in) * mostExpansion)) {
      throw Error(name, fmt::format("unpacks to more than the limit of {} times its size", mostExpansion));
    }
    text += piece;
  });
  if (!whole) throw Error(name, "the compressed data is cut off or damaged");
  return text;
}

template <class Stream>
class StreamCompressor final : public Compressor {
 public:
  void pack(std::string_view bytes, bool last, const Sink& sink) override {
    if (!pump(coder_, bytes, last, sink)) throw Error("compression failed");
  }

 private:
  Stream coder_{true};
};

}  // namespace

std::string decompress(std::string bytes, const std::string& name) {
  if (bytes.starts_with(gzipMagic)) return unpack<GzipStream>(bytes, name);
  if (bytes.starts_with(xzMagic)) return unpack<XzStream>(bytes, name);
  return bytes;
}

std::unique_ptr<Compressor> Compressor::forPath(const std::filesystem::path& path) {
  const std::string extension = lowercase(path.extension().string());
  if (extension == ".gz") return std::make_unique<StreamCompressor<GzipStream>>();
  if (extension == ".xz") return std::make_unique<StreamCompressor<XzStream>>();
  return nullptr;
}

}  // namespace tollway::io
