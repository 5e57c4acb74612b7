# A whole cluster: `docker compose up -d --build`. See docs/cluster.md.
# Once the secrets exist, services start in any order and wait for each other.

x-common: &common # Every `up` builds what has changed, so that it never runs the image of an older checkout.
  pull_policy: build
  restart: unless-stopped
  security_opt: ["no-new-privileges:true"]
  logging:
    driver: json-file
    options: { max-size: 10m, max-file: "3" }

x-after-secrets: &after-secrets
  secrets:
    condition: service_completed_successfully

x-syndrdb: &syndrdb
  depends_on: *after-secrets
  volumes: [&cluster-secret "cluster-secret:/secrets/cluster:ro"]
  <<: *common
  build:
    context: .
    dockerfile: deploy/Dockerfile
    args:
      NODE_IMAGE: ${NODE_IMAGE:-node:24.11.1-bookworm-slim}
  env_file: deploy/syndrdb.env
  init: true
  cap_drop: [ALL]
  stop_grace_period: 30s

x-probe: &probe
  interval: 5s
  timeout: 5s
  start_period: 60s

x-nats: &nats
  <<: *common
  depends_on: *after-secrets
  build:
    context: deploy/nats
    dockerfile: ../configured.Dockerfile
    args:
      BASE_IMAGE: ${NATS_IMAGE:-nats:2.15.1-alpine}
      TARGET: /etc/nats
  entrypoint: [sh, /etc/nats/run-server, /data]
  command: [--config, /etc/nats/nats.conf]
  healthcheck:
    <<: *probe
    # Without JetStream, as on a full disk, a server calls itself healthy.
    test:
      - CMD-SHELL
      - wget -q -O /dev/null http://127.0.0.1:8222/healthz && wget -q -O - http://127.0.0.1:8222/jsz | grep -q meta_cluster

services:
  secrets:
    <<: *syndrdb
    depends_on: {}
    restart: "no"
    entrypoint: [create-secrets]
    healthcheck: { disable: true }
    volumes: ["cluster-secret:/secrets/cluster", "grafana-secret:/secrets/grafana"]

  # The password counts on the first start only. Without it one is made up: see `docker compose logs gateway`.
  gateway:
    <<: *syndrdb
    environment:
      SYNDRDB_ROOT_PASSWORD: ${SYNDRDB_ROOT_PASSWORD:-}
    command: [service, gateway]
    ports:
      - ${BIND_ADDRESS:-127.0.0.1}:${GATEWAY_PORT:-1776}:1776
      - ${BIND_ADDRESS:-127.0.0.1}:${GATEWAY_HTTP_PORT:-1777}:1777

  query-planner:
    <<: *syndrdb
    command: [service, query-planner]

  # One is active and one stands by. They share the log's archive, so that it is whole whichever was active.
  wal-replication:
    <<: *syndrdb
    command: [service, wal-replication]
    volumes: [*cluster-secret, "log-archive:/data"]
    deploy:
      replicas: 2

  # Replicas cannot have a volume each, so each claims a slot-N directory in this one and takes its identity from there.
  # Change their number with scripts/scale-storage, which drains a node before it stops it.
  storage-node:
    <<: *syndrdb
    command: [service, storage-node, --data-slots]
    volumes: [*cluster-secret, "storage:/data"]
    deploy:
      replicas: ${STORAGE_NODES:-3}

  migration-backup:
    <<: *syndrdb
    command: [service, migration-backup]
    volumes: [*cluster-secret, "backups:/backups"]

  nats-1:
    <<: *nats
    environment: { SERVER_NAME: nats-1 }
    volumes: [*cluster-secret, "nats-1:/data"]

  nats-2:
    <<: *nats
    environment: { SERVER_NAME: nats-2 }
    volumes: [*cluster-secret, "nats-2:/data"]

  nats-3:
    <<: *nats
    environment: { SERVER_NAME: nats-3 }
    volumes: [*cluster-secret, "nats-3:/data"]

  prometheus:
    <<: *common
    build:
      context: deploy/prometheus
      dockerfile: ../configured.Dockerfile
      args:
        BASE_IMAGE: ${PROMETHEUS_IMAGE:-prom/prometheus:v3.5.0}
        TARGET: /etc/prometheus
    command:
      - --config.file=/etc/prometheus/prometheus.yml
      - --storage.tsdb.path=/prometheus
      - --storage.tsdb.retention.time=15d
      - --storage.tsdb.retention.size=2GB
    ports: ["${MONITORING_BIND_ADDRESS:-127.0.0.1}:${PROMETHEUS_PORT:-9090}:9090"]
    volumes: ["prometheus:/prometheus"]
    healthcheck:
      <<: *probe
      test: [CMD, wget, -q, -O, /dev/null, "http://127.0.0.1:9090/-/ready"]

  grafana:
    <<: *common
    depends_on: *after-secrets
    build:
      context: deploy/grafana
      dockerfile: ../configured.Dockerfile
      args:
        BASE_IMAGE: ${GRAFANA_IMAGE:-grafana/grafana:12.2.0}
        TARGET: /etc/grafana
    environment:
      GF_SECURITY_ADMIN_PASSWORD__FILE: /secrets/grafana/password
      GF_USERS_ALLOW_SIGN_UP: "false"
      GF_ANALYTICS_REPORTING_ENABLED: "false"
      GF_DASHBOARDS_DEFAULT_HOME_DASHBOARD_PATH: /etc/grafana/dashboards/syndrdb.json
    ports: ["${MONITORING_BIND_ADDRESS:-127.0.0.1}:${GRAFANA_PORT:-3000}:3000"]
    volumes:
      - grafana-secret:/secrets/grafana:ro
      - grafana:/var/lib/grafana
    healthcheck:
      <<: *probe
      test: [CMD, wget, -q, -O, /dev/null, "http://127.0.0.1:3000/api/health"]

volumes:
  cluster-secret:
  grafana-secret:
  storage:
  log-archive:
  backups:
  nats-1:
  nats-2:
  nats-3:
  prometheus:
  grafana:
