global:
  scrape_interval: 5s
  evaluation_interval: 5s

rule_files: [alerts.yml]

scrape_configs:
  - job_name: syndrdb
    # A service's name resolves to each of its running replicas. One that stops leaves the targets rather than showing
    # as down, which is why the alerts count them.
    dns_sd_configs:
      - names: [gateway, query-planner, wal-replication, storage-node, migration-backup]
        type: A
        port: 1778
        refresh_interval: 5s
    relabel_configs:
      - source_labels: [__meta_dns_name]
        target_label: service
