#include "tools/view/server.hpp"

#include <httplib.h>

#include <nlohmann/json.hpp>

#include "engine/base/error.hpp"
#include "io/report/assets.hpp"
#include "io/report/markup.hpp"
#include "io/text/json.hpp"
#include "tools/view/assets.hpp"

namespace tollway::view {
namespace {

using httplib::Request;
using httplib::Response;

constexpr const char* kLoopback = "127.0.0.1";
constexpr const char* kJsonType = "application/json";
constexpr std::size_t kLargestRequest = std::size_t{4} << 20;
/// An idle connection holds a thread, and delays the exit, for this many seconds.
constexpr int kIdleSeconds = 1;
constexpr int kServerThreads = 12;

enum HttpStatus { kSuperseded = 204, kBadRequest = 400, kForbidden = 403 };

/// Through a provider, because the library would otherwise compress it, which takes longer than loopback
/// does.
void sendBody(Response& response, std::string text, const char* type) {
  if (text.empty()) return response.set_content("", type);
  const auto body = std::make_shared<const std::string>(std::move(text));
  response.set_content_provider(
      body->size(), type, [body](std::size_t offset, std::size_t length, httplib::DataSink& sink) {
        return offset < body->size() &&
               sink.write(body->data() + offset, std::min(length, body->size() - offset));
      });
}

void refuse(Response& response, int status, const std::string& reason) {
  response.status = status;
  response.set_content(R"({"error":)" + report::quoteForScript(reason) + "}", kJsonType);
}

/// Another site's page can send requests here, or have its own name resolve to this address. The browser
/// tells us of both. The port is left free, so that one forwarded over SSH works.
bool comesFromOurPage(const Request& request) {
  const std::string host = request.get_header_value("Host");
  const std::string name = host.substr(0, host.find(':'));
  if (name != kLoopback && name != "localhost") return false;
  if (request.has_header("Origin") && request.get_header_value("Origin") != "http://" + host) return false;
  const std::string site = request.get_header_value("Sec-Fetch-Site");
  const bool opensThePage = request.path == "/" && request.get_header_value("Sec-Fetch-Mode") == "navigate";
  if (!site.empty() && site != "same-origin" && site != "none" && !opensThePage) return false;
  // No form can send this type.
  return request.method != "POST" || request.get_header_value("Content-Type").starts_with(kJsonType);
}

Change readChange(const Request& request) {
  const io::Source source{"request", request.body};
  const io::JsonFile file(source);
  const io::JsonValue root = file.root();
  root.allowKeys({"settings", "locked", "page", "serial"});
  Change change;
  if (const auto settings = root.find("settings")) {
    for (const auto& [key, value] : settings->members())
      change.settings[key] = value.isText() ? value.text() : value.raw().dump();
  }
  if (const auto locked = root.find("locked")) {
    for (const io::JsonValue& name : locked->items()) change.locked.push_back(name.text());
  }
  std::ranges::sort(change.locked);
  if (const auto page = root.find("page")) change.page = page->text();
  if (const auto serial = root.find("serial")) change.serial = serial->integer(0, INT32_MAX);
  return change;
}

/// `answer` gives JSON, or nothing for a request that a newer one has replaced.
httplib::Server::Handler answering(const std::function<std::optional<std::string>(const Request&)>& answer) {
  return [answer](const Request& request, Response& response) {
    try {
      std::optional<std::string> text = answer(request);
      if (text) return sendBody(response, std::move(*text), kJsonType);
      response.status = kSuperseded;
    } catch (const std::exception& error) {
      refuse(response, kBadRequest, error.what());
    }
  };
}

void addRoutes(httplib::Server& http, Session& session) {
  const auto asset = [&](const char* path, const char* type, std::string_view first,
                         std::string_view second = {}) {
    http.Get(path, [=](const Request&, Response& response) {
      sendBody(response, std::string(first).append(second), type);
    });
  };
  asset("/", "text/html; charset=utf-8", assets::page());
  asset(R"(/view\.css)", "text/css; charset=utf-8", report::assets::style(), assets::style());
  asset(R"(/view\.js)", "text/javascript; charset=utf-8", report::assets::drawingScript(), assets::script());
  asset(R"(/three\.js)", "text/javascript; charset=utf-8", assets::three());
  http.Get("/api/state",
           answering([&](const Request& request) { return session.state(request.get_param_value("net")); }));
  http.Get("/api/progress", answering([&](const Request&) { return session.progress(); }));
  http.Post("/api/route",
            answering([&](const Request& request) { return session.reroute(readChange(request)); }));
  http.Post("/api/save",
            answering([&](const Request& request) { return session.save(readChange(request).locked); }));
}

}  // namespace

Server::Server(Session& session, int port)
    : session_(session), http_(std::make_unique<httplib::Server>()), port_(port) {
  http_->new_task_queue = [] { return new httplib::ThreadPool(kServerThreads); };
  http_->set_tcp_nodelay(true);
  http_->set_keep_alive_timeout(kIdleSeconds);
  // A refused request's body is left unread, and must not be taken for the next request.
  http_->set_keep_alive_max_count(1);
  http_->set_payload_max_length(kLargestRequest);
  // The library's own choice would let two servers share a port.
  http_->set_socket_options([](int socket) {
    const int yes = 1;
    setsockopt(socket, SOL_SOCKET, SO_REUSEADDR, &yes, sizeof yes);
  });
  http_->set_default_headers({{"Content-Security-Policy",
                               "default-src 'self'; img-src data:; base-uri 'none'; frame-ancestors 'none'"},
                              {"Cross-Origin-Resource-Policy", "same-origin"},
                              {"X-Content-Type-Options", "nosniff"},
                              {"Cache-Control", "no-store"}});
  http_->set_pre_routing_handler([](const Request& request, Response& response) {
    if (comesFromOurPage(request)) return httplib::Server::HandlerResponse::Unhandled;
    refuse(response, kForbidden, "only Tollway's own page, opened at its loopback address, is served");
    return httplib::Server::HandlerResponse::Handled;
  });
  addRoutes(*http_, session);

  port_ = port == 0 ? http_->bind_to_any_port(kLoopback) : http_->bind_to_port(kLoopback, port) ? port : -1;
  if (port_ < 0) {
    throw Error("cannot listen on port " + std::to_string(port) +
                ": it is in use or not allowed; choose another with --port");
  }
  listener_ = std::thread([this] { http_->listen_after_bind(); });
  // Until then, a request to stop would be lost.
  while (!http_->is_running()) std::this_thread::sleep_for(std::chrono::milliseconds(1));
}

Server::~Server() {
  session_.close();
  http_->stop();
  listener_.join();
}

std::string Server::address() const {
  return std::string("http://") + kLoopback + ":" + std::to_string(port_) + "/";
}

}  // namespace tollway::view
