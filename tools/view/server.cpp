#include "tools/view/server.hpp"

#include <nlohmann/json.hpp>

#include "engine/base/back_end.hpp"
#include "engine/base/error.hpp"
#include "io/report/assets.hpp"
#include "io/report/markup.hpp"
#include "io/text/json.hpp"
#include "tools/view/assets.hpp"

namespace tollway::view {
namespace {

enum HttpStatus { served = 200, superseded = 204, badRequest = 400, forbidden = 403, notFound = 404 };

HttpResponse refusal(HttpStatus status, const std::string& reason) {
  return {.status = status, .body = R"({"error":)" + report::quoteForScript(reason) + "}"};
}

/// Another site's page can send requests here, or have its own name resolve to this address. The browser
/// tells us of both. The port is left free, so that one forwarded over SSH works.
bool comesFromOurPage(const HttpRequest& request) {
  const std::string host = request.header("Host");
  const std::string name = host.substr(0, host.find(':'));
  if (name != HttpListener::loopback && name != "localhost") return false;
  const std::string origin = request.header("Origin");
  if (!origin.empty() && origin != "http://" + host) return false;
  const std::string site = request.header("Sec-Fetch-Site");
  const bool opensThePage = request.path == "/" && request.header("Sec-Fetch-Mode") == "navigate";
  if (!site.empty() && site != "same-origin" && site != "none" && !opensThePage) return false;
  // No form can send this type.
  return request.method != "POST" || request.header("Content-Type").starts_with("application/json");
}

Change readChange(const HttpRequest& request) {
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

HttpResponse asset(const char* type, std::string_view first, std::string_view second = {}) {
  return {served, type, std::string(first).append(second)};
}

HttpResponse answer(Session& session, const HttpRequest& request) {
  const char* const script = "text/javascript; charset=utf-8";
  const std::string& path = request.path;
  if (request.method == "POST") {
    if (path == "/api/save") return {.body = session.save(readChange(request).locked)};
    if (path != "/api/route") return refusal(notFound, "there is no such request");
    const std::optional<std::string> state = session.reroute(readChange(request));
    return {.status = state ? served : superseded, .body = state.value_or("")};
  }
  if (path == "/") return asset("text/html; charset=utf-8", assets::page());
  if (path == "/view.css") return asset("text/css; charset=utf-8", report::assets::style(), assets::style());
  if (path == "/view.js") return asset(script, report::assets::drawingScript(), assets::script());
  if (path == "/three.js") return asset(script, assets::three());
  if (path == "/api/state") return {.body = session.state(request.parameter("net"))};
  if (path == "/api/progress") return {.body = session.progress()};
  return refusal(notFound, "there is no such page");
}

}  // namespace

Server::Server(Session& session, int port) : session_(session) {
  const auto listen = reinterpret_cast<decltype(&tollwayListen)>(backEndEntry("http", "tollwayListen"));
  if (listen == nullptr)
    throw Error(
        "the viewer needs libtollway_http.so, beside the program or in ../lib/tollway, and cpp-httplib");
  const auto answerOrRefuse = [&session](const HttpRequest& request) {
    try {
      return answer(session, request);
    } catch (const std::exception& error) {
      return refusal(badRequest, error.what());
    }
  };
  listener_.reset(
      listen(port, {comesFromOurPage,
                    refusal(forbidden, "only Tollway's own page, opened at its loopback address, is served"),
                    answerOrRefuse}));
  if (!listener_) {
    throw Error("cannot listen on port " + std::to_string(port) +
                ": it is in use or not allowed; choose another with --port");
  }
}

Server::~Server() { session_.close(); }

std::string Server::address() const {
  return std::string("http://") + HttpListener::loopback + ":" + std::to_string(listener_->port()) + "/";
}

}  // namespace tollway::view
