// The alerts, or the vehicles, that one source has in force.
#pragma once

#include <cstdint>
#include <map>
#include <memory>
#include <optional>
#include <string>

#include "core/notices/held_alert.h"
#include "core/notices/held_vehicle.h"
#include "core/realtime/source_status.h"

namespace hubline {

enum class NoticeKind : uint8_t { kAlerts, kVehicles };

inline constexpr int64_t kMostNoticesOnAShelf = 100'000;
inline constexpr int64_t kMostAlertBytes = 64'000'000;  // Of one source.

struct ShelfStatus {
  std::string source;
  NoticeKind kind = NoticeKind::kAlerts;
  std::string feed;

  // Of the last message that spoke of this kind.
  Time timestamp = 0;
  Time received_at = 0;
  bool polled = false;

  Time replaced_at =
      0;                // The timestamp of the last full dataset. Whatever is older is out of date.
  bool lapsed = false;  // See Shelf::Lapse.

  friend bool operator==(const ShelfStatus&, const ShelfStatus&) = default;
};

// Each entity has its receipt, and one that is deleted keeps an older one from coming back.
struct SavedShelf {
  ShelfStatus status;
  FeedMessage notices;

  friend bool operator==(const SavedShelf&, const SavedShelf&) = default;
};

bool IsBareDeletion(const FeedEntity& entity);  // One that has nothing but its id.

// Whether a message speaks of this kind. A polled document is all that its source says, and so is a
// header alone.
bool SpeaksOf(NoticeKind kind, const FeedMessage& message, Channel channel);

class Shelf {
 public:
  // One that has neither stands for a deletion.
  struct Entry {
    Receipt receipt;
    std::shared_ptr<const HeldAlert> alert;
    std::shared_ptr<const HeldVehicle> vehicle;
  };

  explicit Shelf(ShelfStatus status) : status_(std::move(status)) {}

  const ShelfStatus& status() const { return status_; }
  const std::map<std::string, Entry>& entries() const { return entries_; }  // By entity id.
  NoticeCounts Count() const;

  // Takes the entities of its kind. Nothing if newer messages have overtaken this one.
  std::optional<NoticeCounts> Take(const FeedScope& scope, const LiveSources& sources,
                                   const Delivery& delivery, const FeedMessage& message);

  // Drops the alerts that have no end, for a source that can no longer withdraw them.
  void Lapse();

  SavedShelf Save() const;
  void Restore(const FeedScope& scope, const LiveSources& sources, const FeedMessage& saved);

 private:
  bool Holds(const FeedEntity& entity) const;
  void MakeWay(const Receipt& receipt, std::optional<Time> replaced_before);

  // Returns why it matches nothing, if so.
  std::string_view Put(const FeedScope& scope, const LiveSources& sources, const std::string& id,
                       const FeedEntity& entity, const Receipt& receipt);

  template <typename Predicate>
  void EraseIf(const Predicate& goes);

  ShelfStatus status_;
  std::map<std::string, Entry> entries_;
  int64_t alert_bytes_ = 0;
};

}  // namespace hubline
