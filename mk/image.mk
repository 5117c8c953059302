# `make image` builds the container image with Docker. `make image-test` builds it and runs a job in
# it, with buildah where there is no Docker engine.

.PHONY: image image-test
image:
	docker build -f docker/Dockerfile -t relguess .

image-test:
	@docker/test
