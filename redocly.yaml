extends:
  - recommended-strict
rules:
  info-license: off
  no-invalid-media-type-examples: error
