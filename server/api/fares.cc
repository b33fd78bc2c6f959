#include "server/api/fares.h"

#include <algorithm>
#include <string>
#include <vector>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_join.h"
#include "core/base/status_macros.h"
#include "core/fares/journey_fare.h"
#include "core/text/printable.h"

namespace hubline {
namespace {

absl::Status CheckFareId(const char* field, const std::string& id, std::vector<std::string> known) {
  constexpr size_t kLongestList = 1000;  // A status must fit into gRPC's metadata.
  if (std::ranges::find(known, id) != known.end()) return absl::OkStatus();
  for (std::string& other : known) other = Quote(other);
  const std::string list = Shorten(absl::StrJoin(known, ", "), kLongestList);
  return absl::NotFoundError(absl::StrCat(field, " ", Quote(id), " is not in the fare tables, ",
                                          "which have ", known.empty() ? "none" : list));
}

FareRide ToFareRide(const Ride& ride, const LiveRun& run) {
  FareRide priced{.route = run.route,
                  .scheduled = {run.calls[ride.board_position].scheduled_departure,
                                run.calls[ride.alight_position].scheduled_arrival},
                  .expected = {ride.departure, ride.arrival},
                  .stays_seated = ride.stays_seated};
  for (int position = ride.board_position; position <= ride.alight_position; ++position) {
    priced.stops.push_back(run.calls[position].stop);
  }
  return priced;
}

void WriteMoney(const Money& money, v1::Money& message) {
  message.set_currency(money.currency);
  message.set_amount(FormatAmount(money));
  message.set_micros(money.micros);
}

// `leg_indices` are those of each ride.
void WritePurchase(const Purchase& purchase, const std::vector<int>& leg_indices,
                   v1::FareProduct& message) {
  message.set_id(purchase.id);
  message.set_name(purchase.name);
  WriteMoney(purchase.price, *message.mutable_price());
  for (size_t ride = purchase.first_ride; ride <= purchase.last_ride; ++ride) {
    message.add_leg_indices(leg_indices[ride]);
  }
  message.set_transfer(purchase.is_transfer);
  message.set_media_id(purchase.medium.id);
  message.set_media_name(purchase.medium.name);
  message.set_rider_category_id(purchase.category.id);
  message.set_rider_category_name(purchase.category.name);
}

const char* WhyNoTotal(const JourneyFare& fare) {
  if (!fare.uncovered_rides.empty()) return "the fare tables do not cover every ride";
  return fare.purchases.empty() ? "there is no ride" : "the rides are paid in different currencies";
}

}  // namespace

absl::Status CheckFareOptions(const Feed& feed, const v1::FareOptions& options) {
  if (!options.media_id().empty()) {
    RETURN_IF_ERROR(CheckFareId("options.fare.media_id", options.media_id(), FareMediumIds(feed)));
  }
  if (options.rider_category_id().empty()) return absl::OkStatus();
  return CheckFareId("options.fare.rider_category_id", options.rider_category_id(),
                     RiderCategoryIds(feed));
}

void WriteFare(const Journey& journey, const Timetable& timetable, const LegDetails& details,
               v1::Journey& message) {
  const Feed& feed = timetable.schedule().feed();
  if (!feed.fares) return;
  std::vector<FareRide> rides;
  std::vector<int> leg_indices;
  for (int leg = 0; leg < message.legs_size(); ++leg) {
    if (!message.legs(leg).has_ride()) continue;
    const Ride& ride = journey.rides[rides.size()];
    rides.push_back(ToFareRide(ride, timetable.Describe(ride.run)));
    leg_indices.push_back(leg);
  }
  const JourneyFare fare =
      PriceJourney(feed, rides, {details.fare_media_id, details.rider_category_id});

  v1::Fare& written = *message.mutable_fare();
  for (const Purchase& purchase : fare.purchases) {
    WritePurchase(purchase, leg_indices, *written.add_products());
  }
  for (const size_t ride : fare.uncovered_rides)
    written.add_uncovered_leg_indices(leg_indices[ride]);
  if (fare.total) {
    WriteMoney(*fare.total, *written.mutable_total());
  } else {
    written.set_reason(WhyNoTotal(fare));
  }
}

void WithholdFare(v1::Journey& message) {
  if (!message.has_fare()) return;
  message.mutable_fare()->Clear();
  message.mutable_fare()->set_reason("the journey is under way, and this is only the rest of it");
}

}  // namespace hubline
