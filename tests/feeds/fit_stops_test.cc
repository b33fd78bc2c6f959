// Holds the projection of stops to a search through every way of giving them segments.
#include "core/shapes/fit_stops.h"

#include <gtest/gtest.h>

#include <algorithm>
#include <cmath>
#include <complex>
#include <random>
#include <vector>

#include "core/feed/geometry.h"
#include "tests/oracle/dice.h"

namespace hubline {
namespace {

// Metres east and north of a point on the equator, where a flat map is all but exact.
using Flat = std::complex<double>;

Coordinates OnEquator(Flat point, double longitude) {
  return {point.imag() / kMetersPerDegree,
          WrapLongitude(longitude + point.real() / kMetersPerDegree)};
}

struct FlatTrip {
  std::vector<Flat> shape;
  std::vector<Flat> stops;
};

// The corners lie on a small lattice, so that shapes often cross, stand still and double back.
FlatTrip RandomFlatTrip(oracle::Dice& dice) {
  constexpr double kBlock = kMetersPerDegree / 500;
  FlatTrip trip;
  for (int count = dice.Between(2, 8); count > 0; --count) {
    const int east = dice.Between(-1, 2);
    trip.shape.emplace_back(east * kBlock, dice.Between(0, 2) * kBlock);
  }
  for (int count = dice.Between(2, 5); count > 0; --count) {
    const int east = dice.Between(-250, 500);
    trip.stops.emplace_back(east, dice.Between(-50, 500));
  }
  return trip;
}

struct TriedFit {
  double cost = 0;
  std::vector<double> along;
};

TriedFit TryFit(const FlatTrip& trip, const std::vector<size_t>& segments) {
  TriedFit fit;
  for (size_t i = 0; i < segments.size(); ++i) {
    const Flat from = trip.shape[segments[i]];
    const Flat way = trip.shape[segments[i] + 1] - from;
    const double share =
        way == Flat() ? 0 : std::clamp(((trip.stops[i] - from) / way).real(), 0.0, 1.0);
    double along = share * std::abs(way);
    for (size_t k = 0; k < segments[i]; ++k) along += std::abs(trip.shape[k + 1] - trip.shape[k]);
    fit.cost += std::abs(from + share * way - trip.stops[i]);
    if (i > 0) fit.cost += std::max(0.0, fit.along.back() - along);
    fit.along.push_back(along);
  }
  fit.cost += kLengthWeight * (fit.along.back() - fit.along.front());
  for (size_t i = 1; i < segments.size(); ++i)
    fit.along[i] = std::max(fit.along[i], fit.along[i - 1]);
  return fit;
}

// Several may tie, as on a way out and back.
std::vector<TriedFit> BestFits(const FlatTrip& trip) {
  std::vector<TriedFit> fits;
  std::vector<size_t> segments(trip.stops.size(), 0);
  while (true) {
    fits.push_back(TryFit(trip, segments));
    const auto full = std::ranges::find(segments, trip.shape.size() - 2);
    if (full == segments.begin()) break;
    std::fill(full - 1, segments.end(), *(full - 1) + 1);
  }
  const double least = std::ranges::min(fits, {}, &TriedFit::cost).cost;
  std::erase_if(fits, [&](const TriedFit& fit) { return fit.cost > least + 0.001; });
  return fits;
}

TEST(FitStops, FindsTheBestOfAllOrderedFits) {
  for (int seed = 1; seed <= 3000; ++seed) {
    std::mt19937_64 random(seed);
    oracle::Dice dice(random);
    const FlatTrip trip = RandomFlatTrip(dice);
    const double longitude = dice.OneOf({10.0, 180.0});
    Shape shape;
    for (const Flat point : trip.shape) shape.push_back(ShapePointAt(OnEquator(point, longitude)));
    std::vector<Coordinates> stops;
    stops.reserve(trip.stops.size());
    for (const Flat point : trip.stops) stops.push_back(OnEquator(point, longitude));

    const std::vector<double> along = FitStops(MeasuredShape(shape), stops);
    const auto is_found = [&](const TriedFit& fit) {
      return std::ranges::equal(fit.along, along,
                                [](double a, double b) { return std::abs(a - b) < 0.01; });
    };
    ASSERT_TRUE(std::ranges::any_of(BestFits(trip), is_found)) << "seed " << seed;
  }
}

}  // namespace
}  // namespace hubline
