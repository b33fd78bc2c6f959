// Fares v2, what is for sale: fare_media.txt, rider_categories.txt and fare_products.txt.
#include <algorithm>
#include <set>
#include <tuple>

#include "core/gtfs/draft.h"

namespace hubline {
namespace {

// True if the current row's id is neither blank nor taken. Reports the row otherwise.
template <typename I>
bool DefineOnce(Table& table, const Table::Column& id, IdNumbers<I>& ids) {
  if (ids.IsDefined(table[id])) {
    table.Report("row dropped: an earlier row has its id", id);
    return false;
  }
  if (ids.Define(table[id])) return true;
  table.Report("row dropped: blank id", id);
  return false;
}

// An unknown medium or category is made up, since a blank one would open the price to everybody.
template <typename I, typename Record>
std::optional<I> ReferOrMakeUp(Table& table, const Table::Column& column, IdNumbers<I>& ids,
                               IndexedVector<I, Record>& records) {
  const std::optional<I> index = ids.Refer(table, column, "id left nameless: not in its own file");
  if (index && !records.Has(*index)) records.Add({.id = table.Text(column)});
  return index;
}

}  // namespace

void ReadFareMedia(Table& table, Draft& draft) {
  const auto id = table.Find("fare_media_id");
  const auto name = table.Find("fare_media_name");
  const auto type = table.Find("fare_media_type");
  constexpr int kTransitCard = 2;
  constexpr int kLastType = 4;
  FareDraftV2& v2 = draft.fares_v2;
  while (table.Next()) {
    if (!DefineOnce(table, id, v2.media)) continue;
    const MediumIndex medium = v2.fares.media.Add({table.Text(id), table.Name(name)});
    const int code = table.Code(type, kLastType).value_or(0);
    if (code > 0) (code == kTransitCard ? v2.transit_cards : v2.impersonal_media).insert(medium);
  }
}

void ReadRiderCategories(Table& table, Draft& draft) {
  const auto id = table.Find("rider_category_id");
  const auto name = table.Find("rider_category_name");
  const auto is_default = table.Find("is_default_fare_category");
  FareDraftV2& v2 = draft.fares_v2;
  while (table.Next()) {
    if (!DefineOnce(table, id, v2.categories)) continue;
    const std::optional<int> code = table.Code(is_default, 1);
    if (!code) table.Report("category is not the default: neither 0 nor 1", is_default);
    v2.fares.categories.Add({table.Text(id), table.Name(name), code == 1});
  }
}

void ReadFareProducts(Table& table, Draft& draft) {
  const auto id = table.Find("fare_product_id");
  const auto name = table.Find("fare_product_name");
  const auto medium = table.Find("fare_media_id");
  const auto category = table.Find("rider_category_id");
  const auto amount = table.Find("amount");
  const auto currency = table.Find("currency");
  FareDraftV2& v2 = draft.fares_v2;
  std::set<std::tuple<ProductIndex, std::optional<MediumIndex>, std::optional<CategoryIndex>>> keys;
  while (table.Next()) {
    const std::optional<ProductIndex> product = v2.products.Define(table[id]);
    if (!product) {
      table.Report("row dropped: blank id", id);
      continue;
    }
    if (!v2.fares.products.Has(*product)) v2.fares.products.Add({.id = table.Text(id)});
    const Offer offer{table.Name(name), ReadPrice(table, amount, currency, "price unknown"),
                      ReferOrMakeUp(table, medium, v2.media, v2.fares.media),
                      ReferOrMakeUp(table, category, v2.categories, v2.fares.categories)};
    if (keys.emplace(*product, offer.medium, offer.category).second) {
      v2.fares.products[*product].offers.push_back(offer);
    } else {
      table.Report("row dropped: an earlier row has its id, medium and category", id);
    }
  }
}

// Feeds from before rider categories give each group its own transit card. The ordinary one sells
// what can also be bought with a medium that anybody may have.
void MarkConcessions(FareDraftV2& v2) {
  FaresV2& fares = v2.fares;
  if (!fares.categories.empty() || v2.transit_cards.size() < 2) return;
  std::set<MediumIndex> ordinary;
  for (const Product& product : fares.products) {
    const bool is_for_anybody = std::ranges::any_of(product.offers, [&](const Offer& offer) {
      return offer.medium && v2.impersonal_media.contains(*offer.medium);
    });
    for (const Offer& offer : product.offers) {
      if (is_for_anybody && offer.medium) ordinary.insert(*offer.medium);
    }
  }
  if (std::ranges::none_of(v2.transit_cards,
                           [&](MediumIndex card) { return ordinary.contains(card); }))
    return;
  for (const MediumIndex medium : fares.media.indices()) {
    fares.media[medium].is_concession = !ordinary.contains(medium);
  }
}

}  // namespace hubline
