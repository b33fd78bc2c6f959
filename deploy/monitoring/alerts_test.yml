# promtool test rules alerts_test.yml
# Beside the series that must fire, a test has one that comes close and must not.
rule_files:
  - alerts.yml

tests:
  - interval: 1m
    input_series:
      - series: up{job="hubline", instance="a"}
        values: 0x60
      - series: up{job="hubline", instance="b"}
        values: 1x60
      - series: up{job="node", instance="a"}
        values: 0x60
    alert_rule_test:
      - {alertname: HublineDown, eval_time: 1m}
      - alertname: HublineDown
        eval_time: 5m
        exp_alerts:
          - exp_labels: {severity: critical, job: hubline, instance: a}
            exp_annotations:
              summary: a cannot be scraped
              runbook: docs/runbook.md#hublinedown

  - interval: 1m
    input_series:
      - series: up{job="node", instance="a"}
        values: 1x60
    alert_rule_test:
      - {alertname: HublineAbsent, eval_time: 4m}
      - alertname: HublineAbsent
        eval_time: 8m
        exp_alerts:
          - exp_labels: {severity: critical}
            exp_annotations:
              summary: Prometheus knows of no Hubline server
              runbook: docs/runbook.md#hublineabsent

  - interval: 1m
    input_series:
      - series: hubline_ready{job="hubline", instance="a"}
        values: 0x60
      - series: hubline_ready{job="hubline", instance="b"}
        values: 0x5 1x55
    alert_rule_test:
      - {alertname: HublineNotReady, eval_time: 9m}
      - alertname: HublineNotReady
        eval_time: 13m
        exp_alerts:
          - exp_labels: {severity: critical, job: hubline, instance: a}
            exp_annotations:
              summary: a is not ready
              runbook: docs/runbook.md#hublinenotready

  - interval: 1m
    input_series:
      - series: process_start_time_seconds{job="hubline", instance="a"}
        values: 1x3 2x3 3x3 4x50
      - series: process_start_time_seconds{job="hubline", instance="b"}
        values: 1x3 2x57
    alert_rule_test:
      - {alertname: HublineRestarting, eval_time: 9m}
      - alertname: HublineRestarting
        eval_time: 20m
        exp_alerts:
          - exp_labels: {severity: warning, job: hubline, instance: a}
            exp_annotations:
              summary: a keeps restarting
              runbook: docs/runbook.md#hublinerestarting

  - interval: 1m
    input_series:
      - series: process_resident_memory_bytes{job="hubline", instance="a"}
        values: 91x60
      - series: hubline_memory_limit_bytes{job="hubline", instance="a"}
        values: 100x60
      - series: process_resident_memory_bytes{job="hubline", instance="b"}
        values: 89x60
      - series: hubline_memory_limit_bytes{job="hubline", instance="b"}
        values: 100x60
    alert_rule_test:
      - {alertname: HublineMemoryHigh, eval_time: 4m}
      - alertname: HublineMemoryHigh
        eval_time: 8m
        exp_alerts:
          - exp_labels: {severity: warning, job: hubline, instance: a}
            exp_annotations:
              summary: a uses over 90% of its memory
              runbook: docs/runbook.md#hublinememoryhigh

  - interval: 1m
    input_series:
      - series: hubline_requests_total{job="hubline", code="OK"}
        values: 0+950x60
      - series: hubline_requests_total{job="hubline", code="UNAVAILABLE"}
        values: 0+50x60
      - series: hubline_requests_total{job="hubline-north", code="OK"}
        values: 0+950x60
      - series: hubline_requests_total{job="hubline-north", code="UNAVAILABLE"}
        values: 0+5x60
      - series: hubline_requests_total{job="hubline-north", code="NOT_FOUND"}
        values: 0+500x60
    alert_rule_test:
      - {alertname: HublineErrors, eval_time: 4m}
      - alertname: HublineErrors
        eval_time: 8m
        exp_alerts:
          - exp_labels: {severity: critical, job: hubline}
            exp_annotations:
              summary: Over 1% of the requests to hubline fail
              runbook: docs/runbook.md#hublineerrors

  - interval: 1m
    input_series:
      - series: hubline_requests_total{job="hubline", code="OK"}
        values: 0+950x60
      - series: hubline_requests_total{job="hubline", code="RESOURCE_EXHAUSTED"}
        values: 0+50x60
      - series: hubline_requests_total{job="hubline-north", code="OK"}
        values: 0+950x60
      - series: hubline_requests_total{job="hubline-north", code="RESOURCE_EXHAUSTED"}
        values: 0+5x60
      - series: hubline_requests_total{job="hubline-north", code="INVALID_ARGUMENT"}
        values: 0+500x60
    alert_rule_test:
      - {alertname: HublineOverloaded, eval_time: 4m}
      - alertname: HublineOverloaded
        eval_time: 8m
        exp_alerts:
          - exp_labels: {severity: warning, job: hubline}
            exp_annotations:
              summary: hubline refuses over 1% of its requests
              runbook: docs/runbook.md#hublineoverloaded

  - interval: 1m
    input_series:
      - series: hubline_request_duration_seconds_bucket{job="hubline", rpc="GetEarliestArrival", le="0.1"}
        values: 0+950x60
      - series: hubline_request_duration_seconds_bucket{job="hubline", rpc="GetEarliestArrival", le="1"}
        values: 0+1000x60
      - series: hubline_request_duration_seconds_bucket{job="hubline", rpc="GetEarliestArrival", le="+Inf"}
        values: 0+1000x60
      - series: hubline_request_duration_seconds_bucket{job="hubline-north", rpc="GetEarliestArrival", le="0.1"}
        values: 0+999x60
      - series: hubline_request_duration_seconds_bucket{job="hubline-north", rpc="GetEarliestArrival", le="1"}
        values: 0+1000x60
      - series: hubline_request_duration_seconds_bucket{job="hubline-north", rpc="GetEarliestArrival", le="+Inf"}
        values: 0+1000x60
      - series: hubline_request_duration_seconds_bucket{job="hubline-north", rpc="WatchJourney", le="0.1"}
        values: 0+0x60
      - series: hubline_request_duration_seconds_bucket{job="hubline-north", rpc="WatchJourney", le="1"}
        values: 0+1000x60
      - series: hubline_request_duration_seconds_bucket{job="hubline-north", rpc="WatchJourney", le="+Inf"}
        values: 0+1000x60
    alert_rule_test:
      - {alertname: HublineSlow, eval_time: 9m}
      - alertname: HublineSlow
        eval_time: 13m
        exp_alerts:
          - exp_labels: {severity: warning, job: hubline}
            exp_annotations:
              summary: 1% of the journeys of hubline take over 100 ms
              runbook: docs/runbook.md#hublineslow

  - interval: 1m
    input_series:
      - series: hubline_label_lag_seconds{job="hubline", instance="a"}
        values: 301x60
      - series: hubline_label_lag_seconds{job="hubline", instance="b"}
        values: 299x60
    alert_rule_test:
      - {alertname: HublineLabelsBehind, eval_time: 14m}
      - alertname: HublineLabelsBehind
        eval_time: 18m
        exp_alerts:
          - exp_labels: {severity: warning, job: hubline, instance: a}
            exp_annotations:
              summary: The labels of a are over 5 minutes behind
              runbook: docs/runbook.md#hublinelabelsbehind

  - interval: 1m
    input_series:
      - series: hubline_label_failures_total{job="hubline", instance="a"}
        values: 0x15 1+1x45
      - series: hubline_label_failures_total{job="hubline", instance="b"}
        values: 3x60
    alert_rule_test:
      - {alertname: HublineLabelWorkFailing, eval_time: 9m}
      - alertname: HublineLabelWorkFailing
        eval_time: 20m
        exp_alerts:
          - exp_labels: {severity: warning, job: hubline, instance: a}
            exp_annotations:
              summary: a fails to build or repair labels
              runbook: docs/runbook.md#hublinelabelworkfailing

  - interval: 1m
    input_series:
      - series: hubline_label_horizon_shortened{job="hubline", instance="a"}
        values: 1x60
      - series: hubline_label_horizon_shortened{job="hubline", instance="b"}
        values: 0x60
    alert_rule_test:
      - {alertname: HublineHorizonShortened, eval_time: 29m}
      - alertname: HublineHorizonShortened
        eval_time: 33m
        exp_alerts:
          - exp_labels: {severity: info, job: hubline, instance: a}
            exp_annotations:
              summary: The labels of a do not fit their memory
              runbook: docs/runbook.md#hublinehorizonshortened

  - interval: 1m
    input_series:
      - series: hubline_realtime_age_seconds{job="hubline", instance="a", source="bus"}
        values: 301x60
      - series: hubline_realtime_age_seconds{job="hubline", instance="a", source="rail"}
        values: 299x60
      - series: hubline_realtime_age_seconds{job="hubline", instance="a", source="(other)"}
        values: 301x60
    alert_rule_test:
      - {alertname: HublineRealtimeStale, eval_time: 4m}
      - alertname: HublineRealtimeStale
        eval_time: 8m
        exp_alerts:
          - exp_labels: {severity: warning, job: hubline, source: bus}
            exp_annotations:
              summary: The last message of bus is over 5 minutes old
              runbook: docs/runbook.md#hublinerealtimestale

  - interval: 1m
    input_series:
      - series: hubline_realtime_messages_total{job="hubline", instance="a", source="bus"}
        values: 0x60
      - series: hubline_realtime_messages_total{job="hubline", instance="a", source="rail"}
        values: 0x9 1x50
      - series: hubline_realtime_age_seconds{job="hubline", instance="a", source="rail"}
        values: _x10 5x50
      - series: hubline_realtime_messages_total{job="hubline", instance="a", source="(other)"}
        values: 0x60
    alert_rule_test:
      - {alertname: HublineRealtimeMissing, eval_time: 14m}
      - alertname: HublineRealtimeMissing
        eval_time: 18m
        exp_alerts:
          - exp_labels: {severity: warning, job: hubline, source: bus}
            exp_annotations:
              summary: bus has had no message
              runbook: docs/runbook.md#hublinerealtimemissing

  - interval: 1m
    input_series:
      - series: hubline_realtime_poll_failing{job="hubline", instance="a", source="bus"}
        values: 1x60
      - series: hubline_realtime_poll_failing{job="hubline", instance="a", source="rail"}
        values: 1x2 0x58
    alert_rule_test:
      - {alertname: HublineRealtimePollFailing, eval_time: 4m}
      - alertname: HublineRealtimePollFailing
        eval_time: 8m
        exp_alerts:
          - exp_labels: {severity: warning, job: hubline, source: bus}
            exp_annotations:
              summary: Polls of bus fail
              runbook: docs/runbook.md#hublinerealtimepollfailing

  - interval: 1m
    input_series:
      - series: hubline_realtime_expired{job="hubline", instance="a", source="bus"}
        values: 1x60
      - series: hubline_realtime_expired{job="hubline", instance="a", source="rail"}
        values: 0x60
      - series: hubline_realtime_expired{job="hubline", instance="a", source="(other)"}
        values: 1x60
    alert_rule_test:
      - {alertname: HublineRealtimeExpired, eval_time: 0m}
      - alertname: HublineRealtimeExpired
        eval_time: 4m
        exp_alerts:
          - exp_labels: {severity: critical, job: hubline, source: bus}
            exp_annotations:
              summary: bus has expired, and its delays are gone
              runbook: docs/runbook.md#hublinerealtimeexpired
          - exp_labels: {severity: critical, job: hubline, source: (other)}
            exp_annotations:
              summary: (other) has expired, and its delays are gone
              runbook: docs/runbook.md#hublinerealtimeexpired

  - interval: 1m
    input_series:
      - series: hubline_realtime_match_ratio{job="hubline", instance="a", source="bus"}
        values: 0.79x60
      - series: hubline_realtime_match_ratio{job="hubline", instance="a", source="rail"}
        values: 0.81x60
      - series: hubline_realtime_match_ratio{job="hubline", instance="a", source="(other)"}
        values: 0.79x60
    alert_rule_test:
      - {alertname: HublineRealtimeUnmatched, eval_time: 14m}
      - alertname: HublineRealtimeUnmatched
        eval_time: 18m
        exp_alerts:
          - exp_labels: {severity: warning, job: hubline, source: bus}
            exp_annotations:
              summary: Under 80% of the updates of bus fit the schedule
              runbook: docs/runbook.md#hublinerealtimeunmatched

  - interval: 1m
    input_series:
      - series: hubline_feed_remaining_seconds{job="hubline", instance="a", feed="bus"}
        values: 259000x90
      - series: hubline_feed_remaining_seconds{job="hubline", instance="a", feed="rail"}
        values: 260000x90
    alert_rule_test:
      - {alertname: HublineScheduleEnding, eval_time: 59m}
      - alertname: HublineScheduleEnding
        eval_time: 63m
        exp_alerts:
          - exp_labels: {severity: warning, job: hubline, feed: bus}
            exp_annotations:
              summary: Feed bus of hubline ends within 3 days
              runbook: docs/runbook.md#hublinescheduleending

  - interval: 1m
    input_series:
      - series: hubline_feed_serves_today{job="hubline", instance="a", feed="bus"}
        values: 0x60
      - series: hubline_feed_serves_today{job="hubline", instance="a", feed="rail"}
        values: 1x60
    alert_rule_test:
      - {alertname: HublineNoServiceToday, eval_time: 4m}
      - alertname: HublineNoServiceToday
        eval_time: 8m
        exp_alerts:
          - exp_labels: {severity: critical, job: hubline, feed: bus}
            exp_annotations:
              summary: Feed bus of hubline has no service today
              runbook: docs/runbook.md#hublinenoservicetoday

  - interval: 1m
    input_series:
      - series: hubline_schedule_reload_failing{job="hubline", instance="a"}
        values: 1x60
      - series: hubline_schedule_reload_failing{job="hubline", instance="b"}
        values: 1x10 0x50
    alert_rule_test:
      - {alertname: HublineReloadFailing, eval_time: 29m}
      - alertname: HublineReloadFailing
        eval_time: 33m
        exp_alerts:
          - exp_labels: {severity: warning, job: hubline, instance: a}
            exp_annotations:
              summary: a cannot reload its feeds
              runbook: docs/runbook.md#hublinereloadfailing

  - interval: 1m
    input_series:
      - series: hubline_delay_log_failing{job="hubline", instance="a"}
        values: 1x60
      - series: hubline_delay_log_failing{job="hubline", instance="b"}
        values: 0x60
    alert_rule_test:
      - {alertname: HublineDelayLogFailing, eval_time: 1m}
      - alertname: HublineDelayLogFailing
        eval_time: 5m
        exp_alerts:
          - exp_labels: {severity: critical, job: hubline, instance: a}
            exp_annotations:
              summary: a cannot store updates
              runbook: docs/runbook.md#hublinedelaylogfailing

  - interval: 1m
    input_series:
      - series: hubline_replica_connected{job="hubline", instance="a"}
        values: 0x60
      - series: hubline_replica_connected{job="hubline", instance="b"}
        values: 0 1x59
    alert_rule_test:
      - {alertname: HublineBrokerLost, eval_time: 1m}
      - alertname: HublineBrokerLost
        eval_time: 5m
        exp_alerts:
          - exp_labels: {severity: critical, job: hubline, instance: a}
            exp_annotations:
              summary: a cannot read the shared stream
              runbook: docs/runbook.md#hublinebrokerlost

  - interval: 1m
    input_series:
      - series: hubline_replica_in_step{job="hubline", instance="a"}
        values: 0x60
      - series: hubline_replica_in_step{job="hubline", instance="b"}
        values: 0x2 1x58
    alert_rule_test:
      - {alertname: HublineOutOfStep, eval_time: 4m}
      - alertname: HublineOutOfStep
        eval_time: 8m
        exp_alerts:
          - exp_labels: {severity: warning, job: hubline, instance: a}
            exp_annotations:
              summary: a is out of step
              runbook: docs/runbook.md#hublineoutofstep

  - interval: 1m
    input_series:
      - series: hubline_replica_poller{job="hubline", instance="a"}
        values: 0x60
      - series: hubline_replica_poller{job="hubline", instance="b"}
        values: 0x60
      - series: hubline_replica_poller{job="hubline-north", instance="c"}
        values: 0x60
      - series: hubline_replica_poller{job="hubline-north", instance="d"}
        values: 1x60
    alert_rule_test:
      - {alertname: HublineNoPoller, eval_time: 1m}
      - alertname: HublineNoPoller
        eval_time: 5m
        exp_alerts:
          - exp_labels: {severity: critical, job: hubline}
            exp_annotations:
              summary: No replica of hubline polls the sources
              runbook: docs/runbook.md#hublinenopoller
