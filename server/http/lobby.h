// Keeps track of the HTTP connections, so that those that only wait cannot crowd out the rest.
// Thread-safe.
//
// A connection is busy while the gateway has its call, and then the gateway's limits hold. At all
// other times it waits: for a request to arrive, or for its peer to read a reply.
#pragma once

#include <chrono>
#include <condition_variable>
#include <cstddef>
#include <list>
#include <mutex>

namespace hubline {

class Lobby {
 public:
  // One connection's entry, which starts out waiting. For one thread at a time.
  class Seat {
   public:
    // Owns `socket`. If too many wait, this cuts off the one that has waited longest.
    Seat(Lobby& lobby, int socket);
    ~Seat();

    Seat(const Seat&) = delete;
    Seat& operator=(const Seat&) = delete;

    int socket() const { return socket_; }
    void BecomeBusy();
    void Wait();

   private:
    friend class Lobby;

    void MoveTo(std::list<Seat*>& list);

    Lobby& lobby_;
    const int socket_;
    std::list<Seat*>* list_;
    std::list<Seat*>::iterator entry_;
  };

  explicit Lobby(size_t most_waiting) : most_waiting_(most_waiting) {}

  // Lets no connection read another request, and cuts off those left after the drain time. Returns
  // once all seats have gone.
  void Close(std::chrono::seconds drain_time);

 private:
  void MakeRoom();

  const size_t most_waiting_;
  std::mutex mutex_;
  std::condition_variable seat_gone_;
  std::list<Seat*> waiting_;  // The longest first.
  std::list<Seat*> others_;   // Busy, or cut off.
  bool is_closed_ = false;
};

}  // namespace hubline
