name: CI

on:
  push:
    branches: [main]
  pull_request:

permissions:
  contents: read

jobs:
  test:
    runs-on: ubuntu-latest
    timeout-minutes: 45
    steps:
      - uses: actions/checkout@v6
      - uses: actions/setup-python@v6
        with:
          python-version: "3.11"
          cache: pip
          cache-dependency-path: requirements.lock
      - name: Install LaTeX, for the tests of the report
        run: |
          sudo apt-get update -qq
          sudo apt-get install -qq -y --no-install-recommends poppler-utils texlive-latex-base texlive-latex-recommended
      - run: .ci/run
      - run: make demo
