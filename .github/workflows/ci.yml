name: CI

on: [push, pull_request]

permissions:
  contents: read

jobs:
  checks:
    runs-on: ubuntu-latest
    container: python:3.11-bookworm # Debian, whose chromium package the browser tests use
    timeout-minutes: 60
    steps:
      - uses: actions/checkout@v4
      - run: bash .ci/run

  platforms:
    strategy:
      fail-fast: false
      matrix:
        os: [ubuntu-latest, macos-latest, windows-latest]
        python: ["3.11", "3.12", "3.13", "3.14"]
    runs-on: ${{ matrix.os }}
    timeout-minutes: 60
    steps:
      # The tests compare files byte for byte, so Windows must not get other line endings.
      - run: git config --global core.autocrlf false
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: ${{ matrix.python }}
      - name: Print a table, from a clean checkout
        run: python scripts/cvtables table welsch --df 30
      - name: Install the package, with no extra
        run: python -m pip install .
      - name: Try the installed command
        run: python scripts/check_install.py
      - name: Test
        run: python scripts/test
      - name: Verify the store
        run: python scripts/cvtables verify
