#include "server/service/turns.h"

#include <algorithm>
#include <thread>

namespace hubline {
namespace {

// Thousands may wait, so they look for their callers less often than other calls do.
constexpr std::chrono::milliseconds kWaitersCheckPeriod(200);

}  // namespace

absl::Status Turns::Take(size_t line, CallerCheck caller) {
  std::unique_lock lock(mutex_);
  if (free_ > 0) {
    --free_;
    return absl::OkStatus();
  }
  Waiter self;
  LineNamed(line)->waiters.push_back(&self);
  while (!self.wake.wait_for(lock, kWaitersCheckPeriod, [&] { return self.has_turn; })) {
    lock.unlock();
    absl::Status wanted = caller();
    lock.lock();
    if (wanted.ok() || self.has_turn) continue;
    const auto own = LineNamed(line);
    own->waiters.remove(&self);
    if (own->waiters.empty()) lines_.erase(own);
    return wanted;
  }
  return absl::OkStatus();
}

void Turns::GiveBack() {
  const std::lock_guard lock(mutex_);
  if (lines_.empty()) {
    ++free_;
    return;
  }
  const auto now = std::chrono::steady_clock::now();
  if (now - lines_.front().served_since.value_or(now) >= kTurnLength) {
    lines_.front().served_since.reset();
    lines_.splice(lines_.end(), lines_, lines_.begin());
  }
  Line& line = lines_.front();
  line.served_since = line.served_since.value_or(now);
  line.waiters.front()->has_turn = true;
  line.waiters.front()->wake.notify_one();
  line.waiters.pop_front();
  if (line.waiters.empty()) lines_.pop_front();
}

int Turns::waiting() const {
  const std::lock_guard lock(mutex_);
  size_t count = 0;
  for (const Line& line : lines_) count += line.waiters.size();
  return static_cast<int>(count);
}

std::list<Turns::Line>::iterator Turns::LineNamed(size_t name) {
  const auto found = std::ranges::find(lines_, name, &Line::name);
  return found != lines_.end() ? found : lines_.insert(lines_.end(), {name});
}

int TurnsForThisMachine() {
  return std::max(1, static_cast<int>(std::thread::hardware_concurrency()) / 2);
}

}  // namespace hubline
