#include "clients/cli/commands/options.h"

#include <string>
#include <vector>

#include "clients/cli/format/proto_time.h"
#include "core/base/status_macros.h"

namespace hubline::cli {
namespace {

v1::Need NeedOf(const NeedFlags& flags) {
  if (flags.confirmed) return v1::NEED_CONFIRMED;
  return flags.not_ruled_out ? v1::NEED_NOT_RULED_OUT : v1::NEED_UNSPECIFIED;
}

absl::Status ReadStopIds(const char* flag, const std::vector<std::string>& texts,
                         PlaceReader& places,
                         google::protobuf::RepeatedPtrField<std::string>& ids) {
  for (const std::string& text : texts) {
    ASSIGN_OR_RETURN(const std::string id, places.ReadStop(flag, text));
    *ids.Add() = id;
  }
  return absl::OkStatus();
}

absl::Status ReadRestrictions(const RestrictionFlags& flags, PlaceReader& places,
                              v1::Restrictions& message) {
  for (const v1::Mode mode : flags.modes) message.add_modes(mode);
  for (const std::string& id : flags.banned_agencies) message.add_banned_agency_ids(id);
  for (const std::string& id : flags.banned_routes) message.add_banned_route_ids(id);
  for (const std::string& id : flags.banned_trips) message.add_banned_trip_ids(id);
  message.set_wheelchair(NeedOf(flags.wheelchair));
  message.set_bike(NeedOf(flags.bike));
  if (flags.change_margin) *message.mutable_change_margin() = ToProto(*flags.change_margin);
  RETURN_IF_ERROR(
      ReadStopIds("--ban_stop", flags.banned_stops, places, *message.mutable_banned_stop_ids()));
  return ReadStopIds("--via", flags.via, places, *message.mutable_via_stop_ids());
}

}  // namespace

absl::StatusOr<v1::QueryOptions> ReadOptions(const OptionFlags& flags, PlaceReader& places) {
  v1::QueryOptions options;
  v1::Limits& limits = *options.mutable_limits();
  if (flags.max_transfers) limits.set_max_transfers(*flags.max_transfers);
  if (flags.max_duration) *limits.mutable_max_duration() = ToProto(*flags.max_duration);
  if (flags.search_horizon) *limits.mutable_search_horizon() = ToProto(*flags.search_horizon);
  if (flags.pareto_slack) *limits.mutable_pareto_slack() = ToProto(*flags.pareto_slack);
  if (flags.max_staleness) *options.mutable_max_staleness() = ToProto(*flags.max_staleness);
  options.set_schedule_only(flags.version.schedule_only);
  options.mutable_min_version()->set_sequence(flags.version.min_version);
  v1::Walking& walking = *options.mutable_walking();
  if (flags.walk_radius_meters) walking.set_radius_meters(*flags.walk_radius_meters);
  if (flags.walk_speed) walking.set_meters_per_second(*flags.walk_speed);
  RETURN_IF_ERROR(ReadRestrictions(flags.restrictions, places, *options.mutable_restrictions()));
  return options;
}

}  // namespace hubline::cli
