// The API in its JSON form, for the type checker. `./dev lint` generates what this imports from the
// .proto files, so the page cannot drift from them.
import type * as admin from "#api/admin_service_pb";
import type * as alert from "#api/alert_pb";
import type * as journey from "#api/journey_pb";
import type * as journeys from "#api/journey_service_pb";
import type * as network from "#api/network_service_pb";
import type * as place from "#api/place_pb";
import type * as query from "#api/query_pb";
import type * as vehicle from "#api/vehicle_pb";
import "leaflet";

declare global {
  namespace api {
    type Alert = alert.AlertJson;
    type AnswerInfo = query.AnswerInfoJson;
    type Box = place.BoxJson;
    type CallTime = journey.CallTimeJson;
    type Coordinates = place.CoordinatesJson;
    type Departure = network.DepartureJson;
    type FoundPlace = network.FoundPlaceJson;
    type Journey = journey.JourneyJson;
    type Leg = journey.LegJson;
    type Mode = journey.ModeJson;
    type News = journeys.WatchJourneyResponseJson;
    type Place = place.PlaceJson;
    type QueryOptions = query.QueryOptionsJson;
    type Route = journey.RouteJson;
    type Status = admin.GetStatusResponseJson;
    type Stop = place.StopJson;
    type Vehicle = vehicle.VehicleJson;

    // The request and the reply of each method that the page calls.
    interface Methods {
      "AdminService/GetStatus": [admin.GetStatusRequestJson, Status];
      "JourneyService/GetIsochrones": [
        journeys.GetIsochronesRequestJson,
        journeys.GetIsochronesResponseJson,
      ];
      "JourneyService/ListJourneys": [
        journeys.ListJourneysRequestJson,
        journeys.ListJourneysResponseJson,
      ];
      "JourneyService/WatchJourney": [journeys.WatchJourneyRequestJson, News];
      "NetworkService/ListDepartures": [
        network.ListDeparturesRequestJson,
        network.ListDeparturesResponseJson,
      ];
      "NetworkService/ListRoutes": [network.ListRoutesRequestJson, network.ListRoutesResponseJson];
      "NetworkService/ListStreets": [
        network.ListStreetsRequestJson,
        network.ListStreetsResponseJson,
      ];
      "NetworkService/ListVehicles": [
        network.ListVehiclesRequestJson,
        network.ListVehiclesResponseJson,
      ];
      "NetworkService/SearchPlaces": [
        network.SearchPlacesRequestJson,
        network.SearchPlacesResponseJson,
      ];
      "NetworkService/SearchStops": [
        network.SearchStopsRequestJson,
        network.SearchStopsResponseJson,
      ];
    }
  }
}
