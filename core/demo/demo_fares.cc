#include "core/demo/demo_fares.h"

#include <algorithm>
#include <array>
#include <string>
#include <utility>

#include "core/demo/street_grid.h"
#include "core/feed/fares.h"

namespace hubline {
namespace {

constexpr int kCentreReachMeters = 1500;  // East, west, north and south.
constexpr Seconds kTicketLife = 90 * kMinute;

constexpr FareAreaIndex kCentreArea(0);
constexpr FareAreaIndex kSuburbArea(1);
constexpr FareAreaIndex kAirportArea(2);

// The price of a ride, by the outermost area at which it starts or ends.
struct DemoTicket {
  const char* id;
  const char* name;
  int cents;
};

constexpr std::array<DemoTicket, 3> kDemoTickets = {{{"centre", "Centre ticket", 200},
                                                     {"city", "City ticket", 280},
                                                     {"airport", "Airport ticket", 450}}};

FareAreaIndex DemoAreaOf(const Coordinates& point) {
  const Coordinates low = ToCoordinates({-kCentreReachMeters, -kCentreReachMeters});
  const Coordinates high = ToCoordinates({kCentreReachMeters, kCentreReachMeters});
  const bool is_central = low.latitude <= point.latitude && point.latitude <= high.latitude &&
                          low.longitude <= point.longitude && point.longitude <= high.longitude;
  return is_central ? kCentreArea : kSuburbArea;
}

// Children pay half.
ProductIndex AddDemoProduct(const std::string& id, const std::string& name, int cents,
                            FaresV2& fares) {
  const int64_t micros = cents * kMicrosPerUnit / 100;
  Product product{id};
  for (const CategoryIndex category : fares.categories.indices()) {
    const Money price{"EUR", fares.categories[category].is_default ? micros : micros / 2};
    product.offers.push_back({name, price, std::nullopt, category});
  }
  return fares.products.Add(std::move(product));
}

// A change is free, but for the difference if the next ride needs a dearer ticket.
void AddDemoTransfer(size_t from, size_t to, FaresV2& fares) {
  TransferRule rule{.groups = {LegGroupIndex(from), LegGroupIndex(to)},
                    .duration = kTicketLife,
                    .span = DurationSpan::kDepartureToDeparture};
  if (to > from) {
    rule.product = AddDemoProduct(std::string(kDemoTickets[from].id) + "-to-" + kDemoTickets[to].id,
                                  std::string("Upgrade to ") + kDemoTickets[to].name,
                                  kDemoTickets[to].cents - kDemoTickets[from].cents, fares);
  }
  fares.transfer_rules.push_back(rule);
  fares.exceptions.from_groups.insert(*rule.groups.from);
  fares.exceptions.to_groups.insert(*rule.groups.to);
}

}  // namespace

void AddDemoFares(StopIndex airport, Feed& feed) {
  FaresV2 fares;
  fares.networks.Assign(feed.routes.size(), std::nullopt);
  for (const Stop& stop : feed.stops) fares.areas.Add({DemoAreaOf(*stop.coordinates)});
  fares.areas[airport] = {kAirportArea};
  fares.categories.Add({"adult", "Adult", true});
  fares.categories.Add({"child", "Child", false});
  // Areas, leg groups and these products are numbered alike.
  for (const DemoTicket& ticket : kDemoTickets) {
    AddDemoProduct(ticket.id, ticket.name, ticket.cents, fares);
  }
  for (size_t from = 0; from < kDemoTickets.size(); ++from) {
    for (size_t to = 0; to < kDemoTickets.size(); ++to) {
      const size_t outermost = std::max(from, to);
      fares.leg_rules.push_back({.scope = {std::nullopt, FareAreaIndex(from), FareAreaIndex(to)},
                                 .group = LegGroupIndex(outermost),
                                 .product = ProductIndex(outermost)});
      AddDemoTransfer(from, to, fares);
    }
  }
  SetFares(std::move(fares), feed);
}

}  // namespace hubline
