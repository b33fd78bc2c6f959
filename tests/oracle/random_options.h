// Seeded questions beyond RandomQuestion's: of every kind, from any place and under restrictions.
// All are within the ranges that their checks allow.
#pragma once

#include <random>

#include "core/engines/matrix/matrix_question.h"
#include "core/engines/matrix/reach.h"
#include "core/journey/question.h"
#include "tests/oracle/random_network.h"

namespace hubline::oracle {

Question RandomQuestionWithOptions(const RandomNetwork& network, std::mt19937_64& random);

// Small, as the brute force takes each of its cells and departure times alone.
MatrixQuestion RandomMatrix(const RandomNetwork& network, std::mt19937_64& random);

ReachQuestion RandomReach(const RandomNetwork& network, std::mt19937_64& random);

}  // namespace hubline::oracle
