#include "tools/view/server.hpp"

#include <fmt/core.h>
#include <httplib.h>

#include "engine/base/error.hpp"
#include "io/report/assets.hpp"
#include "io/text/json.hpp"
#include "tools/view/assets.hpp"

namespace tollway::view {
namespace {

constexpr const char* loopback = "127.0.0.1";
constexpr const char* savePath = "/api/save";
constexpr const char* lockPath = "/api/lock";
constexpr const char* routePath = "/api/route";
constexpr std::size_t maxRequestBytes = std::size_t{4} << 20;
/// An idle connection holds a thread, and delays the exit, for this many seconds.
constexpr int idleSeconds = 1;
constexpr int serverThreads = 12;

enum HttpStatus {
  served = 200,
  superseded = 204,
  badRequest = 400,
  forbidden = 403,
  notFound = 404,
  outOfDate = 409,
  tooLarge = 413
};

struct HttpResponse {
  int status = served;
  const char* type = "application/json";
  std::string body;
};

/// Through a provider, because the library would otherwise compress it, which takes longer than loopback
/// does.
void send(HttpResponse answer, httplib::Response& response) {
  response.status = answer.status;
  if (answer.body.empty()) return;
  const auto body = std::make_shared<const std::string>(std::move(answer.body));
  response.set_content_provider(
      body->size(), answer.type, [body](std::size_t offset, std::size_t length, httplib::DataSink& sink) {
        return offset < body->size() &&
               sink.write(body->data() + offset, std::min(length, body->size() - offset));
      });
}

HttpResponse refusal(HttpStatus status, const std::string& reason) {
  return {.status = status, .body = io::JsonText::object({{"error", reason}}).str()};
}

/// Another site's page can send requests here, or have its own name resolve to this address. The browser
/// tells us of both. The port is left free, so that one forwarded over SSH works.
bool comesFromOurPage(const httplib::Request& request) {
  const std::string host = request.get_header_value("Host");
  const std::string name = host.substr(0, host.find(':'));
  if (name != loopback && name != "localhost") return false;
  const std::string origin = request.get_header_value("Origin");
  if (!origin.empty() && origin != "http://" + host) return false;
  const std::string site = request.get_header_value("Sec-Fetch-Site");
  const bool opensThePage = request.path == "/" && request.get_header_value("Sec-Fetch-Mode") == "navigate";
  if (!site.empty() && site != "same-origin" && site != "none" && !opensThePage) return false;
  // No form can send this type.
  return request.method != "POST" || request.get_header_value("Content-Type").starts_with("application/json");
}

RerouteRequest readChange(const io::JsonValue& request) {
  request.allowKeys({"settings", "page", "serial"});
  RerouteRequest change;
  if (const auto settings = request.find("settings"))
    for (const auto& [key, value] : settings->members())
      change.settings[key] = value.isText() ? value.text() : value.dump();
  if (const auto page = request.find("page")) change.page = page->text();
  if (const auto serial = request.find("serial")) change.serial = serial->integer(0, INT32_MAX);
  return change;
}

HttpResponse act(ViewSession& session, const std::string& path, const io::JsonValue& request) {
  if (path == savePath) return {.body = session.save(request["result"].text())};
  if (path == lockPath)
    session.lock(request["result"].text(), request["net"].text(), request["locked"].flag());
  else if (!session.reroute(readChange(request)))
    return {.status = superseded};
  return {.body = "{}"};
}

HttpResponse asset(const char* type, std::string_view first, std::string_view second = {}) {
  return {served, type, std::string(first).append(second)};
}

/// The library's own limit goes by Content-Length alone. This one counts what arrives, so it holds for a body
/// that is sent in chunks, compressed, or with no length.
HttpResponse answerPost(ViewSession& session, const httplib::Request& request,
                        const httplib::ContentReader& readBody) {
  std::string body;
  bool fits =
      std::strtoull(request.get_header_value("Content-Length").c_str(), nullptr, 10) <= maxRequestBytes;
  const bool whole = readBody([&](const char* bytes, std::size_t count) {
    fits = fits && body.size() + count <= maxRequestBytes;
    if (fits) body.append(bytes, count);
    return fits;
  });
  if (!fits) return refusal(tooLarge, "a request may hold " + std::to_string(maxRequestBytes >> 20) + " MiB");
  if (!whole) return refusal(badRequest, "the request is cut off or damaged");
  const io::Source source{"request", std::move(body)};
  return act(session, request.path, io::JsonFile(source).root());
}

HttpResponse answerGet(ViewSession& session, const httplib::Request& request) {
  const char* const script = "text/javascript; charset=utf-8";
  const std::string& path = request.path;
  if (path == "/") return asset("text/html; charset=utf-8", assets::page());
  if (path == "/view.css") return asset("text/css; charset=utf-8", report::assets::style(), assets::style());
  if (path == "/view.js") return asset(script, report::assets::drawingScript(), assets::script());
  if (path == "/three.js") return asset(script, assets::three());
  if (path == "/api/state")
    return {.body = session.state(request.get_param_value("known"), request.get_param_value("net"))};
  return refusal(notFound, "there is no such page");
}

/// The library would read the body of any other request to its end, only to refuse it.
bool hasHandler(const httplib::Request& request) {
  if (request.method == "POST")
    return request.path == savePath || request.path == lockPath || request.path == routePath;
  return request.method == "GET" || request.method == "HEAD";
}

template <class Answer>
void sendOrRefuse(Answer answer, httplib::Response& response) {
  try {
    send(answer(), response);
  } catch (const OutOfDate& error) {
    send(refusal(outOfDate, error.what()), response);
  } catch (const std::exception& error) {
    send(refusal(badRequest, error.what()), response);
  }
}

void configure(httplib::Server& http) {
  http.new_task_queue = [] { return new httplib::ThreadPool(serverThreads); };
  http.set_tcp_nodelay(true);
  http.set_keep_alive_timeout(idleSeconds);
  // A refused request's body is left unread, and must not be taken for the next request.
  http.set_keep_alive_max_count(1);
  http.set_payload_max_length(maxRequestBytes);
  // The library's own choice would let two servers share a port.
  http.set_socket_options([](auto socket) {
#ifdef _WIN32
    constexpr int option = SO_EXCLUSIVEADDRUSE;
#else
    constexpr int option = SO_REUSEADDR;
#endif
    const int yes = 1;
    setsockopt(socket, SOL_SOCKET, option, reinterpret_cast<const char*>(&yes), sizeof yes);
  });
  http.set_default_headers({{"Content-Security-Policy",
                             "default-src 'self'; img-src data:; base-uri 'none'; frame-ancestors 'none'"},
                            {"Cross-Origin-Resource-Policy", "same-origin"},
                            {"X-Content-Type-Options", "nosniff"},
                            {"Cache-Control", "no-store"}});
  http.set_pre_routing_handler([](const httplib::Request& request, httplib::Response& response) {
    if (!comesFromOurPage(request))
      send(refusal(forbidden, "only Tollway's own page, opened at its loopback address, is served"),
           response);
    else if (!hasHandler(request))
      send(refusal(notFound, "there is no such request"), response);
    else
      return httplib::Server::HandlerResponse::Unhandled;
    return httplib::Server::HandlerResponse::Handled;
  });
}

}  // namespace

ViewServer::ViewServer(ViewSession& session, int port)
    : session_(session), http_(std::make_unique<httplib::Server>()) {
  configure(*http_);
  http_->Get(
      ".{1,64}",
      [&session](const httplib::Request& request, httplib::Response& response) {
        sendOrRefuse([&] { return answerGet(session, request); }, response);
      });
  http_->Post(".{1,64}", [&session](const httplib::Request& request, httplib::Response& response,
                                    const httplib::ContentReader& readBody) {
    sendOrRefuse([&] { return answerPost(session, request, readBody); }, response);
  });
  port_ = port == 0 ? http_->bind_to_any_port(loopback) : http_->bind_to_port(loopback, port) ? port : -1;
  if (port_ < 0) {
    throw Error("cannot listen on port " + std::to_string(port) +
                ": it is in use or not allowed; choose another with --port");
  }
  thread_ = std::thread([this] { http_->listen_after_bind(); });
  // Until then, a request to stop would be lost.
  while (!http_->is_running()) std::this_thread::sleep_for(std::chrono::milliseconds(1));
}

ViewServer::~ViewServer() {
  session_.close();
  http_->stop();
  thread_.join();
}

std::string ViewServer::address() const { return fmt::format("http://{}:{}/", loopback, port_); }

}  // namespace tollway::view
