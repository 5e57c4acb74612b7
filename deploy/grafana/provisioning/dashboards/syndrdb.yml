apiVersion: 1

providers:
  - name: SyndrDB
    type: file
    options:
      path: /etc/grafana/dashboards
