#include "server/config/schedule_flags.h"

#include <CLI/CLI.hpp>
#include <limits>

#include "core/engines/labels/label_entry.h"
#include "core/planner/planner.h"
#include "io/feeds/feed_source.h"
#include "server/base/usable_memory.h"

namespace hubline {

constexpr int kMostLabelThreads = 1024;
constexpr double kGreatestDetour = 3;

void AddScheduleFlags(CLI::App& app, ScheduleFlags& flags) {
  const auto store = [&flags](const std::string& text) {
    const absl::StatusOr<FeedLocation> feed = ParseFeedLocation(text);
    if (feed.ok()) flags.feeds.push_back(*feed);
    return feed.ok();
  };
  AddRepeated(app, "--gtfs", {"[NAME=]PATH_OR_URL", kFeedLocationForm, "", store},
              "A GTFS zip, folder or http(s) URL. Repeat it for several feeds, whose ids then\n"
              "become NAME:ID. Without it, a built-in demo city is served.");
  const auto store_map = [&flags](const std::string& text) {
    flags.maps.push_back({.path_or_url = text, .kind = "map"});
    return IsUrl(text) ? ParseFeedLocation(text).ok() : !text.empty();
  };
  AddRepeated(app, "--osm",
              {"PATH_OR_URL", "the path or http(s) URL of an .osm.pbf file", "", store_map},
              "An OpenStreetMap file, whose streets all walks then follow. Repeatable.");
  app.add_flag("--strict", flags.strict, "Refuses a feed that has any problem outside shapes.txt.");
  app.add_flag("--link_blocks", flags.link_blocks,
               "Lets passengers stay seated between the trips of one block_id.");
  AddFlag(app, "--demo_stops", IntegerValue(flags.demo.stops, kFewestDemoStops, kMostDemoStops),
          "The size of the demo city.")
      ->excludes("--gtfs");
  AddFlag(app, "--demo_seed",
          IntegerValue<uint64_t>(flags.demo.seed, 0, std::numeric_limits<uint64_t>::max()),
          "The same seed and size give the same demo city.")
      ->excludes("--gtfs");
  AddFlag(app, "--min_transfer", DurationValue(flags.changes.min_transfer, 0, kDay),
          "The least time for a change, unless transfers.txt gives another.");
  AddFlag(app, "--walk_radius_m",
          NumberValue("METRES", flags.changes.walk_radius_meters, 0, kLongestWalkRadiusMeters),
          "Footpaths join stops this close. 0 leaves only those within stations.");
  AddFlag(
      app, "--link_radius_m",
      NumberValue("METRES", flags.changes.link_radius_meters, 0, kLongestWalkRadiusMeters),
      "Two lines within this walk of each other get a footpath where they are closest. 0 is off.");
  AddFlag(app, "--walk_detour", NumberValue("FACTOR", flags.changes.detour, 1, kGreatestDetour),
          "A walk that no map covers is this many times its straight line.");
}

void AddPlannerFlags(CLI::App& app, PlannerOptions& planner) {
  AddFlag(app, "--max_duration",
          DurationOrAutoValue(planner.max_duration, 1, kLongestLabelDuration),
          "The default limit on a journey; auto is lifted where a longer one is better.");
  AddFlag(app, "--label_horizon", DurationValue(planner.label_horizon, 0, 7 * kDay),
          "Labels cover the journeys that leave up to this far ahead.");
  AddFlag(app, "--label_memory",
          SizeOrAutoValue(planner.label_memory, UsableMemory() / 5 * 2,
                          "two fifths of the container's or machine's memory"),
          "The most that labels take at any moment, with the work on them. The horizon ends\n"
          "sooner where it would need more.");
  AddFlag(app, "--label_time", DurationValue(planner.label_time, 1, kHour),
          "No labels are built if the busiest hour of service would take longer than this.");
  AddFlag(app, "--max_staleness", DurationValue(planner.max_staleness, 0, kLongestStaleness),
          "For questions that name none: labels may lack the updates of this long.");
  AddFlag(app, "--labels",
          ChoiceValue(planner.labels,
                      {{"extended", LabelKind::kExtended}, {"basic", LabelKind::kBasic}}),
          "Basic labels are smaller, but do not count rides.");
  AddFlag(app, "--repair",
          ChoiceValue<RepairMode>(planner.repair, {{"batch", RepairMode::kBatch},
                                                   {"per-delay", RepairMode::kPerDelay}}),
          "How labels catch up with delays. per-delay is the thesis's D-PTL.");
  AddFlag(app, "--event_order",
          ChoiceValue<VertexOrder>(planner.dptl.order, {{"sampled", VertexOrder::kSampled},
                                                        {"degree", VertexOrder::kDegree}}),
          "With --repair=per-delay: how events are ranked. The thesis uses degree.");
  AddFlag(app, "--event_insertion",
          ChoiceValue<IncrementalUpdate>(planner.dptl.incremental,
                                         {{"dag-incpll", IncrementalUpdate::kDagIncPll},
                                          {"incpll", IncrementalUpdate::kIncPll}}),
          "With --repair=per-delay and extended labels. The thesis uses incpll.");
  AddFlag(app, "--label_threads", IntegerValue(planner.label_threads, 0, kMostLabelThreads),
          "Threads that build labels. 0 means one for each core.");
  app.add_flag("--alert_closures", planner.alert_closures,
               "A NO_SERVICE alert takes the stops and trips that it names out of journeys.\n"
               "On by default; with =false all alerts only warn.");
  AddFlag(app, "--max_early", DurationValue(planner.delay_bounds.max_early, 0, 7 * kDay),
          "A report of a run that is earlier than this is refused.");
  AddFlag(app, "--max_late", DurationValue(planner.delay_bounds.max_late, 0, 7 * kDay),
          "A report of a run that is later than this is refused.");
}

}  // namespace hubline
