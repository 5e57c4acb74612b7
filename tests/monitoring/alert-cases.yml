# For `promtool test rules`. A series has a value every 10 s: `1x5` is six ones, `0+20x9` rises by 20 nine times, and
# `stale` is a replica leaving the targets. A check without exp_alerts expects silence.
rule_files: [../../deploy/prometheus/alerts.yml]
evaluation_interval: 10s

tests:
  - name: a failover is quiet, until the standby has been missing for long
    interval: 10s
    input_series:
      - { series: 'syndrdb_committer_active{instance="a"}', values: 1x5 stale }
      - { series: 'syndrdb_committer_active{instance="b"}', values: 0x7 1x30 }
    alert_rule_test:
      - { eval_time: 70s, alertname: NoCommitter }
      - { eval_time: 100s, alertname: NoCommitter }
      - { eval_time: 2m, alertname: NoStandbyCommitter }
      - eval_time: 4m
        alertname: NoStandbyCommitter
        exp_alerts:
          - exp_labels: { severity: warning }
            exp_annotations: { summary: "Only one wal-replication instance is running." }

  - name: both instances run, and neither can write the log
    interval: 10s
    input_series:
      - { series: 'syndrdb_committer_active{instance="a"}', values: 1x5 0x30 }
      - { series: 'syndrdb_committer_active{instance="b"}', values: 0x36 }
    alert_rule_test:
      - { eval_time: 5m, alertname: NoStandbyCommitter }
      - eval_time: 2m
        alertname: NoCommitter
        exp_alerts:
          - exp_labels: { severity: critical }
            exp_annotations: { summary: "No wal-replication instance can write the log, so every statement fails." }

  - name: both instances are gone
    interval: 10s
    input_series:
      - { series: 'syndrdb_committer_active{instance="a"}', values: 1x5 stale }
    alert_rule_test:
      - { eval_time: 50s, alertname: NoCommitter }
      - eval_time: 2m
        alertname: NoCommitter
        exp_alerts:
          - exp_labels: { severity: critical }
            exp_annotations: { summary: "No wal-replication instance can write the log, so every statement fails." }

  - name: the gateway stops answering, and the planners leave one after the other
    interval: 10s
    input_series:
      - { series: 'up{service="gateway", instance="a"}', values: 1x5 0x30 }
      - { series: 'up{service="query-planner", instance="b"}', values: 1x5 stale }
      - { series: 'up{service="query-planner", instance="c"}', values: 1x17 stale }
    alert_rule_test:
      - { eval_time: 50s, alertname: NoGateway }
      - { eval_time: 2m, alertname: NoQueryPlanner }
      - eval_time: 2m
        alertname: NoGateway
        exp_alerts:
          - exp_labels: { severity: critical }
            exp_annotations: { summary: "No gateway is running, so clients cannot connect." }
      - eval_time: 4m
        alertname: NoQueryPlanner
        exp_alerts:
          - exp_labels: { severity: critical }
            exp_annotations: { summary: "No query-planner is running, so every statement fails." }

  - name: one storage node stays away, and then a second
    interval: 10s
    input_series:
      - { series: 'syndrdb_partitions{state="under_replicated"}', values: 0x5 171x30 }
      - { series: 'syndrdb_partitions{state="unavailable"}', values: 0x23 85x12 }
    alert_rule_test:
      - { eval_time: 2m, alertname: PartitionsUnderReplicated }
      - { eval_time: 230s, alertname: PartitionsUnavailable }
      - eval_time: 200s
        alertname: PartitionsUnderReplicated
        exp_alerts:
          - exp_labels: { severity: warning }
            exp_annotations: { summary: "171 partitions have fewer copies than replicationFactor." }
      - eval_time: 5m
        alertname: PartitionsUnavailable
        exp_alerts:
          - exp_labels: { severity: critical }
            exp_annotations: { summary: "85 partitions have no copy on a running storage node." }

  - name: a NATS server stays away
    interval: 10s
    input_series:
      - { series: 'syndrdb_log_replicas_missing{instance="a"}', values: 0x17 1x30 }
      - { series: 'syndrdb_log_replicas_missing{instance="b"}', values: 0x48 }
    alert_rule_test:
      - { eval_time: 4m, alertname: LogUnderReplicated }
      - eval_time: 6m
        alertname: LogUnderReplicated
        exp_alerts:
          - exp_labels: { severity: warning }
            exp_annotations: { summary: "A NATS server is missing, and losing another would stop the cluster." }

  - name: at 1,000 commits a second, one node is half a second behind and one is nine
    interval: 10s
    input_series:
      - { series: 'syndrdb_commits_total{outcome="committed"}', values: 0+10000x30 }
      - { series: 'syndrdb_apply_lag_commits{node="busy"}', values: 500x30 }
      - { series: 'syndrdb_apply_lag_commits{node="slow"}', values: 500x11 9000x18 }
    alert_rule_test:
      - { eval_time: 2m, alertname: StorageNodeLagging }
      - eval_time: 4m
        alertname: StorageNodeLagging
        exp_alerts:
          - exp_labels: { severity: warning, node: slow }
            exp_annotations: { summary: "slow is 9000 commits behind the log." }

  - name: a node is stuck while nothing is written
    interval: 10s
    input_series:
      - { series: 'syndrdb_commits_total{outcome="committed"}', values: 7x30 }
      - { series: 'syndrdb_apply_lag_commits{node="idle"}', values: 0x30 }
      - { series: 'syndrdb_apply_lag_commits{node="stuck"}', values: 3x30 }
    alert_rule_test:
      - eval_time: 2m
        alertname: StorageNodeLagging
        exp_alerts:
          - exp_labels: { severity: warning, node: stuck }
            exp_annotations: { summary: "stuck is 3 commits behind the log." }

  - name: the server fails 2% of statements
    interval: 10s
    input_series:
      - { series: "syndrdb_statement_duration_seconds_count", values: 0+1000x60 }
      - { series: 'syndrdb_statement_errors_total{code="ERR_UNAVAILABLE"}', values: 0+20x60 }
    alert_rule_test:
      - { eval_time: 1m, alertname: ServerErrors }
      - { eval_time: 9m, alertname: HighErrorRate }
      - eval_time: 4m
        alertname: ServerErrors
        exp_alerts:
          - exp_labels: { severity: critical }
            exp_annotations: { summary: "More than 1% of statements fail through no fault of the client." }

  - name: clients get 20% of statements wrong
    interval: 10s
    input_series:
      - { series: "syndrdb_statement_duration_seconds_count", values: 0+1000x60 }
      - { series: 'syndrdb_statement_errors_total{code="ERR_SYNTAX"}', values: 0+200x60 }
    alert_rule_test:
      - { eval_time: 9m, alertname: ServerErrors }
      - { eval_time: 4m, alertname: HighErrorRate }
      - eval_time: 7m
        alertname: HighErrorRate
        exp_alerts:
          - exp_labels: { severity: warning }
            exp_annotations: { summary: "More than 10% of statements fail." }

  - name: someone at a shell gets half of them wrong
    interval: 10s
    input_series:
      - { series: "syndrdb_statement_duration_seconds_count", values: 0+2x60 }
      - { series: 'syndrdb_statement_errors_total{code="ERR_SYNTAX"}', values: 0+1x60 }
    alert_rule_test:
      - { eval_time: 9m, alertname: HighErrorRate }

  - name: a disk fills
    interval: 10s
    input_series:
      - { series: 'syndrdb_disk_bytes{service="storage-node", state="used"}', values: 50x35 95x40 }
      - { series: 'syndrdb_disk_bytes{service="storage-node", state="available"}', values: 50x35 5x40 }
    alert_rule_test:
      - { eval_time: 10m, alertname: DiskAlmostFull }
      - eval_time: 12m
        alertname: DiskAlmostFull
        exp_alerts:
          - exp_labels: { severity: warning, service: storage-node }
            exp_annotations: { summary: "The disk of storage-node has 5% left." }

  - name: an index cannot be built
    interval: 10s
    input_series:
      - { series: syndrdb_invalid_indexes, values: 0x10 1x20 }
    alert_rule_test:
      - { eval_time: 2m, alertname: IndexInvalid }
      - eval_time: 4m
        alertname: IndexInvalid
        exp_alerts:
          - exp_labels: { severity: warning }
            exp_annotations: { summary: "An index could not be built, and is not used." }

  - name: a backup fails
    interval: 10s
    input_series:
      - { series: 'syndrdb_maintenance_operations_total{operation="backup", outcome="failed"}', values: 0x10 1x20 }
    alert_rule_test:
      - { eval_time: 1m, alertname: BackupFailed }
      - eval_time: 3m
        alertname: BackupFailed
        exp_alerts:
          - exp_labels: { severity: warning }
            exp_annotations: { summary: "A backup has failed in the last hour." }
