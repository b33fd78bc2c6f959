#include "clients/cli/format/local_clock.h"

#include <vector>

#include "absl/strings/str_cat.h"
#include "clients/cli/format/proto_time.h"
#include "core/text/printable.h"

namespace hubline::cli {

bool HasStopWithZone(const google::protobuf::Message& message) {
  std::vector<const google::protobuf::Message*> open = {&message};
  while (!open.empty()) {
    const google::protobuf::Message& part = *open.back();
    open.pop_back();
    const google::protobuf::Reflection& reflection = *part.GetReflection();
    if (part.GetDescriptor() == v1::Stop::descriptor() &&
        !static_cast<const v1::Stop&>(part).time_zone().empty()) {
      return true;
    }
    std::vector<const google::protobuf::FieldDescriptor*> fields;
    reflection.ListFields(part, &fields);
    for (const google::protobuf::FieldDescriptor* field : fields) {
      if (field->message_type() == nullptr) continue;
      if (!field->is_repeated()) {
        open.push_back(&reflection.GetMessage(part, field));
        continue;
      }
      for (int i = 0; i < reflection.FieldSize(part, field); ++i) {
        open.push_back(&reflection.GetRepeatedMessage(part, field, i));
      }
    }
  }
  return false;
}

Clock Clock::At(const v1::Stop& stop) const {
  Clock local = *this;
  if (!stop.time_zone().empty()) local.zone_ = ZoneOrUtc(stop.time_zone());
  return local;
}

std::string Clock::Day(const google::protobuf::Timestamp& time) const {
  return absl::FormatTime("%a %Y-%m-%d", FromProto(time), zone_);
}

std::string Clock::TimeOfDay(const google::protobuf::Timestamp& time) const {
  return absl::FormatTime(shows_offsets_ ? "%H:%M:%S%Ez" : "%H:%M:%S", FromProto(time), zone_);
}

std::string Clock::Margin() const {
  return std::string(TimeOfDay(google::protobuf::Timestamp()).size() + 4, ' ');
}

std::string Clock::Legend() const {
  if (has_stop_zones_) return "Times are local to each stop.";
  return absl::StrCat("Times in ", Printable(zone_.name()), ".");
}

}  // namespace hubline::cli
