#pragma once

#include <cstdint>
#include <optional>
#include <string_view>

#include "core/feed/feed.h"
#include "core/walk/stop_links.h"

namespace hubline {

// A digest of all that can show in an answer. Unlike absl::Hash it is the same in every process, so
// servers can compare versions. It tells schedules apart; it is no defence against forgery.
//
// Machines can differ in their time zone data, so it holds each zone's rules as well as its name,
// but only those for the dates with service, from `first` to `last`.
uint64_t Fingerprint(const Feed& feed, const ChangeOptions& options, Date first, Date last);

// Of one call of one run, by the feed's own names. The same on every machine.
uint64_t RunFingerprint(std::string_view trip_id, Date date, std::optional<Seconds> start_time,
                        uint32_t sequence);

}  // namespace hubline
