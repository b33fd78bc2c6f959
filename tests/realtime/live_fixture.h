// A dispatcher on a small feed, and trip updates in a line each.
#pragma once

#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "core/dispatch/dispatcher.h"
#include "tests/core/small_feed.h"

namespace hubline {

// T calls at A to E every 10 minutes from 08:00, and U from 09:00.
Feed TwoTrips();
inline constexpr char kOnTime[] = "A 08:00, B 08:10, C 08:20, D 08:30, E 08:40";  // Those of T.

inline StopTimeEvent By(int32_t delay) { return {.delay = delay}; }
inline StopTimeEvent Due(const std::string& time) { return {.time = At(time)}; }

StopTimeUpdate AtCall(uint32_t sequence, StopTimeEvent arrival, StopTimeEvent departure = {});
StopTimeUpdate AtStop(const std::string& stop, StopTimeEvent arrival, StopTimeEvent departure = {});
StopTimeUpdate Marked(uint32_t sequence, CallRelationship relationship);

// These are all for kTestDate, and a new run is on the feed's first route.
TripUpdate Updated(const std::string& trip, std::vector<StopTimeUpdate> calls);
TripUpdate Delayed(const std::string& trip, int32_t delay);
TripUpdate Declared(const std::string& trip, TripRelationship relationship,
                    std::vector<StopTimeUpdate> calls = {});
TripUpdate NewRun(const std::string& trip);  // From A at 08:20 to E at 08:50.

TripUpdate Undated(TripUpdate update);
TripUpdate Starting(const std::string& time, TripUpdate update);
DelayReport Reported(ReportAction action, const std::string& trip, uint32_t sequence = 0);

// Each entity's id is its trip's.
FeedMessage Snapshot(std::vector<TripUpdate> updates, Time timestamp);
FeedMessage Differential(std::vector<TripUpdate> updates, Time timestamp);

// With its clock stopped at `now`.
std::unique_ptr<Dispatcher> StartDispatcher(std::shared_ptr<const Schedule> schedule, Time now,
                                            DelayBounds bounds = {});

// Fails the test unless the scan finds the same times and rides, and all can be travelled.
void ExpectScanAgrees(const Question& question, const Answer& answer);

class LiveTest : public testing::Test {
 protected:
  LiveTest() { Serve(TwoTrips()); }

  void Serve(Feed feed, DelayBounds bounds = {});

  // These two give the problems, as "T unknown_trip; U call_ignored".
  std::string Send(FeedMessage message, const std::string& source = "feed");
  std::string Push(std::vector<TripUpdate> updates, const std::string& source = "feed");

  void Report(const DelayReport& report);

  std::shared_ptr<const Timetable> timetable() const { return dispatcher_->planner()->timetable(); }

  // Of a trip with several starts, the one at `start_time`. An added run goes first.
  std::optional<LiveRun> Find(const std::string& trip, Date date = kTestDate,
                              const std::string& start_time = "") const;

  // As "A 08:00, B 08:10/08:12:30 skipped", or else "cancelled", "deleted" or "none". Times count
  // from kTestDate.
  std::string Calls(const std::string& trip, Date date = kTestDate,
                    const std::string& start_time = "") const;

  // Once the labels are current. See ParseQuestion and Describe.
  std::string Ask(const std::string& text) const;

  Time now_ = At("07:00");
  Channel channel_ = Channel::kPush;
  std::unique_ptr<Dispatcher> dispatcher_;
  MessageOutcome outcome_;  // Of the last message.
};

}  // namespace hubline
