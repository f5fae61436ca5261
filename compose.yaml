# Two replicas that share a Redis cache, behind nginx: docker compose up --build

x-hardened: &hardened
  restart: unless-stopped
  read_only: true
  cap_drop: [ALL]
  security_opt: ["no-new-privileges:true"]

services:
  app:
    <<: *hardened
    build: .
    deploy:
      replicas: 2
    environment:
      REDIS_URL: redis://redis:6379/0
      EPIPOLICY_PREFIX: ${EPIPOLICY_PREFIX:-/}
      EPIPOLICY_FRAME_ANCESTORS: ${EPIPOLICY_FRAME_ANCESTORS:-}
      EPIPOLICY_BODY_MB: ${EPIPOLICY_BODY_MB:-}
      EPIPOLICY_SOLVE_SECONDS: ${EPIPOLICY_SOLVE_SECONDS:-}
      EPIPOLICY_WARM_UP: ${EPIPOLICY_WARM_UP:-}
      EPIPOLICY_LOG_LEVEL: ${EPIPOLICY_LOG_LEVEL:-}
      # Replicas times workers should equal the machine's cores.
      WEB_CONCURRENCY: ${WEB_CONCURRENCY:-1}
    depends_on: [redis]

  redis:
    <<: *hardened
    image: redis:7-alpine
    user: redis
    # Only a cache: bounded, and never written to disk.
    command: [redis-server, --save, "", --maxmemory, 256mb, --maxmemory-policy, allkeys-lru]

  nginx:
    <<: *hardened
    image: nginxinc/nginx-unprivileged:stable-alpine
    ports: ["${PORT:-8050}:8080"]
    tmpfs: [/tmp]
    volumes: ["./deploy/nginx.conf:/etc/nginx/conf.d/default.conf:ro"]
    depends_on:
      app:
        condition: service_healthy
