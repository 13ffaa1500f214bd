# docker build -t cachenet .
# docker run --rm --cap-add SYS_ADMIN --cap-add NET_ADMIN --security-opt apparmor=unconfined -v "$PWD:/work" cachenet run cernet2
#
# No step needs a shell, so any image with Go on its PATH can build, and any image can run.
ARG GO_IMAGE=golang:1.26
ARG BASE_IMAGE=scratch

FROM ${GO_IMAGE} AS build
ARG VERSION=devel
ENV CGO_ENABLED=0 GOFLAGS="-trimpath -ldflags=-X=github.com/cachenet/cachenet/internal/version.stamp=${VERSION}"
WORKDIR /src
COPY . .
RUN ["go", "build", "-o", "/cachenet", "."]
RUN ["go", "run", "images/folders.go", "/folders"]

FROM ${BASE_IMAGE}
COPY --from=build /cachenet /usr/local/bin/cachenet
COPY --from=build /folders/ /
WORKDIR /work
ENTRYPOINT ["/usr/local/bin/cachenet"]
CMD ["help"]
