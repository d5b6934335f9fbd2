name: Build

on:
  push:
    branches: [main]
  pull_request:

permissions:
  contents: read

jobs:
  build:
    strategy:
      fail-fast: false
      matrix:
        os: [ubuntu-latest, macos-latest, windows-latest]
    runs-on: ${{ matrix.os }}
    steps:
      - uses: actions/checkout@v4
      - run: rustup toolchain install 1.95 --profile minimal
      - run: rustup default 1.95
      - run: cargo test --workspace --locked
      - run: cargo xtask demo
      - run: cargo xtask package
      - uses: actions/upload-artifact@v4
        with:
          name: convelope-${{ matrix.os }}
          path: target/dist/*
