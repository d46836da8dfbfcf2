#pragma once

#include <memory>
#include <string>
#include <thread>

#include "tools/view/session.hpp"

namespace httplib {
class Server;
}

namespace tollway::view {

/// Serves the page and a session on the loopback address, to that page alone. It reads no file.
class ViewServer {
 public:
  /// Port 0 is any free one. Throws `Error` if the port cannot be had. The session must outlive this.
  ViewServer(ViewSession& session, int port);
  ViewServer(const ViewServer&) = delete;
  ViewServer& operator=(const ViewServer&) = delete;
  ~ViewServer();

  std::string address() const;

 private:
  ViewSession& session_;
  std::unique_ptr<httplib::Server> http_;
  int port_ = -1;
  std::thread thread_;
};

}  // namespace tollway::view
