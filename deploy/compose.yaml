# See docs/operations.md. The portal listens on loopback, for a proxy on the host that ends TLS.
x-mesozone: &mesozone
  build: { context: .., dockerfile: deploy/Dockerfile }
  environment:
    DATABASE_URL: postgresql://mesozone:${DB_PASSWORD:?set it in .env}@database/mesozone
    REDIS_URL: redis://redis:6379/0
    MESOZONE_SECRET_KEY: ${MESOZONE_SECRET_KEY:?set it in .env}
    MESOZONE_HOSTS: ${MESOZONE_HOSTS:?set it in .env}
    MESOZONE_PROXIES: "1"
  volumes: ["state:/state"]

x-after-setup: &after-setup
  restart: unless-stopped
  depends_on:
    setup: { condition: service_completed_successfully }

services:
  database:
    image: postgis/postgis:17-3.5
    restart: unless-stopped
    environment:
      POSTGRES_USER: mesozone
      POSTGRES_PASSWORD: ${DB_PASSWORD:?set it in .env}
    volumes: ["database:/var/lib/postgresql/data"]
    healthcheck:
      test: ["CMD", "pg_isready", "-h", "127.0.0.1", "-U", "mesozone"]
      interval: 5s
      retries: 30
  redis:
    image: redis:7-alpine
    restart: unless-stopped
  setup:
    <<: *mesozone
    command: ["mesozone", "setup"]
    depends_on:
      database: { condition: service_healthy }
      redis: { condition: service_started }
  web:
    <<: [*mesozone, *after-setup]
    ports: ["127.0.0.1:8000:8000"]
  worker:
    <<: [*mesozone, *after-setup]
    command: ["mesozone", "worker"]

volumes:
  database:
  state:
