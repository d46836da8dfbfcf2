#pragma once

#include <functional>
#include <string>

namespace tollway::view {

struct HttpRequest {
  std::string method;
  std::string path;
  std::string body;
  /// These give empty text for what the request lacks.
  std::function<std::string(const char* name)> header;
  std::function<std::string(const char* name)> parameter;
};

struct HttpResponse {
  int status = 200;
  const char* type = "application/json";
  std::string body;
};

/// Listens on the loopback address until it is destroyed. It is a back end, because cpp-httplib brings TLS
/// and compression libraries that would slow the start of every command.
class HttpListener {
 public:
  struct Handlers {
    /// Asked before the body is read. A request that it does not admit gets `refusal`.
    std::function<bool(const HttpRequest&)> admits;
    HttpResponse refusal;
    std::function<HttpResponse(const HttpRequest&)> answer;
  };

  static constexpr const char* loopback = "127.0.0.1";

  virtual ~HttpListener() = default;
  virtual int port() const = 0;
};

}  // namespace tollway::view

/// Port 0 is any free one. Returns null if the port cannot be had.
extern "C" [[gnu::visibility("default")]] tollway::view::HttpListener* tollwayListen(
    int port, const tollway::view::HttpListener::Handlers& handlers);
