name: CI

on:
  push:
    branches: [main]
  pull_request:

permissions:
  contents: read

jobs:
  check:
    runs-on: ubuntu-latest
    timeout-minutes: 60
    # .ci/run installs Chromium with apt. Ubuntu's package is only a wrapper for a snap, and Debian's is the browser.
    container:
      image: buildpack-deps:bookworm
      options: --init
    steps:
      - uses: actions/checkout@v4
        with:
          # One check installs the package from this repository's git URL.
          fetch-depth: 0
          persist-credentials: false
      - name: Let the container's user read the runner's checkout
        run: |
          git config --global --add safe.directory "$GITHUB_WORKSPACE"
          git config --global --add safe.directory "$GITHUB_WORKSPACE/.git"
      - uses: actions/setup-node@v4
        with:
          node-version: 24
      - name: Note where Node 24 is
        run: echo "NODE24_BIN=$(dirname "$(command -v node)")" >> "$GITHUB_ENV"
      # The version that is set up last comes first on the PATH.
      - uses: actions/setup-node@v4
        with:
          node-version: 20
      - run: .ci/run
