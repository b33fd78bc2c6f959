#include "server/http/lobby.h"

#include <sys/socket.h>
#include <unistd.h>

namespace hubline {

Lobby::Seat::Seat(Lobby& lobby, int socket)
    : lobby_(lobby), socket_(socket), list_(&lobby.waiting_) {
  const std::scoped_lock lock(lobby_.mutex_);
  entry_ = list_->insert(list_->end(), this);
  lobby_.MakeRoom();
}

// The socket is closed under the lock, so nobody shuts down another that gets its number.
Lobby::Seat::~Seat() {
  const std::scoped_lock lock(lobby_.mutex_);
  list_->erase(entry_);
  close(socket_);
  lobby_.seat_gone_.notify_all();
}

void Lobby::Seat::BecomeBusy() {
  const std::scoped_lock lock(lobby_.mutex_);
  MoveTo(lobby_.others_);
}

void Lobby::Seat::Wait() {
  const std::scoped_lock lock(lobby_.mutex_);
  MoveTo(lobby_.waiting_);
  if (lobby_.is_closed_) shutdown(socket_, SHUT_RD);
  lobby_.MakeRoom();
}

void Lobby::Seat::MoveTo(std::list<Seat*>& list) {
  list.splice(list.end(), *list_, entry_);
  list_ = &list;
}

void Lobby::MakeRoom() {
  if (waiting_.size() <= most_waiting_) return;
  shutdown(waiting_.front()->socket_, SHUT_RDWR);
  waiting_.front()->MoveTo(others_);
}

void Lobby::Close(std::chrono::seconds drain_time) {
  std::unique_lock lock(mutex_);
  is_closed_ = true;
  for (const Seat* seat : waiting_) shutdown(seat->socket_, SHUT_RD);
  const auto is_empty = [this] { return waiting_.empty() && others_.empty(); };
  seat_gone_.wait_for(lock, drain_time, is_empty);
  for (const std::list<Seat*>* list : {&waiting_, &others_}) {
    for (const Seat* seat : *list) shutdown(seat->socket_, SHUT_RDWR);
  }
  seat_gone_.wait(lock, is_empty);
}

}  // namespace hubline
