#pragma once

#include <memory>
#include <string>

#include "tools/view/backends/http.hpp"
#include "tools/view/session.hpp"

namespace tollway::view {

/// Serves the page and a session on the loopback address, to that page alone. It reads no file.
class Server {
 public:
  /// Port 0 is any free one. Throws `Error` if the port cannot be had. The session must outlive this.
  Server(Session& session, int port);
  Server(const Server&) = delete;
  Server& operator=(const Server&) = delete;
  ~Server();

  std::string address() const;

 private:
  Session& session_;
  std::unique_ptr<HttpListener> listener_;
};

}  // namespace tollway::view
