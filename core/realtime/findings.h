// What is wrong with one trip update, gathered while it is matched.
#pragma once

#include <map>
#include <optional>
#include <string>
#include <utility>

#include "core/realtime/problem.h"

namespace hubline {

class Findings {
 public:
  // Repairs no longer matter then. Gives the result of a function that fails.
  std::nullopt_t Refuse(UpdateReason reason, std::string detail) {
    details_.clear();
    details_[reason] = std::move(detail);
    return std::nullopt;
  }

  // The first repair of each kind stands for the rest.
  void Repair(UpdateReason reason, std::string detail) {
    if (!details_.contains(reason)) details_[reason] = std::move(detail);
  }

  bool Has(UpdateReason reason) const { return details_.contains(reason); }

  // One refusal, or any number of repairs.
  const std::map<UpdateReason, std::string>& details() const { return details_; }

 private:
  std::map<UpdateReason, std::string> details_;
};

}  // namespace hubline
