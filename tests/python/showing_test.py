"""Routes, lines, fares, alerts and vehicles, on the demo city with its made-up feed."""

import json
from decimal import Decimal

import hubline
from fixture import ServerTest, eventually, minutes


class ShowingTest(ServerTest):
    def setUp(self):
        self.start("--demo_delays", "--now=2030-06-03T08:00:00+02:00")
        eventually(self.client.vehicles)

    def test_a_journey_can_be_drawn_and_priced(self):
        options = hubline.QueryOptions(include_ride_lines=True, include_fare=True)
        question = hubline.ListJourneys("central", "airport", options=options)
        journey = self.client.plan(question).journey
        self.assertEqual((journey.fare.total.currency, journey.fare.total.amount),
                         ("EUR", Decimal("4.50")))
        ride = next(leg.ride for leg in journey.legs if leg.ride)
        self.assertRegex(ride.route.color, "^[0-9A-F]{6}$")
        self.assertTrue(ride.polyline and not ride.straight_line)

    def test_a_route_has_its_stops_alerts_and_vehicles(self):
        works = next(alert for alert in self.client.alerts(language="fr") if alert.id == "works")
        self.assertEqual(works.header, "Travaux sur cette ligne")
        route_id = works.selectors[0].route_id
        self.assertIn(route_id, [route.id for route in self.client.routes()])
        details = self.client.route(route_id, include_lines=True)
        self.assertEqual([alert.header for alert in details.alerts], ["Works along this line"])
        self.assertEqual({variant.direction_id for variant in details.variants}, {0, 1})

        vehicle = self.client.vehicles(route_ids=[route_id])[0]
        trip = self.client.trip(vehicle.run.trip_id, vehicle.run.service_date)
        self.assertEqual((trip.route.id, trip.vehicle.id), (route_id, vehicle.id))
        ocean = hubline.Box(south=0, west=0, north=1, east=1)
        self.assertEqual(self.client.vehicles(box=ocean), [])

    def test_areas_and_streets_can_be_drawn(self):
        areas = self.client.isochrones("central", travel_times=[minutes(10), minutes(20)])
        features = json.loads(areas.geojson)["features"]
        self.assertEqual([area["properties"]["travel_minutes"] for area in features], [20, 10])
        city = self.client.streets(hubline.Box(south=51, west=9, north=53, east=11))
        block = self.client.streets(hubline.Box(south=52, west=10, north=52.005, east=10.008))
        self.assertLess(set(block.polylines), set(city.polylines))
        self.assertGreater(block.named, 0)
