# Each role in processes of its own, with Redis and the proxy. Put the variables in docker/.env.
x-environment: &environment
  DATABASE_URL: postgres://galvan@postgres:5432/galvan
  # Apart from the address, where a / or an @ would have to be escaped.
  PGPASSWORD: ${POSTGRES_PASSWORD:?}
  DATABASE_POOL_SIZE: '8'
  DISCORD_TOKEN: ${DISCORD_TOKEN:?}
  GALVAN_OPERATOR_KEY: ${GALVAN_OPERATOR_KEY:?}
  GALVAN_SECRET: ${GALVAN_SECRET:?}
  GALVAN_PROXY_SECRET: ${GALVAN_PROXY_SECRET:?}

x-behind-proxy: &behind-proxy
  <<: *environment
  REDIS_URL: redis://redis:6379
  GALVAN_PROXY_URL: http://proxy:${PORT:-3000}

x-galvan: &galvan
  build: { context: .., dockerfile: docker/Dockerfile }
  restart: unless-stopped
  stop_grace_period: 60s
  env_file: .env
  depends_on:
    postgres: { condition: service_healthy }
    proxy: { condition: service_healthy }
    redis: { condition: service_started }

services:
  proxy:
    <<: *galvan
    environment: { <<: *environment, GALVAN_ROLES: proxy }
    depends_on:
      postgres: { condition: service_healthy }

  api:
    <<: *galvan
    environment: { <<: *behind-proxy, GALVAN_ROLES: api }
    ports: ['127.0.0.1:${PORT:-3000}:${PORT:-3000}']

  gateway:
    <<: *galvan
    environment: { <<: *behind-proxy, GALVAN_ROLES: gateway }
    deploy: { replicas: 2 }

  worker:
    <<: *galvan
    environment: { <<: *behind-proxy, GALVAN_ROLES: worker }
    deploy: { replicas: 2 }

  redis:
    image: redis:7
    restart: unless-stopped
    command: redis-server --save '' --maxmemory-policy noeviction

  postgres:
    extends: { file: compose.yaml, service: postgres }

volumes:
  postgres:
