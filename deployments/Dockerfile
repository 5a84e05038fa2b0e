# Build from the repository's root:  docker build -f deployments/Dockerfile -t hxmon .
FROM golang:1.26-bookworm AS build
WORKDIR /src
COPY go.mod go.sum ./
RUN go mod download
COPY . .
ARG VERSION
RUN CGO_ENABLED=0 go build -trimpath -ldflags "-s -w -X github.com/hxmon/hxmon/internal/model/version.release=${VERSION}" -o /out/hxmon ./cmd/hxmon \
 && cp deployments/compose/hxmon.yaml /out/simulated.yaml \
 && /out/hxmon demo --print-config >> /out/simulated.yaml \
 && mkdir /out/empty

FROM scratch
COPY --from=build /etc/ssl/certs/ca-certificates.crt /etc/ssl/certs/
COPY --from=build /out/hxmon /usr/bin/hxmon
COPY --from=build /out/simulated.yaml /usr/share/hxmon/simulated.yaml
COPY --from=build --chown=65532:65532 /out/empty /var/lib/hxmon
COPY --from=build --chown=65532:65532 /out/empty /tmp
USER 65532:65532
WORKDIR /var/lib/hxmon
VOLUME /var/lib/hxmon
EXPOSE 9470
ENTRYPOINT ["/usr/bin/hxmon"]
CMD ["run", "--config", "/etc/hxmon/hxmon.yaml"]
