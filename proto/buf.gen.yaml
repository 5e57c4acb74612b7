version: v2
clean: true
inputs:
  - directory: proto
plugins:
  - local: node_modules/.bin/protoc-gen-ts_proto
    out: packages/protocol/src/generated
    opt:
      - env=node
      - outputServices=generic-definitions
      - outputJsonMethods=false
      - outputPartialMethods=false
      - exportCommonSymbols=false
      - annotateFilesWithVersion=false
      - importSuffix=.ts
