// Answers as text for a person.
#pragma once

#include <memory>
#include <string>
#include <vector>

#include "clients/cpp/client.h"

namespace hubline::cli {

struct Answer {
  std::unique_ptr<google::protobuf::Message> reply;  // Owns what the other fields point to.
  std::vector<const v1::Journey*> journeys;
  const v1::AnswerInfo* info = nullptr;
  const v1::GetProfileResponse* profile = nullptr;  // Null for any other kind.
};

// Each journey leg by leg in local time, or why there is none; then the engine and version.
std::string DescribeAnswer(const Answer& answer);

struct ListDetail {
  bool legs = false;  // Whole itineraries, in place of a line for each ride.
  bool ids = false;
};

// A results screen, which ends as an answer does.
std::string DescribeList(const v1::ListJourneysResponse& list, ListDetail detail);

// `News` is a WatchJourneyResponse or a GetJourneyResponse. `stop` is that of its disruption.
template <typename News>
std::string DescribeNews(const News& news, const v1::Stop& stop, const v1::TimetableInfo& info);

// Its length and time, and a line for each step.
std::string DescribeWalk(const v1::GetWalkResponse& walk);

// A line for each departure, under its date.
std::string DescribeBoard(const v1::ListDeparturesResponse& board);

std::string DescribeTrip(const v1::GetTripResponse& trip);

// "Central Station, platform 1 [central-1]", and printable.
std::string DescribeStop(const v1::Stop& stop);

// In the form of the flags that set them.
std::string DescribeLimits(const v1::Limits& limits);

}  // namespace hubline::cli
