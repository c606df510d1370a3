name: CI

on:
  push:
    branches: [main]
  pull_request:

permissions:
  contents: read

env:
  CARGO_TERM_COLOR: always

jobs:
  checks:
    name: All checks
    runs-on: ubuntu-latest
    timeout-minutes: 45
    steps:
      - uses: actions/checkout@v6
        with:
          persist-credentials: false
      - run: rustup update --no-self-update stable
      - run: .ci/run

  public-api:
    name: Public API against the last release
    runs-on: ubuntu-latest
    timeout-minutes: 45
    steps:
      - uses: actions/checkout@v6
        with:
          # The last release is a commit in the history.
          fetch-depth: 0
          persist-credentials: false
      - run: rustup update --no-self-update stable
      - run: .ci/public-api

  tests:
    name: Tests on ${{ matrix.name }}
    runs-on: ${{ matrix.os }}
    timeout-minutes: 45
    strategy:
      fail-fast: false
      matrix:
        include:
          - { name: Rust 1.88, os: ubuntu-latest, rust: "1.88" }
          - { name: macOS, os: macos-latest, rust: stable }
          - { name: Windows, os: windows-latest, rust: stable }
          - { name: aarch64, os: ubuntu-24.04-arm, rust: stable }
    env:
      RUSTUP_TOOLCHAIN: ${{ matrix.rust }}
      INSTA_UPDATE: "no"
    steps:
      - uses: actions/checkout@v6
        with:
          persist-credentials: false
      - run: rustup toolchain install --no-self-update --profile minimal "$RUSTUP_TOOLCHAIN"
        shell: bash
      - run: cargo test --locked --all-features
