#include "clients/cli/syntax/shared_flags.h"

#include "absl/strings/ascii.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_join.h"
#include "absl/strings/str_split.h"
#include "clients/cli/format/output.h"
#include "clients/cli/format/safe_text.h"
#include "clients/cli/input/csv_input.h"
#include "core/csv/fields.h"
#include "core/text/printable.h"

namespace hubline::cli {
namespace {

void RequireUtf8(const char* name, const std::string& text) {
  if (IsUtf8(text)) return;
  throw CLI::ValidationError(absl::StrCat(name, " ", Quoted(text), " is not UTF-8"));
}

}  // namespace

CLI::Option* AddDuration(CLI::App& app, const char* name, std::optional<absl::Duration>& value,
                         const std::string& help) {
  const auto read = [name, &value](const std::string& text) {
    absl::Duration duration;
    if (!absl::ParseDuration(text, &duration) ||
        absl::AbsDuration(duration) == absl::InfiniteDuration()) {
      throw CLI::ValidationError(
          absl::StrCat(name, " ", Quoted(text), " is not a duration such as 90s, 5m or 1h30m"));
    }
    value = duration;
  };
  return app.add_option_function<std::string>(name, read, help)->type_name("DURATION");
}

CLI::Option* AddText(CLI::App& app, const char* name, std::string& value, const std::string& help) {
  const auto read = [name, &value](const std::string& text) {
    RequireUtf8(name, text);
    value = text;
  };
  return app.add_option_function<std::string>(name, read, help);
}

CLI::Option* AddTexts(CLI::App& app, const char* name, std::vector<std::string>& values,
                      const std::string& help) {
  const auto read = [name, &values](const std::vector<std::string>& texts) {
    for (const std::string& text : texts) RequireUtf8(name, text);
    values = texts;
  };
  return app.add_option_function<std::vector<std::string>>(name, read, help)
      ->allow_extra_args(false);
}

CLI::Option* AddModes(CLI::App& app, std::vector<v1::Mode>& modes) {
  std::vector<std::string> words;
  for (int mode = v1::MODE_TRAM; mode <= v1::Mode_MAX; ++mode) {
    words.push_back(EnumWord(v1::Mode_Name(static_cast<v1::Mode>(mode)), "MODE_"));
  }
  const std::string known = absl::StrJoin(words, ", ");
  const auto read = [known, &modes](const std::vector<std::string>& texts) {
    for (const std::string& text : texts) {
      v1::Mode mode = v1::MODE_UNSPECIFIED;
      v1::Mode_Parse("MODE_" + absl::AsciiStrToUpper(SnakeCase(text)), &mode);
      if (mode == v1::MODE_UNSPECIFIED) {
        throw CLI::ValidationError(absl::StrCat("--modes ", Quoted(text), " is none of ", known));
      }
      modes.push_back(mode);
    }
  };
  return app
      .add_option_function<std::vector<std::string>>("--modes", read, "Only these of: " + known)
      ->type_name("MODE,MODE")
      ->delimiter(',')
      ->allow_extra_args(false);
}

CLI::Option* AddBox(CLI::App& app, std::optional<v1::Box>& box, const std::string& help) {
  const auto read = [&box](const std::string& text) {
    const std::vector<std::string> parts = absl::StrSplit(text, ',');
    const auto edge = [&](size_t side) {
      const std::optional<double> degrees =
          parts.size() == 4 ? ParseDecimal(std::string(absl::StripAsciiWhitespace(parts[side])))
                            : std::nullopt;
      if (degrees) return *degrees;
      throw CLI::ValidationError(
          absl::StrCat("--box ", Quoted(text), " is not such as 48.1,11.5,48.2,11.6"));
    };
    v1::Box& area = box.emplace();
    area.set_south(edge(0));
    area.set_west(edge(1));
    area.set_north(edge(2));
    area.set_east(edge(3));
  };
  return app.add_option_function<std::string>("--box", read, help)
      ->type_name("SOUTH,WEST,NORTH,EAST");
}

void AddLanguage(CLI::App& command, std::string& language) {
  AddText(command, "--language", language, "Of alerts, such as fr or fr-CA,en (default the feed's)")
      ->type_name("TAG");
}

void RequireRange(const char* name, double value, double least, int most) {
  if (value >= least && value <= most) return;
  throw CLI::ValidationError(absl::StrCat(name, " ", value, " is not from ", least, " to ", most));
}

void AddVersionFlags(CLI::App& command, VersionFlags& flags) {
  command.add_flag("--schedule_only", flags.schedule_only, "Ignore all delays and live changes");
  command.add_option("--min_version", flags.min_version, "Answer from this version or a later one")
      ->type_name("N")
      ->check(CLI::NonNegativeNumber);
}

void AddCommonOptionFlags(CLI::App& command, OptionFlags& flags) {
  command.add_option("--max_transfers", flags.max_transfers, "The most changes of vehicle")
      ->type_name("N");
  command
      .add_option("--walk_radius_m", flags.walk_radius_meters,
                  "How far from coordinates a stop may lie (default 800, or more if none does)")
      ->type_name("METRES");
  command.add_option("--walk_speed", flags.walk_speed, "For those walks, in m/s (default 1.2)")
      ->type_name("SPEED");
  AddVersionFlags(command, flags.version);
}

void AddOptionFlags(CLI::App& command, OptionFlags& flags) {
  AddCommonOptionFlags(command, flags);
  AddDuration(command, "--max_duration", flags.max_duration,
              "The longest time from departure to arrival");
  AddDuration(command, "--search_horizon", flags.search_horizon,
              "How far from the time asked to look");
  AddDuration(command, "--pareto_slack", flags.pareto_slack,
              "How much later a Pareto option with fewer rides may arrive");
  AddDuration(command, "--max_staleness", flags.max_staleness,
              "Allow an answer from labels that lag by this much");
}

void AddRestrictionFlags(CLI::App& command, RestrictionFlags& flags) {
  AddModes(command, flags.modes);
  AddTexts(command, "--ban_agency", flags.banned_agencies, "Ride none of its routes")
      ->type_name("AGENCY_ID");
  AddTexts(command, "--ban_route", flags.banned_routes, "Do not ride it")->type_name("ROUTE_ID");
  AddTexts(command, "--ban_trip", flags.banned_trips, "Do not ride it")->type_name("TRIP_ID");
  AddTexts(command, "--ban_stop", flags.banned_stops, "Do not get on or off there")
      ->type_name("STOP");
  AddTexts(command, "--via", flags.via, "Ride through it; up to 3, in order")->type_name("STOP");
  command.add_flag("--wheelchair", flags.wheelchair.not_ruled_out,
                   "Avoid the trips and stops that the feed says take no wheelchair");
  command.add_flag("--wheelchair_confirmed", flags.wheelchair.confirmed,
                   "Use only those that it says do");
  command.add_flag("--bike", flags.bike.not_ruled_out,
                   "Avoid the trips that the feed says take no bike");
  command.add_flag("--bike_confirmed", flags.bike.confirmed, "Use only those that it says do");
  AddDuration(command, "--change_margin", flags.change_margin, "Extra time for each change");
}

}  // namespace hubline::cli
