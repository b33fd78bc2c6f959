// Accepts connections on a thread of its own. gRPC's own listener stops for good once the process
// has run out of files, and would let idle connections take those that the delay log needs.
#pragma once

#include <functional>
#include <stop_token>
#include <thread>
#include <vector>

namespace hubline {

class Acceptor {
 public:
  // Owns the listening `sockets`. `take` owns each connection, which never blocks. One that would
  // be open file number `file_limit` or above is closed at once.
  Acceptor(std::vector<int> sockets, int file_limit, std::function<void(int)> take);
  ~Acceptor();

 private:
  void Run(const std::stop_token& stop);
  void AcceptFrom(int socket);

  const std::vector<int> sockets_;
  const int file_limit_;
  const std::function<void(int)> take_;
  bool full_ = false;
  std::jthread thread_;
};

}  // namespace hubline
