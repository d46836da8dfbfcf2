#include "tools/view/backends/http.hpp"

#include <httplib.h>

#include <memory>
#include <thread>

namespace tollway::view {
namespace {

constexpr std::size_t largestRequest = std::size_t{4} << 20;
/// An idle connection holds a thread, and delays the exit, for this many seconds.
constexpr int idleSeconds = 1;
constexpr int serverThreads = 12;

HttpRequest plainRequest(const httplib::Request& request) {
  return {request.method, request.path, request.body,
          [&request](const char* name) { return request.get_header_value(name); },
          [&request](const char* name) { return request.get_param_value(name); }};
}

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

class LibraryListener final : public HttpListener {
 public:
  LibraryListener(int port, const Handlers& handlers) {
    configure();
    http_.set_pre_routing_handler([handlers](const httplib::Request& request, httplib::Response& response) {
      if (handlers.admits(plainRequest(request))) return httplib::Server::HandlerResponse::Unhandled;
      send(handlers.refusal, response);
      return httplib::Server::HandlerResponse::Handled;
    });
    const auto answer = [handlers](const httplib::Request& request, httplib::Response& response) {
      send(handlers.answer(plainRequest(request)), response);
    };
    http_.Get(".{1,64}", answer).Post(".{1,64}", answer);
    port_ = port == 0 ? http_.bind_to_any_port(loopback) : http_.bind_to_port(loopback, port) ? port : -1;
    if (port_ < 0) return;
    thread_ = std::thread([this] { http_.listen_after_bind(); });
    // Until then, a request to stop would be lost.
    while (!http_.is_running()) std::this_thread::sleep_for(std::chrono::milliseconds(1));
  }
  ~LibraryListener() override {
    http_.stop();
    if (thread_.joinable()) thread_.join();
  }

  int port() const override { return port_; }

 private:
  void configure() {
    http_.new_task_queue = [] { return new httplib::ThreadPool(serverThreads); };
    http_.set_tcp_nodelay(true);
    http_.set_keep_alive_timeout(idleSeconds);
    // A refused request's body is left unread, and must not be taken for the next request.
    http_.set_keep_alive_max_count(1);
    http_.set_payload_max_length(largestRequest);
    // The library's own choice would let two servers share a port.
    http_.set_socket_options([](int socket) {
      const int yes = 1;
      setsockopt(socket, SOL_SOCKET, SO_REUSEADDR, &yes, sizeof yes);
    });
    http_.set_default_headers({{"Content-Security-Policy",
                                "default-src 'self'; img-src data:; base-uri 'none'; frame-ancestors 'none'"},
                               {"Cross-Origin-Resource-Policy", "same-origin"},
                               {"X-Content-Type-Options", "nosniff"},
                               {"Cache-Control", "no-store"}});
  }

  httplib::Server http_;
  int port_ = -1;
  std::thread thread_;
};

}  // namespace
}  // namespace tollway::view

tollway::view::HttpListener* tollwayListen(int port, const tollway::view::HttpListener::Handlers& handlers) {
  auto listener = std::make_unique<tollway::view::LibraryListener>(port, handlers);
  return listener->port() < 0 ? nullptr : listener.release();
}
