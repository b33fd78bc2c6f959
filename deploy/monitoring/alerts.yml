# docs/runbook.md has an entry for each alert, and alerts_test.yml a test. Scrape each group of
# replicas as one job, whose name starts with "hubline".
groups:
  - name: hubline-serving
    rules:
      - alert: HublineDown
        expr: up{job=~"hubline.*"} == 0
        for: 2m
        labels: {severity: critical}
        annotations:
          summary: "{{ $labels.instance }} cannot be scraped"
          runbook: docs/runbook.md#hublinedown

      - alert: HublineAbsent
        expr: absent(up{job=~"hubline.*"})
        for: 5m
        labels: {severity: critical}
        annotations:
          summary: "Prometheus knows of no Hubline server"
          runbook: docs/runbook.md#hublineabsent

      - alert: HublineNotReady
        expr: hubline_ready == 0
        for: 10m
        labels: {severity: critical}
        annotations:
          summary: "{{ $labels.instance }} is not ready"
          runbook: docs/runbook.md#hublinenotready

      - alert: HublineRestarting
        expr: changes(process_start_time_seconds{job=~"hubline.*"}[30m]) > 2
        labels: {severity: warning}
        annotations:
          summary: "{{ $labels.instance }} keeps restarting"
          runbook: docs/runbook.md#hublinerestarting

      - alert: HublineMemoryHigh
        expr: process_resident_memory_bytes / hubline_memory_limit_bytes > 0.9
        for: 5m
        labels: {severity: warning}
        annotations:
          summary: "{{ $labels.instance }} uses over 90% of its memory"
          runbook: docs/runbook.md#hublinememoryhigh

      - alert: HublineErrors
        expr: |
          sum by (job) (rate(hubline_requests_total{code=~"UNKNOWN|INTERNAL|UNAVAILABLE|DEADLINE_EXCEEDED"}[5m]))
            / sum by (job) (rate(hubline_requests_total[5m])) > 0.01
        for: 5m
        labels: {severity: critical}
        annotations:
          summary: "Over 1% of the requests to {{ $labels.job }} fail"
          runbook: docs/runbook.md#hublineerrors

      - alert: HublineOverloaded
        expr: |
          sum by (job) (rate(hubline_requests_total{code=~"RESOURCE_EXHAUSTED"}[5m]))
            / sum by (job) (rate(hubline_requests_total[5m])) > 0.01
        for: 5m
        labels: {severity: warning}
        annotations:
          summary: "{{ $labels.job }} refuses over 1% of its requests"
          runbook: docs/runbook.md#hublineoverloaded

      - alert: HublineSlow
        expr: |
          histogram_quantile(0.99, sum by (job, le) (rate(hubline_request_duration_seconds_bucket{
            rpc=~"GetEarliestArrival|GetLatestDeparture|GetParetoJourneys|PlanJourneys"}[5m]))) > 0.1
        for: 10m
        labels: {severity: warning}
        annotations:
          summary: "1% of the journeys of {{ $labels.job }} take over 100 ms"
          runbook: docs/runbook.md#hublineslow

  - name: hubline-labels
    rules:
      - alert: HublineLabelsBehind
        expr: hubline_label_lag_seconds > 300 unless hubline_label_paused == 1
        for: 15m
        labels: {severity: warning}
        annotations:
          summary: "The labels of {{ $labels.instance }} are over 5 minutes behind"
          runbook: docs/runbook.md#hublinelabelsbehind

      - alert: HublineLabelWorkFailing
        expr: increase(hubline_label_failures_total[10m]) > 0
        labels: {severity: warning}
        annotations:
          summary: "{{ $labels.instance }} fails to build or repair labels"
          runbook: docs/runbook.md#hublinelabelworkfailing

      - alert: HublineHorizonShortened
        expr: hubline_label_horizon_shortened == 1
        for: 30m
        labels: {severity: info}
        annotations:
          summary: "The labels of {{ $labels.instance }} do not fit their memory"
          runbook: docs/runbook.md#hublinehorizonshortened

  - name: hubline-realtime
    rules:
      - alert: HublineRealtimeStale
        expr: max by (job, source) (hubline_realtime_age_seconds{source!="(other)"}) > 300
        for: 5m
        labels: {severity: warning}
        annotations:
          summary: "The last message of {{ $labels.source }} is over 5 minutes old"
          runbook: docs/runbook.md#hublinerealtimestale

      # A source has its counters from the start, and an age only once it has had a message.
      - alert: HublineRealtimeMissing
        expr: |
          count by (job, source) (hubline_realtime_messages_total{source!="(other)"})
            unless on (job, source) hubline_realtime_age_seconds
        for: 15m
        labels: {severity: warning}
        annotations:
          summary: "{{ $labels.source }} has had no message"
          runbook: docs/runbook.md#hublinerealtimemissing

      - alert: HublineRealtimePollFailing
        expr: max by (job, source) (hubline_realtime_poll_failing) == 1
        for: 5m
        labels: {severity: warning}
        annotations:
          summary: "Polls of {{ $labels.source }} fail"
          runbook: docs/runbook.md#hublinerealtimepollfailing

      - alert: HublineRealtimeExpired
        expr: max by (job, source) (hubline_realtime_expired) == 1
        for: 1m
        labels: {severity: critical}
        annotations:
          summary: "{{ $labels.source }} has expired, and its delays are gone"
          runbook: docs/runbook.md#hublinerealtimeexpired

      - alert: HublineRealtimeUnmatched
        expr: min by (job, source) (hubline_realtime_match_ratio{source!="(other)"}) < 0.8
        for: 15m
        labels: {severity: warning}
        annotations:
          summary: "Under 80% of the updates of {{ $labels.source }} fit the schedule"
          runbook: docs/runbook.md#hublinerealtimeunmatched

  - name: hubline-schedule
    rules:
      - alert: HublineScheduleEnding
        expr: min by (job, feed) (hubline_feed_remaining_seconds) < 3 * 86400
        for: 60m
        labels: {severity: warning}
        annotations:
          summary: "Feed {{ $labels.feed }} of {{ $labels.job }} ends within 3 days"
          runbook: docs/runbook.md#hublinescheduleending

      - alert: HublineNoServiceToday
        expr: min by (job, feed) (hubline_feed_serves_today) == 0
        for: 5m
        labels: {severity: critical}
        annotations:
          summary: "Feed {{ $labels.feed }} of {{ $labels.job }} has no service today"
          runbook: docs/runbook.md#hublinenoservicetoday

      - alert: HublineReloadFailing
        expr: hubline_schedule_reload_failing == 1
        for: 30m
        labels: {severity: warning}
        annotations:
          summary: "{{ $labels.instance }} cannot reload its feeds"
          runbook: docs/runbook.md#hublinereloadfailing

      - alert: HublineDelayLogFailing
        expr: hubline_delay_log_failing == 1
        for: 2m
        labels: {severity: critical}
        annotations:
          summary: "{{ $labels.instance }} cannot store updates"
          runbook: docs/runbook.md#hublinedelaylogfailing

  - name: hubline-replicas
    rules:
      - alert: HublineBrokerLost
        expr: hubline_replica_connected == 0
        for: 2m
        labels: {severity: critical}
        annotations:
          summary: "{{ $labels.instance }} cannot read the shared stream"
          runbook: docs/runbook.md#hublinebrokerlost

      - alert: HublineOutOfStep
        expr: hubline_replica_in_step == 0
        for: 5m
        labels: {severity: warning}
        annotations:
          summary: "{{ $labels.instance }} is out of step"
          runbook: docs/runbook.md#hublineoutofstep

      - alert: HublineNoPoller
        expr: sum by (job) (hubline_replica_poller) == 0
        for: 2m
        labels: {severity: critical}
        annotations:
          summary: "No replica of {{ $labels.job }} polls the sources"
          runbook: docs/runbook.md#hublinenopoller
