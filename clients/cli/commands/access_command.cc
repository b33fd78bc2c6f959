// `hubline access`: for each point, the sum of the opportunities that it reaches in time.

#include <algorithm>
#include <iostream>
#include <map>
#include <set>
#include <span>
#include <string>
#include <utility>
#include <vector>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_format.h"
#include "absl/time/clock.h"
#include "clients/cli/commands/ask.h"
#include "clients/cli/commands/travel_times.h"
#include "clients/cli/format/geojson.h"
#include "clients/cli/format/safe_text.h"
#include "clients/cli/input/amounts.h"
#include "clients/cli/input/place_file.h"
#include "clients/cli/input/time_reader.h"
#include "core/base/status_macros.h"

namespace hubline::cli {
namespace {

constexpr size_t kMostPlacesOfAMatrix = 20'000;  // The server's limit, on each side.

// A place that has any opportunity.
struct Destination {
  v1::Place place;
  std::vector<double> amounts;  // By kind.
};

struct Study {
  std::vector<std::string> kinds;  // The columns of the opportunities.
  std::vector<int64_t> limits;     // In seconds, from the shortest.
  std::vector<NamedPlace> origins;
  std::vector<Destination> destinations;
  std::map<std::string, v1::Coordinates> stop_positions;  // By id.
};

// What one origin reaches.
struct Tally {
  std::vector<double> sums;  // By kind, and then by limit.
  bool without_stop = false;
};

absl::Status ReadAmounts(const CsvInput& input, const std::vector<std::string>& kinds,
                         std::vector<double>& amounts) {
  for (const std::string& kind : kinds) {
    const absl::StatusOr<double> amount = ReadAmount(input.Field(kind), HasDecimalCommas(input));
    if (!amount.ok()) return At(kind, amount.status());
    amounts.push_back(*amount);
  }
  return absl::OkStatus();
}

absl::StatusOr<Study> ReadStudy(const AccessFlags& flags, PlaceReader& places) {
  Study study;
  for (const std::string& name : flags.opportunities) {
    if (std::ranges::count(study.kinds, SnakeCase(name)) == 0)
      study.kinds.push_back(SnakeCase(name));
  }
  std::set<int64_t> limits;
  for (const absl::Duration limit : flags.within) limits.insert(absl::ToInt64Seconds(limit));
  study.limits.assign(limits.begin(), limits.end());

  std::vector<const char*> columns(study.kinds.size());
  std::ranges::transform(study.kinds, columns.begin(), &std::string::c_str);
  std::vector<NamedPlace> read;
  const auto read_amounts = [&](const CsvInput& input) {
    return ReadAmounts(input, study.kinds,
                       study.destinations.emplace_back(read.back().place).amounts);
  };
  RETURN_IF_ERROR(ReadPlaceFile(flags.destinations.value_or(flags.points), places, read, columns,
                                read_amounts));
  std::erase_if(study.destinations,
                [](const Destination& each) { return std::ranges::max(each.amounts) == 0; });
  if (study.destinations.empty())
    return absl::InvalidArgumentError("all of the --opportunities are 0 or blank");
  if (flags.destinations) {
    RETURN_IF_ERROR(ReadPlaceFile(flags.points, places, study.origins));
  } else {
    study.origins = std::move(read);
  }
  return study;
}

absl::Status FindStopPositions(const Client& client, Study& study) {
  const auto is_stop = [](const NamedPlace& origin) { return origin.place.has_stop_id(); };
  if (std::ranges::none_of(study.origins, is_stop)) return absl::OkStatus();
  return client.ListStops([&](const v1::ListStopsResponse& part) {
    for (const v1::Stop& stop : part.stops()) {
      if (stop.has_coordinates()) study.stop_positions[stop.id()] = stop.coordinates();
    }
    return true;
  });
}

// Null for a stop that has none.
const v1::Coordinates* PositionOf(const Study& study, const v1::Place& place) {
  if (place.has_coordinates()) return &place.coordinates();
  const auto found = study.stop_positions.find(place.stop_id());
  return found == study.stop_positions.end() ? nullptr : &found->second;
}

// Asks for as many matrices as the server's limit makes necessary, and adds up their rows.
class AccessCounter {
 public:
  // `terms` has all but the places. The first two must outlive this.
  AccessCounter(const Client& client, const Study& study, v1::GetTravelTimeMatrixRequest terms,
                absl::Time deadline)
      : client_(client),
        study_(study),
        request_(std::move(terms)),
        deadline_(deadline),
        tallies_(study.origins.size(),
                 {std::vector<double>(study.kinds.size() * study.limits.size())}) {}

  absl::StatusOr<std::vector<Tally>> Count() && {
    ShowProgress();
    for (size_t first = 0; first < study_.origins.size(); first += kMostPlacesOfAMatrix) {
      for (std::span rest(study_.destinations); !rest.empty();) {
        const std::span block = rest.first(std::min(rest.size(), kMostPlacesOfAMatrix));
        RETURN_IF_ERROR(CountBlock(first, block));
        rest = rest.subspan(block.size());
      }
    }
    progress_.Clear();
    return std::move(tallies_);
  }

 private:
  absl::Status CountBlock(size_t first, std::span<const Destination> destinations) {
    request_.clear_origins();
    request_.clear_destinations();
    for (size_t i = first; i < std::min(first + kMostPlacesOfAMatrix, study_.origins.size()); ++i) {
      *request_.add_origins() = study_.origins[i].place;
    }
    for (const Destination& destination : destinations)
      *request_.add_destinations() = destination.place;
    return client_.WithTimeout(deadline_ - absl::Now())
        .GetTravelTimeMatrix(request_, [&](const v1::GetTravelTimeMatrixResponse& part) {
          for (const v1::MatrixRow& row : part.rows())
            AddRow(row, destinations, tallies_[first + row.origin_index()]);
          pairs_done_ += part.rows_size() * std::ssize(destinations);
          ShowProgress();
          return true;
        });
  }

  void AddRow(const v1::MatrixRow& row, std::span<const Destination> destinations,
              Tally& tally) const {
    tally.without_stop = row.without_stop();
    const size_t limits = study_.limits.size();
    for (int i = 0; i < row.travel_seconds_size(); ++i) {
      const int seconds = row.travel_seconds(i);
      if (seconds < 0) continue;
      for (size_t limit = 0; limit < limits; ++limit) {
        if (seconds > study_.limits[limit]) continue;
        for (size_t kind = 0; kind < study_.kinds.size(); ++kind)
          tally.sums[kind * limits + limit] += destinations[i].amounts[kind];
      }
    }
  }

  void ShowProgress() {
    progress_.Show("Points " + ProgressBar(pairs_done_ / std::ssize(study_.destinations),
                                           std::ssize(study_.origins)));
  }

  const Client& client_;
  const Study& study_;
  v1::GetTravelTimeMatrixRequest request_;
  const absl::Time deadline_;
  std::vector<Tally> tallies_;
  int64_t pairs_done_ = 0;
  ProgressLine progress_;
};

// Such as "jobs_30m", in the order of a tally's sums.
std::vector<std::string> SumNames(const Study& study) {
  std::vector<std::string> names;
  for (const std::string& kind : study.kinds) {
    for (const int64_t seconds : study.limits) {
      names.push_back(seconds % 60 == 0 ? absl::StrCat(kind, "_", seconds / 60, "m")
                                        : absl::StrCat(kind, "_", seconds, "s"));
    }
  }
  return names;
}

std::string FormatSum(double sum) { return absl::StrFormat("%.12g", sum); }

void PrintAccessAsCsv(const Study& study, const std::vector<Tally>& tallies) {
  std::cout << "id,lat,lon";
  for (const std::string& name : SumNames(study)) std::cout << ',' << CsvField(name);
  std::cout << ",reaches_stop\n";
  for (size_t i = 0; i < tallies.size(); ++i) {
    const auto& [name, place] = study.origins[i];
    const v1::Coordinates* const point = PositionOf(study, place);
    std::cout << CsvField(name) << ','
              << (point != nullptr ? Degrees(point->latitude()) + "," + Degrees(point->longitude())
                                   : ",");
    for (const double sum : tallies[i].sums) std::cout << ',' << FormatSum(sum);
    std::cout << (tallies[i].without_stop ? ",0\n" : ",1\n");
  }
}

void PrintAccessAsGeoJson(const Study& study, const std::vector<Tally>& tallies) {
  const std::vector<std::string> names = SumNames(study);
  PointFeatures features;
  for (size_t i = 0; i < tallies.size(); ++i) {
    const auto& [name, place] = study.origins[i];
    std::string properties = R"("id":)" + JsonString(name);
    for (size_t sum = 0; sum < names.size(); ++sum) {
      absl::StrAppend(&properties, ",", JsonString(names[sum]), ":",
                      FormatSum(tallies[i].sums[sum]));
    }
    absl::StrAppend(&properties, R"(,"reaches_stop":)", tallies[i].without_stop ? "false" : "true");
    features.Print(PositionOf(study, place), properties);
  }
}

}  // namespace

absl::Status RunAccess(const Client& client, const AccessFlags& flags,
                       std::optional<absl::Duration> timeout) {
  const absl::Time deadline = absl::Now() + timeout.value_or(absl::InfiniteDuration());
  ASSIGN_OR_RETURN(const absl::Time time, TimeReader(client).ReadAndCheckDate("--at", flags.at));
  PlaceReader places(client, Names::kWhole);
  ASSIGN_OR_RETURN(Study study, ReadStudy(flags, places));
  RETURN_IF_ERROR(FindStopPositions(client, study));
  v1::GetTravelTimeMatrixRequest terms;
  ASSIGN_OR_RETURN(*terms.mutable_options(), ReadOptions(flags.options, places));
  SetDepartures(time, flags.window, terms);
  terms.mutable_max_travel_time()->set_seconds(study.limits.back());

  ASSIGN_OR_RETURN(const std::vector<Tally> tallies,
                   AccessCounter(client, study, std::move(terms), deadline).Count());
  (flags.geojson ? PrintAccessAsGeoJson : PrintAccessAsCsv)(study, tallies);
  TellOfPlacesWithoutStop(std::ranges::count_if(tallies, &Tally::without_stop), std::ssize(tallies),
                          "point");
  return absl::OkStatus();
}

}  // namespace hubline::cli
