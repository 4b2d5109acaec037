name: CI

on:
  push:
  pull_request:
  schedule:
    - cron: "17 5 * * 1" # weekly, to catch changes in packages that are not pinned

permissions:
  contents: read

jobs:
  test:
    runs-on: ubuntu-24.04 # .ci/run names its packages
    timeout-minutes: 45
    steps:
      - uses: actions/checkout@v7
      - uses: actions/setup-python@v6
        with:
          python-version: "3.11"
      - run: bash .ci/run
