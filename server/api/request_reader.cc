#include "server/api/request_reader.h"

#include <optional>
#include <vector>

#include "absl/strings/str_cat.h"
#include "core/text/printable.h"
#include "google/protobuf/util/time_util.h"
#include "server/api/fares.h"
#include "server/api/mode_numbers.h"

namespace hubline {
namespace {

using google::protobuf::util::TimeUtil;

constexpr int32_t kNanosPerSecond = 1'000'000'000;
constexpr Interval kPlausibleTimes = {kFirstPlausibleTime, kLastPlausibleTime};

template <typename Message>
std::string ShowFields(const Message& message) {
  return absl::StrCat("{seconds: ", message.seconds(), ", nanos: ", message.nanos(), "}");
}

std::string ShowDuration(absl::Duration duration) {
  return duration == absl::ZeroDuration() ? "0s" : absl::FormatDuration(duration);
}

absl::StatusOr<absl::Duration> ReadDuration(absl::string_view field,
                                            const google::protobuf::Duration& message) {
  const int64_t seconds = message.seconds();
  const int32_t nanos = message.nanos();
  if (seconds < TimeUtil::kDurationMinSeconds || seconds > TimeUtil::kDurationMaxSeconds ||
      nanos <= -kNanosPerSecond || nanos >= kNanosPerSecond || (seconds < 0 && nanos > 0) ||
      (seconds > 0 && nanos < 0)) {
    return InvalidField(field, " ", ShowFields(message), " is not a valid Duration");
  }
  return absl::Seconds(seconds) + absl::Nanoseconds(nanos);
}

// With several feeds, the likely slip is an id without its feed's name.
std::string WhyNoStop(const Schedule& schedule, const std::string& id) {
  const std::vector<FeedPart>& parts = schedule.feed().parts;
  if (parts.size() < 2) return " is not a stop of the feed";
  for (const FeedPart& part : parts) {
    const std::string full_id = part.name + kFeedNameSeparator + id;
    if (schedule.FindStop(full_id)) return " lacks the name of its feed, as in " + Quote(full_id);
  }
  return " is not a stop of any feed";
}

std::optional<AgencyIndex> AgencyWithId(const Feed& feed, const std::string& id) {
  for (const AgencyIndex agency : feed.agencies.indices()) {
    if (feed.agencies[agency].id == id) return agency;
  }
  return std::nullopt;
}

}  // namespace

std::string ShowTimestamp(const google::protobuf::Timestamp& time) {
  const Interval printable = {TimeUtil::kTimestampMinSeconds, TimeUtil::kTimestampMaxSeconds};
  return printable.Contains(time.seconds()) ? TimeUtil::ToString(time) : ShowFields(time);
}

absl::StatusOr<absl::Duration> ReadWholeSeconds(absl::string_view field,
                                                const google::protobuf::Duration& message) {
  absl::StatusOr<absl::Duration> duration = ReadDuration(field, message);
  if (!duration.ok() || message.nanos() == 0) return duration;
  return InvalidField(field, " ", ShowDuration(*duration), " is not a whole number of seconds");
}

absl::StatusOr<DelayReport> ReadRun(absl::string_view field, const v1::Run& run) {
  if (run.trip_id().empty()) return MissingField(absl::StrCat(field, ".trip_id"));
  if (run.service_date().empty()) return MissingField(absl::StrCat(field, ".service_date"));
  const std::optional<Date> date = ParseDate(run.service_date());
  if (!date) {
    return InvalidField(field, ".service_date ", Quote(run.service_date()),
                        " is not a date as YYYYMMDD");
  }
  const std::optional<Seconds> start_time = ParseTimeOfDay(run.start_time());
  if (!start_time && !run.start_time().empty()) {
    return InvalidField(field, ".start_time ", Quote(run.start_time()),
                        " is not a time as HH:MM:SS");
  }
  return DelayReport{.trip_id = run.trip_id(), .service_date = *date, .start_time = start_time};
}

template <typename Items, typename Read>
auto RequestReader::ReadList(absl::string_view field, const Items& items, size_t most, Read read) {
  std::vector<decltype(read(std::string(), items[0]))> values;
  Refuse(CheckListSize({field.data(), field.size()}, static_cast<size_t>(items.size()), most));
  for (int i = 0; i < items.size() && status_.ok(); ++i) {
    values.push_back(read(absl::StrCat(field, "[", i, "]"), items[i]));
  }
  return values;
}

template <typename I>
I RequestReader::Found(absl::string_view field, const std::string& id, std::optional<I> index,
                       const char* kind) {
  if (index) return *index;
  Refuse(absl::NotFoundError(absl::StrCat(field, " ", Quote(id), " is no ", kind, " of the feed")));
  return {};
}

StopIndex RequestReader::ReadStop(absl::string_view field, const std::string& id) {
  if (id.empty()) {
    Refuse(MissingField(field));
    return {};
  }
  if (const std::optional<StopIndex> stop = schedule_.FindStop(id)) return *stop;
  Refuse(absl::NotFoundError(absl::StrCat(field, " ", Quote(id), WhyNoStop(schedule_, id))));
  return {};
}

RouteIndex RequestReader::ReadRoute(absl::string_view field, const std::string& id) {
  if (id.empty()) Refuse(MissingField(field));
  return Found(field, id, schedule_.FindRoute(id), "route");
}

Place RequestReader::ReadPlace(absl::string_view field, const v1::Place& place) {
  if (place.has_coordinates()) {
    const v1::Coordinates& point = place.coordinates();
    return Coordinates{
        ReadNumber(absl::StrCat(field, ".coordinates.latitude"), point.latitude(), -90, 90),
        ReadNumber(absl::StrCat(field, ".coordinates.longitude"), point.longitude(), -180, 180)};
  }
  if (place.has_stop_list()) {
    const std::string list = absl::StrCat(field, ".stop_list.stops");
    if (place.stop_list().stops().empty()) Refuse(MissingField(list));
    const auto read = [this](const std::string& item, const v1::ListedStop& listed) {
      return ListedStop{
          ReadStop(item + ".stop_id", listed.stop_id()),
          ReadLength(item + ".access_time", listed.access_time(), 0, kLongestListedTime)};
    };
    return ReadList(list, place.stop_list().stops(), kMostListedStops, read);
  }
  // The usual case needs no name for its field.
  const std::optional<StopIndex> stop = schedule_.FindStop(place.stop_id());
  if (!stop) return ReadStop(absl::StrCat(field, ".stop_id"), place.stop_id());
  // Whoever stands at an entrance still has its pathways to walk.
  const Doors& doors = schedule_.walks().doors();
  return doors.LeadsInside(*stop) ? Place(doors.SpotOf(*stop).point) : *stop;
}

std::vector<Place> RequestReader::ReadPlaces(
    absl::string_view field, const google::protobuf::RepeatedPtrField<v1::Place>& places,
    size_t most) {
  if (places.empty()) Refuse(MissingField(field));
  return ReadList(field, places, most, [this](const std::string& item, const v1::Place& place) {
    return ReadPlace(item, place);
  });
}

std::vector<StopIndex> RequestReader::ReadStops(absl::string_view field, const Ids& ids,
                                                size_t most) {
  return ReadList(field, ids, most, [this](const std::string& item, const std::string& id) {
    return ReadStop(item, id);
  });
}

std::vector<RouteIndex> RequestReader::ReadRoutes(absl::string_view field, const Ids& ids,
                                                  size_t most) {
  return ReadList(field, ids, most, [this](const std::string& item, const std::string& id) {
    return Found(item, id, schedule_.FindRoute(id), "route");
  });
}

std::vector<AgencyIndex> RequestReader::ReadAgencies(absl::string_view field, const Ids& ids,
                                                     size_t most) {
  return ReadList(field, ids, most, [this](const std::string& item, const std::string& id) {
    return Found(item, id, AgencyWithId(schedule_.feed(), id), "agency");
  });
}

std::vector<Mode> RequestReader::ReadModes(absl::string_view field,
                                           const google::protobuf::RepeatedField<int>& numbers,
                                           size_t most) {
  return ReadList(field, numbers, most, [this](const std::string& item, int number) {
    const std::optional<Mode> mode = ModeFromMessage(number);
    if (!mode) Refuse(InvalidField(item, " ", number, " is not a mode"));
    return mode.value_or(Mode::kOther);
  });
}

Time RequestReader::ReadTime(absl::string_view field, bool present,
                             const google::protobuf::Timestamp& time, Round round) {
  const int carry = round == Round::kUp && time.nanos() > 0 ? 1 : 0;
  if (!present) {
    Refuse(MissingField(field));
  } else if (time.nanos() < 0 || time.nanos() >= kNanosPerSecond) {
    Refuse(InvalidField(field, " ", ShowFields(time), " is not a valid Timestamp"));
  } else if (!kPlausibleTimes.Contains(time.seconds()) ||
             !kPlausibleTimes.Contains(time.seconds() + carry)) {
    Refuse(InvalidField(field, " ", ShowTimestamp(time), " is outside the years 1980 to 2199"));
  } else {
    return time.seconds() + carry;
  }
  return 0;
}

std::string RequestReader::ReadLanguage(absl::string_view field, const std::string& tags) {
  constexpr size_t kLongestLanguage = 256;
  if (tags.size() <= kLongestLanguage) return tags;
  Refuse(
      InvalidField(field, " has ", tags.size(), " bytes, but may have at most ", kLongestLanguage));
  return "";
}

Box RequestReader::ReadBox(absl::string_view field, const v1::Box& message) {
  const double south = ReadNumber(absl::StrCat(field, ".south"), message.south(), -90, 90);
  return {.south = south,
          .west = ReadNumber(absl::StrCat(field, ".west"), message.west(), -180, 180),
          .north = ReadNumber(absl::StrCat(field, ".north"), message.north(), south, 90),
          .east = ReadNumber(absl::StrCat(field, ".east"), message.east(), -180, 180)};
}

LegDetails RequestReader::ReadDetails(const v1::QueryOptions& options) {
  Refuse(CheckFareOptions(schedule_.feed(), options.fare()));
  return {.intermediate_calls = options.include_intermediate_calls(),
          .walk_lines = options.include_walk_lines(),
          .walk_steps = options.include_walk_steps(),
          .ride_lines = options.include_ride_lines(),
          .fare = options.include_fare(),
          .fare_media_id = options.fare().media_id(),
          .rider_category_id = options.fare().rider_category_id(),
          .alerts = options.include_alerts() && !options.schedule_only(),
          .vehicles = options.include_vehicles() && !options.schedule_only(),
          .language = ReadLanguage("options.language", options.language())};
}

AskedOptions RequestReader::ReadOptions(const v1::QueryOptions& options, const Limits& defaults) {
  AskedOptions asked{.limits = ReadLimits(options.limits(), defaults),
                     .details = ReadDetails(options)};
  const absl::string_view field = "options.max_staleness";
  if (options.has_max_staleness()) {
    asked.plan.max_staleness =
        Within(field, ReadDuration(field, options.max_staleness()), 0, kLongestStaleness);
  }
  asked.plan.schedule_only = options.schedule_only();
  if (options.has_walking()) asked.walking = ReadWalking("options.walking", options.walking(), {});
  if (options.has_restrictions()) asked.restrictions = ReadRestrictions(options.restrictions());
  return asked;
}

absl::Duration RequestReader::Within(absl::string_view field,
                                     const absl::StatusOr<absl::Duration>& duration, Seconds least,
                                     Seconds most) {
  if (!duration.ok()) {
    Refuse(duration.status());
  } else if (*duration < absl::Seconds(least) || *duration > absl::Seconds(most)) {
    Refuse(InvalidField(field, " ", ShowDuration(*duration), " is outside the range ",
                        FormatSeconds(least), " to ", FormatSeconds(most)));
  } else {
    return *duration;
  }
  return absl::ZeroDuration();
}

Seconds RequestReader::ReadLength(absl::string_view field,
                                  const google::protobuf::Duration& message, Seconds least,
                                  Seconds most) {
  const absl::Duration limit = Within(field, ReadWholeSeconds(field, message), least, most);
  return static_cast<Seconds>(absl::ToInt64Seconds(limit));
}

Limits RequestReader::ReadLimits(const v1::Limits& message, Limits limits) {
  if (message.has_max_transfers()) limits.max_transfers = message.max_transfers();
  if (message.max_transfers() < 0 || message.max_transfers() > kHighestMaxTransfers) {
    Refuse(InvalidField("options.limits.max_transfers ", message.max_transfers(),
                        " is outside the range 0 to ", kHighestMaxTransfers));
  }
  if (message.has_max_duration()) {
    limits.max_duration =
        ReadLength("options.limits.max_duration", message.max_duration(), 1, kLongestMaxDuration);
  }
  if (message.has_search_horizon()) {
    limits.search_horizon = ReadLength("options.limits.search_horizon", message.search_horizon(), 1,
                                       kLongestSearchHorizon);
  }
  if (message.has_pareto_slack()) {
    limits.pareto_slack =
        ReadLength("options.limits.pareto_slack", message.pareto_slack(), 0, kLongestParetoSlack);
  }
  return limits;
}

double RequestReader::ReadNumber(absl::string_view field, double value, double least, double most) {
  Refuse(CheckNumber({field.data(), field.size()}, value, least, most));
  return value;
}

Walking RequestReader::ReadWalking(absl::string_view field, const v1::Walking& message,
                                   Walking walking) {
  if (message.has_radius_meters()) {
    walking.radius_meters = ReadNumber(absl::StrCat(field, ".radius_meters"),
                                       message.radius_meters(), 0, kWidestWalkRadius);
  }
  if (message.has_meters_per_second()) {
    walking.meters_per_second = ReadNumber(absl::StrCat(field, ".meters_per_second"),
                                           message.meters_per_second(), kSlowestWalk, kFastestWalk);
  }
  return walking;
}

Need RequestReader::ReadNeed(absl::string_view field, v1::Need need) {
  if (need == v1::NEED_NOT_RULED_OUT) return Need::kNotRuledOut;
  if (need == v1::NEED_CONFIRMED) return Need::kConfirmed;
  if (need != v1::NEED_UNSPECIFIED) {
    Refuse(InvalidField(field, " ", static_cast<int>(need), " is not a need"));
  }
  return Need::kNone;
}

Restrictions RequestReader::ReadRestrictions(const v1::Restrictions& message) {
  const auto field = [](const char* name) { return absl::StrCat("options.restrictions.", name); };
  const auto trip = [this](const std::string& item, const std::string& id) {
    return Found(item, id, schedule_.FindTrip(id), "trip");
  };
  return {
      .modes = ReadModes(field("modes"), message.modes(), kMostBans),
      .banned_agencies =
          ReadAgencies(field("banned_agency_ids"), message.banned_agency_ids(), kMostBans),
      .banned_routes = ReadRoutes(field("banned_route_ids"), message.banned_route_ids(), kMostBans),
      .banned_trips =
          ReadList(field("banned_trip_ids"), message.banned_trip_ids(), kMostBans, trip),
      .banned_stops = ReadStops(field("banned_stop_ids"), message.banned_stop_ids(), kMostBans),
      .wheelchair = ReadNeed(field("wheelchair"), message.wheelchair()),
      .bike = ReadNeed(field("bike"), message.bike()),
      .change_margin =
          ReadLength(field("change_margin"), message.change_margin(), 0, kLongestChangeMargin),
      .via = ReadStops(field("via_stop_ids"), message.via_stop_ids(), kMostVias)};
}

}  // namespace hubline
