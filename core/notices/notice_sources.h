// The notices of all realtime sources: their alerts and their vehicles.
//
// For one thread at a time. It reads no clock, so the same calls always give the same results.
#pragma once

#include <map>
#include <memory>
#include <string>
#include <utility>
#include <vector>

#include "absl/status/statusor.h"
#include "core/notices/alert_index.h"
#include "core/notices/shelf.h"
#include "core/notices/vehicle_index.h"

namespace hubline {

// What readers see. Any number of threads may share one.
struct Notices {
  std::shared_ptr<const AlertIndex> alerts = std::make_shared<AlertIndex>();
  std::shared_ptr<const VehicleIndex> vehicles = std::make_shared<VehicleIndex>();
  std::vector<std::pair<ShelfStatus, NoticeCounts>> shelves;
  bool alerts_close = true;
};

// Whether a message has any alert or vehicle, or deletes one by name.
bool HoldsNotices(const FeedMessage& message);

class NoticeSources {
 public:
  // With `alerts_close` false, all alerts only warn. `sources` must outlive this.
  NoticeSources(std::shared_ptr<const Schedule> schedule, LiveSources& sources, bool alerts_close);

  // Takes a whole message, and hands its trip updates and detours to `sources`. Fails as Admit
  // does.
  absl::StatusOr<MessageOutcome> Push(const Delivery& delivery, FeedMessage message);

  // See Shelf::Lapse.
  void LapseAlerts(const std::string& source);

  // All closures, if alerts have come or gone since the last call. Otherwise null.
  std::shared_ptr<const Closures> TakeClosures();

  const std::shared_ptr<const Notices>& notices() const { return notices_; }

  // Restore takes the place of all notices. Restore the sources first.
  std::vector<SavedShelf> Save() const;
  void Restore(const std::vector<SavedShelf>& saved);

 private:
  using ShelfName = std::pair<std::string, NoticeKind>;

  // Nothing if the message changed nothing.
  std::optional<NoticeCounts> Take(NoticeKind kind, const Delivery& delivery,
                                   const FeedMessage& message);
  bool MayDeleteAlerts(const Delivery& delivery, const FeedMessage& message) const;
  bool MakeRoom(NoticeKind kind, Time now);
  void Publish(NoticeKind kind);

  std::shared_ptr<const Schedule> schedule_;
  LiveSources& sources_;
  std::map<ShelfName, Shelf> shelves_;
  std::shared_ptr<const Notices> notices_;
  bool closures_taken_ = true;
};

}  // namespace hubline
