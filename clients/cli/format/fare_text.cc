#include "clients/cli/format/fare_text.h"

#include <set>
#include <vector>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_join.h"
#include "core/text/printable.h"

namespace hubline::cli {
namespace {

std::string DescribeMoney(const v1::Money& money) {
  return absl::StrCat(money.currency(), " ", money.amount());
}

// "ride 2" or "rides 1, 2", as the heading counts them: to stay on board is no new ride.
std::string DescribeRidesAt(const v1::Journey& journey,
                            const google::protobuf::RepeatedField<int>& leg_indices) {
  const std::set<int> wanted(leg_indices.begin(), leg_indices.end());
  std::set<int> numbers;
  int number = 0;
  for (int i = 0; i < journey.legs_size(); ++i) {
    const v1::Leg& leg = journey.legs(i);
    if (leg.has_ride() && !leg.ride().stays_seated()) ++number;
    if (wanted.contains(i)) numbers.insert(number);
  }
  return absl::StrCat(numbers.size() == 1 ? "ride " : "rides ", absl::StrJoin(numbers, ", "));
}

// "Single (Adult, Smart card)".
std::string DescribeProduct(const v1::FareProduct& product) {
  const auto name_or = [](const std::string& name, const std::string& id) {
    return name.empty() ? id : name;
  };
  std::vector<std::string> terms = {
      name_or(product.rider_category_name(), product.rider_category_id()),
      name_or(product.media_name(), product.media_id())};
  std::erase(terms, "");
  const std::string name = product.id().empty() ? "Free" : name_or(product.name(), product.id());
  return terms.empty() ? name : absl::StrCat(name, " (", absl::StrJoin(terms, ", "), ")");
}

}  // namespace

std::string FareLines(const v1::Journey& journey) {
  if (!journey.has_fare() || journey.rides() == 0) return "";
  const v1::Fare& fare = journey.fare();
  std::vector<std::string> lines = {fare.has_total() ? "  Fare " + DescribeMoney(fare.total())
                                                     : "  Fare unknown: " + fare.reason()};
  for (const v1::FareProduct& product : fare.products()) {
    lines.push_back(absl::StrCat("    ", DescribeMoney(product.price()), "  ",
                                 DescribeProduct(product),
                                 product.transfer() ? ", transfer between " : ", ",
                                 DescribeRidesAt(journey, product.leg_indices())));
  }
  if (!fare.products().empty() && !fare.uncovered_leg_indices().empty()) {
    lines.push_back("    No price for " + DescribeRidesAt(journey, fare.uncovered_leg_indices()));
  }
  std::string text;
  for (const std::string& line : lines) absl::StrAppend(&text, Printable(line), "\n");
  return text;
}

}  // namespace hubline::cli
