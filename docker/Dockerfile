FROM node:24-slim AS build
WORKDIR /app
COPY package.json package-lock.json .npmrc ./
RUN npm ci --ignore-scripts
COPY tsconfig.json nest-cli.json ./
COPY src src
COPY web web
COPY openapi/sdk/src openapi/sdk/src
COPY bin bin
COPY scripts/bundle.js scripts/
# The image has its own Node and FFmpeg, and uses an outside PostgreSQL.
RUN npx nest build && npx vite build web && node scripts/bundle.js /bundle

FROM node:24-slim
RUN apt-get update \
  && apt-get install -y --no-install-recommends ffmpeg \
  && rm -rf /var/lib/apt/lists/*
WORKDIR /app
ENV NODE_ENV=production HOST=0.0.0.0 PORT=3000 GALVAN_DATA_DIR=/tmp/galvan
COPY --from=build /bundle .
USER node
EXPOSE 3000
HEALTHCHECK --start-period=2m CMD ["node", "-e", "fetch(`http://127.0.0.1:${process.env.PORT}/healthz`).then((r) => process.exit(+!r.ok))"]
ENTRYPOINT ["node", "bin/galvan.js"]
CMD ["start"]
