// ScanRideTimes of ride_times.h: a matrix by RAPTOR.
#include <algorithm>
#include <utility>

#include "core/engines/matrix/ride_times.h"
#include "core/engines/raptor/raptor.h"

namespace hubline {
namespace {

class ScannedTimes : public RideTimes {
 public:
  ScannedTimes(const Timetable& timetable, const MatrixSearch& search, Interrupt interrupt)
      : search_(search),
        interrupt_(std::move(interrupt)),
        days_(timetable.DaysTouching(search.span())),
        raptor_(timetable.schedule(), search.time, search.filter) {}

  size_t origins_at_once() const override { return 1; }

  void Find(std::span<const Accesses> origins, std::span<Seconds> times) override {
    const int max_rides = Limits{.max_transfers = search_.max_transfers}.max_rides();
    if (search_.departures > 1) raptor_.BeginRange(max_rides);
    for (int departure = search_.departures; departure-- > 0 && !IsInterrupted(interrupt_);) {
      const Seconds start = departure * search_.step;
      raptor_.Run(days_, {.sources = origins.front(),
                          .max_rides = max_rides,
                          .start = start,
                          .finish_by = start + search_.max_travel_time});
      for (size_t i = 0; i < search_.destinations.size(); ++i) {
        const Seconds time = ArrivalAt(search_.destinations[i]) - start;
        times[i * search_.departures + departure] =
            time <= search_.max_travel_time ? time : kNoTravelTime;
      }
    }
  }

 private:
  Seconds ArrivalAt(const Accesses& accesses) const {
    Seconds arrival = Raptor::kNever;
    for (const Access& access : accesses) {
      arrival = std::min(arrival, raptor_.ExitAt(access.stop) + access.walk);
    }
    return arrival;
  }

  const MatrixSearch search_;
  const Interrupt interrupt_;
  const ServiceDays days_;
  Raptor raptor_;
};

}  // namespace

std::unique_ptr<RideTimes> ScanRideTimes(const Timetable& timetable, const MatrixSearch& search,
                                         Interrupt interrupt) {
  return std::make_unique<ScannedTimes>(timetable, search, std::move(interrupt));
}

}  // namespace hubline
