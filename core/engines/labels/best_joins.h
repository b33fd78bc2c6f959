// The best journey that a query has found for each number of transfers, and what a further one
// must beat. Times are progress: seconds from the time asked, negated for arrive-by.
#pragma once

#include <algorithm>
#include <array>
#include <bit>

#include "core/engines/labels/label_query.h"

namespace hubline {

// A label entry, with the access and the stop time at which the query found it.
struct MetEntry {
  const Access* access;
  Seconds stop_time;
  LabelEntry entry;
};

// An entry of the end at the time asked, and one of the other end.
struct EntryPair {
  Seconds leave;
  Seconds end;
  HubRank hub;
  MetEntry near;
  MetEntry far;
};

class BestJoins {
 public:
  BestJoins(const Search& search, int max_transfers)
      : ride_bound_(search.ride_bound),
        slack_(IsPareto(search.kind) ? search.limits.pareto_slack : 0),
        tie_margin_(search.rides_break_ties && search.kind != QuestionKind::kProfile ? 1 : 0) {
    latest_ends_.fill(-1);
    std::fill_n(latest_ends_.begin(), max_transfers + 1, search.reach);
  }

  // The latest end with which a journey of so many transfers can still be part of the answer. It
  // never rises with the transfers, which may be the sum of two entries'.
  Seconds LatestEnd(int transfers) const { return latest_ends_[transfers]; }

  // The most transfers that a journey may have if it ends at `end`, or else -1.
  int MostTransfers(Seconds end) const {
    int count = 0;
    for (int k = 0; k < kTransferLevels; ++k) count += latest_ends_[k] >= end ? 1 : 0;
    return count - 1;
  }

  // Requires pair.end <= LatestEnd(transfers).
  void Offer(const EntryPair& pair, int transfers) {
    EntryPair& best = pairs_[transfers];
    if (Has(transfers) && best.end == pair.end && best.leave >= pair.leave) return;
    best = pair;
    found_ |= 1U << transfers;
    // There is no need to wait out the slack for fewer transfers than any journey has.
    const int fewest = ride_bound_.FewestEndingBy(pair.end + slack_) - 1;
    for (int k = 0; k < kTransferLevels; ++k) {
      const Seconds margin = std::max(k, fewest) < transfers ? slack_
                             : k > transfers                 ? -tie_margin_
                                                             : 0;
      latest_ends_[k] = std::min(latest_ends_[k], pair.end + margin);
    }
  }

  bool empty() const { return found_ == 0; }

  // The best journey with so many transfers, or null if there is none or it is dominated.
  const EntryPair* Unbeaten(int transfers) const {
    const bool stands = Has(transfers) && pairs_[transfers].end <= latest_ends_[transfers];
    return stands ? &pairs_[transfers] : nullptr;
  }

  // Of those unbeaten, the one that leaves latest, and then has the fewest transfers. Null if none.
  const EntryPair* LatestLeaving() const {
    const EntryPair* latest = nullptr;
    for (uint32_t rest = found_; rest != 0; rest &= rest - 1) {
      const EntryPair* pair = Unbeaten(std::countr_zero(rest));
      if (pair != nullptr && (latest == nullptr || pair->leave > latest->leave)) latest = pair;
    }
    return latest;
  }

 private:
  bool Has(int transfers) const { return (found_ >> transfers & 1) != 0; }

  RideBound ride_bound_;
  Seconds slack_;
  Seconds tie_margin_;
  uint32_t found_ = 0;  // A bit for each element of `pairs_` that is set.
  std::array<Seconds, size_t{2} * kTransferLevels> latest_ends_;
  std::array<EntryPair, kTransferLevels> pairs_;
};

}  // namespace hubline
