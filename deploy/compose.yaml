# The cluster on one machine: see docs/operations.md.
name: vatswim

x-service: &service
  restart: unless-stopped
  logging:
    driver: local

x-hub: &hub
  <<: *service
  image: vatswim
  pull_policy: never
  init: true
  env_file: .env
  environment:
    DATABASE_URL: postgres://swim:${POSTGRES_PASSWORD:?set it in .env}@postgres/swim
    REDIS_URL: redis://redis:6379/0
    SWIM_PUBLIC_HOST: ${SWIM_PUBLIC_HOST:?set it in .env}
    SWIM_TRUSTED_PROXIES: 172.29.87.10
  volumes:
    - data:/data
  depends_on:
    migrate: {condition: service_completed_successfully}
    redis: {condition: service_started}

x-open-files: &open-files
  nofile: {soft: 65536, hard: 65536}

x-daphne: &daphne
  <<: *hub
  command: daphne --verbosity 0 --endpoint tcp:port=8000:backlog=2048 swim.asgi:application
  ulimits: *open-files

services:
  nginx:
    <<: *service
    image: nginx:stable
    command: [nginx, -c, /etc/vatswim/nginx.conf, -g, "daemon off;"]
    ports: ["80:80", "443:443"]
    volumes:
      - ./nginx:/etc/vatswim:ro
    ulimits: *open-files
    networks:
      default: {ipv4_address: 172.29.87.10}

  # nginx looks a name up only when it starts, so each Daphne has a fixed address in nginx.conf.
  daphne-1:
    <<: *daphne
    networks:
      default: {ipv4_address: 172.29.87.11}

  daphne-2:
    <<: *daphne
    networks:
      default: {ipv4_address: 172.29.87.12}

  worker:
    <<: *hub
    # The cycle, Hoppie, a download and the retention can each run while the others do.
    command: celery --app swim worker --concurrency 4 --prefetch-multiplier 1

  beat:
    <<: *hub
    command: celery --app swim beat

  migrate:
    <<: *hub
    build: {context: .., dockerfile: deploy/Dockerfile}
    command: vatswim migrate
    restart: "no"
    depends_on:
      postgres: {condition: service_healthy}

  postgres:
    <<: *service
    image: postgres:15
    command: postgres -c max_connections=200 -c shared_buffers=512MB -c max_wal_size=4GB
    shm_size: 256mb
    environment:
      POSTGRES_USER: swim
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?set it in .env}
    volumes:
      - postgres:/var/lib/postgresql/data
    healthcheck:
      # Over TCP: the server that makes a new database listens on its socket alone.
      test: pg_isready --host 127.0.0.1 --username swim
      interval: 3s
      retries: 40

  redis:
    <<: *service
    image: redis:7
    command: [redis-server, --save, ""]

volumes:
  data:
  postgres:

networks:
  default:
    ipam:
      config:
        - {subnet: 172.29.87.0/24, ip_range: 172.29.87.128/25}
