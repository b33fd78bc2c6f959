// Writes the times of one reply, each in the zone of its stop. Where several zones are in play,
// each time bears its offset, so that none passes for the local time of a stop elsewhere.
#pragma once

#include <string>

#include "absl/time/time.h"
#include "clients/cli/format/output.h"
#include "google/protobuf/message.h"
#include "google/protobuf/timestamp.pb.h"
#include "hubline/v1/place.pb.h"

namespace hubline::cli {

// Whether any stop within the message has a time zone of its own.
bool HasStopWithZone(const google::protobuf::Message& message);

// It shows the server's zone, until At gives it a stop's.
class Clock {
 public:
  // `info` is an AnswerInfo or a TimetableInfo.
  template <typename Info>
  Clock(const Info& info, const google::protobuf::Message& reply)
      : zone_(ZoneOrUtc(info.time_zone())),
        has_stop_zones_(HasStopWithZone(reply)),
        shows_offsets_(has_stop_zones_ || info.several_time_zones()) {}

  Clock At(const v1::Stop& stop) const;

  std::string Day(const google::protobuf::Timestamp& time) const;
  std::string TimeOfDay(const google::protobuf::Timestamp& time) const;

  // Lines up with the text that follows a time.
  std::string Margin() const;

  // "Times in Europe/Berlin.", and printable.
  std::string Legend() const;

 private:
  absl::TimeZone zone_;
  bool has_stop_zones_;
  bool shows_offsets_;
};

}  // namespace hubline::cli
