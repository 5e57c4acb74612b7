# A standalone server on a network: `syndrdb server --config server.example.yaml`. docs/settings.md has every setting.
dataDir: /var/lib/syndrdb
host: 0.0.0.0
maxConnections: 500

authEnabled: true
auditLogFile: /var/log/syndrdb/audit.log
tlsEnabled: true
tlsCertFile: /etc/syndrdb/server.crt
tlsKeyFile: /etc/syndrdb/server.key

pageCacheSizeMB: 1024
queryMaxMemoryMB: 64
