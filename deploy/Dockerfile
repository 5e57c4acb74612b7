# One image for every service. The base must use glibc and have bash.
ARG NODE_IMAGE=node:24.11.1-bookworm-slim

FROM ${NODE_IMAGE} AS dependencies
WORKDIR /app
ENV CI=true
COPY package.json pnpm-lock.yaml pnpm-workspace.yaml ./
# COPY keeps the checkout's modes, which a strict umask or an archive may have narrowed.
RUN chmod a+r package.json \
 && npm install --global "$(node --print 'require("./package.json").packageManager')" \
 && pnpm install --frozen-lockfile --prod --ignore-scripts

FROM dependencies AS build
# Ahead of the sources, so that a change to them downloads nothing.
RUN pnpm fetch --ignore-scripts
COPY . .
RUN pnpm install --frozen-lockfile --offline --ignore-scripts && node scripts/bootstrap.js --install-if-missing

FROM ${NODE_IMAGE}
COPY --from=dependencies /app /app
COPY --from=build /app/dist /app/dist
COPY deploy/syndrdb-ready deploy/create-secrets /usr/local/bin/
# A new volume takes its owner from the directory that it is mounted on.
RUN chmod 755 /usr/local/bin/syndrdb-ready /usr/local/bin/create-secrets \
 && ln -s /app/dist/syndrdb.js /usr/local/bin/syndrdb \
 && install --directory --owner node --group node /data /backups /secrets/cluster /secrets/grafana
ENV NODE_ENV=production SYNDRDB_HOST=0.0.0.0 SYNDRDB_DATA_DIR=/data SYNDRDB_BACKUP_DIR=/backups SYNDRDB_METRICS_PORT=1778
USER node
WORKDIR /data
EXPOSE 1776 1777 1778
HEALTHCHECK --interval=5s --timeout=5s --start-period=60s CMD ["syndrdb-ready"]
ENTRYPOINT ["syndrdb"]
CMD ["server"]
