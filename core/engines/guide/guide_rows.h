// The two kinds of row in a guide. Each function fills rows that have their size and their cells,
// and leaves them unfinished on a stop request.
#pragma once

#include "core/engines/guide/make_guide.h"

namespace hubline {

void FillBoardingRows(const Timetable& timetable, const GuideOptions& options, Guide& guide);
void FillRideRows(const Timetable& timetable, const GuideOptions& options, Guide& guide);

}  // namespace hubline
