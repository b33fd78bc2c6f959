# The demo city with simulated delays, Prometheus and Grafana. See docs/deployment.md.
name: hubline

services:
  hubline:
    build: ../..
    image: hubline
    pull_policy: build
    # For your own city, mount its feed and name it with --gtfs in place of --demo_delays.
    # Updates, reloads and the full status need --token_file, or --open_ingest and --open_admin.
    command: [--demo_delays, --state_dir=/var/lib/hubline]
    ports: ["127.0.0.1:50051:50051", "127.0.0.1:8080:8080"]
    volumes: ["state:/var/lib/hubline"]
    # Labels get a quarter of this, and calls another.
    mem_limit: 2g
    read_only: true
    cap_drop: [ALL]
    security_opt: ["no-new-privileges:true"]
    stop_grace_period: 30s
    restart: unless-stopped

  prometheus:
    image: prom/prometheus:v2.53.3
    ports: ["127.0.0.1:9090:9090"]
    volumes:
      - ./prometheus.yml:/etc/prometheus/prometheus.yml:ro
      - ../monitoring/alerts.yml:/etc/prometheus/alerts.yml:ro
      - series:/prometheus
    restart: unless-stopped

  grafana:
    image: grafana/grafana:11.4.0
    ports: ["127.0.0.1:3000:3000"]
    # Anyone who reaches the port may look, and nobody may log in.
    environment:
      GF_AUTH_ANONYMOUS_ENABLED: "true"
      GF_AUTH_BASIC_ENABLED: "false"
      GF_AUTH_DISABLE_LOGIN: "true"
      GF_AUTH_DISABLE_LOGIN_FORM: "true"
      GF_DASHBOARDS_DEFAULT_HOME_DASHBOARD_PATH: /etc/grafana/dashboards/hubline.json
    volumes:
      - ./grafana_datasource.yml:/etc/grafana/provisioning/datasources/hubline.yml:ro
      - ./grafana_dashboards.yml:/etc/grafana/provisioning/dashboards/hubline.yml:ro
      - ../monitoring/dashboard.json:/etc/grafana/dashboards/hubline.json:ro
    restart: unless-stopped

volumes:
  state:
  series:
