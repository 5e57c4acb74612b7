packages:
  - packages/*
  - services/*
  - scripts
  - tests

# Each of these ships its binaries inside npm packages, so no install script needs to run.
ignoredBuiltDependencies:
  - "@bufbuild/buf"
  - esbuild
  - lmdb
  - msgpackr-extract
  - protobufjs
