// Fares v2: chooses a product for each fare leg, and applies the transfer rules between them.
//
// It goes leg by leg, and keeps the cheapest way to pay for each Standing, which is all that later
// legs depend on. So the work grows with the square of the legs at most.
#include <algorithm>
#include <limits>
#include <map>
#include <utility>

#include "core/fares/fare_legs.h"
#include "core/fares/part_pricing.h"

namespace hubline {
namespace {

using Medium = std::optional<MediumIndex>;  // Absent for any.

bool GoTogether(Medium a, Medium b) { return !a || !b || a == b; }

// A product as this passenger may buy it.
struct Item {
  const Product* product = nullptr;  // Both are null for a transfer that is free.
  const Offer* offer = nullptr;

  Medium medium() const { return offer == nullptr ? std::nullopt : offer->medium; }
  int64_t micros() const { return offer == nullptr ? 0 : offer->price->micros; }
};

struct LegOption {
  std::optional<LegGroupIndex> group;
  Item item;
};

struct FareTransfer {
  const TransferRule* rule = nullptr;
  Item item;
};

// Consecutive transfers between the same pair of groups. Limits count from its first leg.
struct TransferSeries {
  LegGroupPair groups;
  size_t first_leg = 0;

  friend auto operator<=>(const TransferSeries&, const TransferSeries&) = default;
};

// Where the passenger stands after a leg.
struct Standing {
  std::optional<LegGroupIndex> group;
  Medium medium;                         // Of all legs since the last that no transfer led to.
  std::optional<TransferSeries> series;  // Absent if no transfer led to this leg.

  friend auto operator<=>(const Standing&, const Standing&) = default;
};

// The last leg of a way to pay.
struct Payment {
  Outlay outlay;
  const Payment* before = nullptr;
  std::optional<Item> item;  // The leg's own, even if it is not bought. Absent if it is uncovered.
  std::optional<FareTransfer> transfer;  // From the leg before.

  // Only the first transfer of a chain takes the place of the leg before it.
  bool ReplacesLegBefore() const {
    return transfer && transfer->rule->charge == TransferCharge::kInPlaceOfBothLegs &&
           !before->transfer;
  }
  bool BuysItem() const {
    return item && (!transfer || transfer->rule->charge == TransferCharge::kOnTopOfBothLegs);
  }
};

using Payments = std::map<Standing, Payment>;

void KeepIfCheaper(const Standing& standing, Payment payment, Payments& payments) {
  Outlay& outlay = payment.outlay;
  if (payment.ReplacesLegBefore()) {
    outlay.micros -= payment.before->item->micros();
    --outlay.purchases;
  }
  if (payment.transfer) outlay = outlay.Plus(payment.transfer->item.micros());
  if (payment.BuysItem()) outlay = outlay.Plus(payment.item->micros());
  const auto [kept, is_new] = payments.try_emplace(standing, payment);
  if (!is_new && outlay < kept->second.outlay) kept->second = payment;
}

bool IsInTime(const TransferRule& rule, Interval first, Interval last) {
  if (!rule.duration) return true;
  const bool from_departure = rule.span == DurationSpan::kDepartureToArrival ||
                              rule.span == DurationSpan::kDepartureToDeparture;
  const bool to_departure = rule.span == DurationSpan::kDepartureToDeparture ||
                            rule.span == DurationSpan::kArrivalToDeparture;
  const Time start = from_departure ? first.first : first.last;
  return (to_departure ? last.first : last.last) - start <= *rule.duration;
}

template <typename I, typename Record>
std::optional<I> FindChosen(const IndexedVector<I, Record>& records, const std::string& prefix,
                            std::string_view id) {
  if (!id.starts_with(prefix)) return std::nullopt;
  for (const I index : records.indices()) {
    if (records[index].id == id.substr(prefix.size())) return index;
  }
  return std::nullopt;
}

class ProductChooser {
 public:
  ProductChooser(const FaresV2& fares, std::span<const PartRide> rides, const PartTerms& terms)
      : fares_(fares),
        terms_(terms),
        medium_(FindChosen(fares.media, terms.part.id_prefix, terms.choice.medium_id)),
        category_(FindChosen(fares.categories, terms.part.id_prefix, terms.choice.category_id)),
        legs_(FindFareLegs(fares, rides, terms)) {}

  std::vector<Purchase> Choose() const {
    std::vector<Payments> payments(legs_.size() + 1);  // By the number of legs.
    payments[0].try_emplace(Standing());
    for (size_t leg = 0; leg < legs_.size(); ++leg) {
      const std::vector<LegOption> options = OptionsOf(legs_[leg]);
      const size_t rides = legs_[leg].last_ride - legs_[leg].first_ride + 1;
      for (const auto& [standing, before] : payments[leg]) {
        for (const LegOption& option : options) {
          PayFor(leg, option, standing, before, payments[leg + 1]);
        }
        KeepIfCheaper({}, {before.outlay.Leaving(rides), &before}, payments[leg + 1]);
      }
    }
    const auto outlay = [](const auto& entry) { return entry.second.outlay; };
    return PurchasesUpTo(std::ranges::min_element(payments.back(), {}, outlay)->second);
  }

 private:
  bool IsForPassenger(const Offer& offer) const {
    if (!GoTogether(offer.medium, medium_)) return false;
    if (!medium_ && offer.medium && fares_.media[*offer.medium].is_concession) return false;
    if (!offer.category) return true;
    return category_ ? offer.category == category_ : fares_.categories[*offer.category].is_default;
  }

  bool HasPrice(const Item& item) const {
    return item.offer == nullptr || (item.offer->price && terms_.Accepts(*item.offer->price));
  }

  // With or without a price.
  std::vector<Item> ItemsOf(std::optional<ProductIndex> index, Medium medium) const {
    if (!index) return {Item()};
    const Product& product = fares_.products[*index];
    std::vector<Item> items;
    for (const Offer& offer : product.offers) {
      if (IsForPassenger(offer) && GoTogether(offer.medium, medium)) {
        items.push_back({&product, &offer});
      }
    }
    return items;
  }

  // The cheapest for each medium and group.
  std::vector<LegOption> OptionsOf(const FareLeg& leg) const {
    std::map<Standing, Item> cheapest;
    for (const LegRule* rule : leg.rules) {
      for (const Item& item : ItemsOf(rule->product, std::nullopt)) {
        if (!HasPrice(item)) continue;
        Item& kept = cheapest.try_emplace({rule->group, item.medium()}, item).first->second;
        if (item.micros() < kept.micros()) kept = item;
      }
    }
    std::vector<LegOption> options;
    options.reserve(cheapest.size());
    for (const auto& [standing, item] : cheapest) options.push_back({standing.group, item});
    return options;
  }

  // That of a transfer into `leg`.
  TransferSeries SeriesOf(const Standing& standing, LegGroupIndex to, size_t leg) const {
    LegGroupPair groups;
    if (fares_.exceptions.from_groups.contains(*standing.group)) groups.from = standing.group;
    if (fares_.exceptions.to_groups.contains(to)) groups.to = to;
    if (standing.series && standing.series->groups == groups) return *standing.series;
    return {groups, leg - 1};
  }

  // Of the rules that apply, those with the lowest transfer_count.
  std::vector<FareTransfer> TransfersInto(size_t leg, const TransferSeries& series,
                                          Medium medium) const {
    constexpr int kNoLimit = std::numeric_limits<int>::max();
    std::vector<FareTransfer> transfers;
    int lowest = kNoLimit;
    for (const TransferRule& rule : std::ranges::equal_range(fares_.transfer_rules, series.groups,
                                                             {}, &TransferRule::groups)) {
      const int count = rule.count.value_or(kNoLimit);
      if (count > lowest || std::cmp_less(count, leg - series.first_leg)) continue;
      if (!IsInTime(rule, legs_[series.first_leg].expected, legs_[leg].expected)) continue;
      for (const Item& item : ItemsOf(rule.product, medium)) {
        if (count < lowest) transfers.clear();
        lowest = count;
        transfers.push_back({&rule, item});
      }
    }
    return transfers;
  }

  // A transfer rule that applies must be used, even if it is a surcharge or its price is unknown.
  void PayFor(size_t leg, const LegOption& option, const Standing& standing, const Payment& before,
              Payments& payments) const {
    if (standing.group && option.group && GoTogether(standing.medium, option.item.medium())) {
      const Medium medium = standing.medium ? standing.medium : option.item.medium();
      const TransferSeries series = SeriesOf(standing, *option.group, leg);
      const std::vector<FareTransfer> transfers = TransfersInto(leg, series, medium);
      for (const FareTransfer& transfer : transfers) {
        if (!HasPrice(transfer.item)) continue;
        KeepIfCheaper({option.group, medium ? medium : transfer.item.medium(), series},
                      {before.outlay, &before, option.item, transfer}, payments);
      }
      if (!transfers.empty()) return;
    }
    KeepIfCheaper({option.group, option.item.medium()}, {before.outlay, &before, option.item},
                  payments);
  }

  Purchase PurchaseOf(const Item& item, size_t first_leg, size_t last_leg) const {
    Purchase purchase{.first_ride = legs_[first_leg].first_ride,
                      .last_ride = legs_[last_leg].last_ride,
                      .is_transfer = first_leg != last_leg};
    if (item.offer == nullptr) return purchase;
    purchase.id = item.product->id;
    purchase.name = item.offer->name;
    purchase.price = *item.offer->price;
    if (item.offer->medium) purchase.medium = fares_.media[*item.offer->medium];
    if (item.offer->category) purchase.category = fares_.categories[*item.offer->category];
    return purchase;
  }

  std::vector<Purchase> PurchasesUpTo(const Payment& last) const {
    std::vector<Purchase> purchases;
    bool replaced = false;
    const Payment* payment = &last;
    for (size_t leg = legs_.size(); leg-- > 0; payment = payment->before) {
      if (payment->BuysItem() && !replaced) {
        purchases.push_back(PurchaseOf(*payment->item, leg, leg));
      }
      if (payment->transfer) {
        Money& price =
            purchases.emplace_back(PurchaseOf(payment->transfer->item, leg - 1, leg)).price;
        if (price.currency.empty()) price.currency = payment->item->offer->price->currency;
      }
      replaced = payment->ReplacesLegBefore();
    }
    std::ranges::reverse(purchases);
    return purchases;
  }

  const FaresV2& fares_;
  const PartTerms& terms_;
  const Medium medium_;
  const std::optional<CategoryIndex> category_;  // Absent for the default.
  const std::vector<FareLeg> legs_;
};

}  // namespace

std::vector<Purchase> PricePart(const FaresV2& fares, std::span<const PartRide> rides,
                                const PartTerms& terms) {
  return ProductChooser(fares, rides, terms).Choose();
}

}  // namespace hubline
