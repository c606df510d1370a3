# These run the `nesl` that is installed. pre-commit's own Rust support cannot turn on the feature `cli`.
# The `--` lets a file's name start with `-`. If you give `args` of your own, end them with it too.
- id: nesl-check
  name: nesl check
  description: Reports all mistakes in NESL, Para, JSPL and LES files.
  entry: nesl check
  args: ["--"]
  language: system
  files: \.(nesl|para|jspl|les)$

- id: nesl-fmt
  name: nesl fmt
  description: Lays out NESL, Para, JSPL and LES files.
  entry: nesl fmt
  args: ["--"]
  language: system
  files: \.(nesl|para|jspl|les)$
