# An official image with one of this directory's folders in /etc. A mounted folder would keep the checkout's modes, and
# under a strict umask the image's user could not read it.
ARG BASE_IMAGE=scratch

FROM ${BASE_IMAGE} AS readable
USER root
COPY . /configuration
RUN chmod -R a+rX /configuration

FROM ${BASE_IMAGE}
ARG TARGET
COPY --from=readable /configuration ${TARGET}
