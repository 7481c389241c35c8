# One Galvan process and PostgreSQL. Put the variables in docker/.env.
services:
  galvan:
    build: { context: .., dockerfile: docker/Dockerfile }
    restart: unless-stopped
    stop_grace_period: 60s
    env_file: .env
    environment:
      DATABASE_URL: postgres://galvan@postgres:5432/galvan
      # Apart from the address, where a / or an @ would have to be escaped.
      PGPASSWORD: ${POSTGRES_PASSWORD:?}
      DISCORD_TOKEN: ${DISCORD_TOKEN:?}
      GALVAN_OPERATOR_KEY: ${GALVAN_OPERATOR_KEY:?}
      GALVAN_SECRET: ${GALVAN_SECRET:?}
    ports: ['127.0.0.1:${PORT:-3000}:${PORT:-3000}']
    depends_on:
      postgres: { condition: service_healthy }

  postgres:
    image: postgres:18
    restart: unless-stopped
    command: postgres -c max_connections=200 -c jit=off
    environment:
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?}
    volumes:
      - postgres:/var/lib/postgresql
      - ./create-user.sql:/docker-entrypoint-initdb.d/create-user.sql:ro
    healthcheck:
      test: pg_isready --host=127.0.0.1 --username=galvan
      interval: 2s
      retries: 30

volumes:
  postgres:
