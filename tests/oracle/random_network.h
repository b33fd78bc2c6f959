// Small seeded networks, updates and questions, made to hit the cases that engines get wrong.
#pragma once

#include <cstdint>
#include <random>
#include <vector>

#include "core/feed/feed.h"
#include "core/journey/question.h"
#include "core/timetable/delays.h"
#include "core/walk/stop_links.h"
#include "tests/oracle/dice.h"
#include "tests/oracle/model.h"

namespace hubline::oracle {

struct RandomNetwork {
  Feed feed;
  ChangeOptions options;
  Time now = 0;  // About when the day's busy hours begin.

  // The runs of the next few hours, and those of a day and more. The second is never empty.
  std::vector<RunName> runs_soon;
  std::vector<RunName> runs_of_day;
};

// About 15 stops and 50 runs a day at most. The calendar reaches 10 days either side of `now`.
RandomNetwork MakeRandomNetwork(uint64_t seed);

// The same, and a few trains that take from some hours to days, some to a stop of their own.
RandomNetwork MakeNetworkWithLongRuns(uint64_t seed);

// Mostly runs_soon, and never empty.
const std::vector<RunName>& RunsToPickFrom(const RandomNetwork& network, Dice& dice);

// Mostly a delay, and sometimes a skip, a cancellation or a withdrawal. Always valid, and within
// the default DelayBounds.
DelayReport RandomDelay(const RandomNetwork& network, std::mt19937_64& random);

// Reports, predictions and added runs, which often change or remove those that `model` has.
Update RandomUpdate(const RandomNetwork& network, const Model& model, int most_changes,
                    std::mt19937_64& random);

// One of the first four kinds, from stop to stop, and within the ranges that CheckQuestion allows.
Question RandomQuestion(const RandomNetwork& network, std::mt19937_64& random);

}  // namespace hubline::oracle
