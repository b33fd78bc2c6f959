// Points that many walks lead to, each joined to the streets once. For one thread.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <optional>
#include <vector>

#include "core/walk/walk_network.h"

namespace hubline {

class PointTargets {
 public:
  // `walks` must outlive this.
  PointTargets(const WalkNetwork& walks, const Walking& walking)
      : walks_(walks), walking_(walking) {}

  static constexpr size_t kBytesOfOne = sizeof(Spot) + 3 * sizeof(double);

  // They are numbered from 0.
  void Add(const Coordinates& point);
  size_t size() const { return spots_.size(); }
  const Spot& SpotOf(size_t target) const { return spots_[target]; }

  // The walks from one point or platform to the targets within a radius.
  class Walks {
   public:
    // `start` has a point. `targets` must outlive this.
    Walks(const PointTargets& targets, const WalkEnd& start, double radius_meters);

    // Quick, and no more than the time of the walk. Nothing for most that lie beyond the radius.
    std::optional<Seconds> LeastTimeTo(size_t target) const {
      const std::array<double, 3>& there = targets_.positions_[target];
      double squared = 0;
      for (size_t i = 0; i < 3; ++i) squared += (there[i] - here_[i]) * (there[i] - here_[i]);
      if (squared > (radius_meters_ + 1) * (radius_meters_ + 1)) return std::nullopt;
      return static_cast<Seconds>(std::max(std::sqrt(squared) - slack_meters_, 0.0) * least_pace_);
    }

    std::optional<Seconds> TimeTo(size_t target);

   private:
    const PointTargets& targets_;
    const WalkEnd start_;
    const double radius_meters_;
    const std::array<double, 3> here_;
    const double least_pace_;  // In seconds for a metre.
    double slack_meters_ = 1;  // How much nearer than the start a door of it may lie.
    WalkFinder finder_;
  };

 private:
  const WalkNetwork& walks_;
  const Walking walking_;
  std::vector<Spot> spots_;
  std::vector<std::array<double, 3>> positions_;  // In metres from the centre of the earth.
};

}  // namespace hubline
