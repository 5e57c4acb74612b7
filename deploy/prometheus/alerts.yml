# A stopped replica leaves Prometheus's targets, so these count what is there. docs/monitoring.md says what to do.
groups:
  - name: syndrdb
    rules:
      - alert: NoCommitter
        expr: (sum(syndrdb_committer_active) or vector(0)) == 0
        # A failover takes 15 s at most.
        for: 30s
        labels: { severity: critical }
        annotations:
          summary: No wal-replication instance can write the log, so every statement fails.

      - alert: NoGateway
        expr: absent(up{service="gateway"} == 1)
        for: 30s
        labels: { severity: critical }
        annotations:
          summary: No gateway is running, so clients cannot connect.

      - alert: NoQueryPlanner
        expr: absent(up{service="query-planner"} == 1)
        for: 30s
        labels: { severity: critical }
        annotations:
          summary: No query-planner is running, so every statement fails.

      - alert: PartitionsUnavailable
        expr: max(syndrdb_partitions{state="unavailable"}) > 0
        for: 30s
        labels: { severity: critical }
        annotations:
          summary: "{{ $value }} partitions have no copy on a running storage node."

      - alert: ServerErrors
        expr: >-
          sum(rate(syndrdb_statement_errors_total{code=~"ERR_(INTERNAL|UNAVAILABLE|DISK_FULL|COMMIT_UNKNOWN)"}[1m]))
          > 0.01 * sum(rate(syndrdb_statement_duration_seconds_count[1m]))
        for: 2m
        labels: { severity: critical }
        annotations:
          summary: More than 1% of statements fail through no fault of the client.

      - alert: HighErrorRate
        # At least one a second, so that someone's typing mistakes on a quiet cluster do not count.
        expr: >-
          (sum(rate(syndrdb_statement_errors_total[1m])) >= 1)
          > 0.1 * sum(rate(syndrdb_statement_duration_seconds_count[1m]))
        for: 5m
        labels: { severity: warning }
        annotations:
          summary: More than 10% of statements fail.

      - alert: PartitionsUnderReplicated
        expr: max(syndrdb_partitions{state="under_replicated"}) > 0
        # Past the grace period, after which the cluster makes new copies by itself.
        for: 2m
        labels: { severity: warning }
        annotations:
          summary: "{{ $value }} partitions have fewer copies than replicationFactor."

      - alert: LogUnderReplicated
        expr: max(syndrdb_log_replicas_missing) > 0
        for: 2m
        labels: { severity: warning }
        annotations:
          summary: A NATS server is missing, and losing another would stop the cluster.

      - alert: NoStandbyCommitter
        expr: count(syndrdb_committer_active) == 1
        for: 2m
        labels: { severity: warning }
        annotations:
          summary: Only one wal-replication instance is running.

      - alert: StorageNodeLagging
        # A busy node is always a little behind, so the lag is measured in seconds of the current rate of commits.
        expr: >-
          max by (node) (syndrdb_apply_lag_commits)
          > 5 * scalar(sum(rate(syndrdb_commits_total{outcome="committed"}[1m])))
        for: 1m
        labels: { severity: warning }
        annotations:
          summary: "{{ $labels.node }} is {{ $value }} commits behind the log."

      - alert: BackupFailed
        expr: sum(increase(syndrdb_maintenance_operations_total{operation="backup", outcome="failed"}[1h])) > 0
        labels: { severity: warning }
        annotations:
          summary: A backup has failed in the last hour.

      - alert: IndexInvalid
        expr: max(syndrdb_invalid_indexes) > 0
        for: 1m
        labels: { severity: warning }
        annotations:
          summary: An index could not be built, and is not used.

      - alert: DiskAlmostFull
        expr: >-
          min by (service) (
            syndrdb_disk_bytes{state="available"} / ignoring (state) sum without (state) (syndrdb_disk_bytes)
          ) < 0.1
        for: 5m
        labels: { severity: warning }
        annotations:
          summary: The disk of {{ $labels.service }} has {{ $value | humanizePercentage }} left.
