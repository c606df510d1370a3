# These run the `nesl` that is installed. pre-commit's own Rust support cannot turn on the feature `cli`.
- id: nesl-check
  name: nesl check
  description: Reports all mistakes in NESL, Para, JSPL and LES files.
  entry: nesl check
  language: system
  files: \.(nesl|para|jspl|les)$

- id: nesl-fmt
  name: nesl fmt
  description: Lays out NESL, Para, JSPL and LES files.
  entry: nesl fmt
  language: system
  files: \.(nesl|para|jspl|les)$
