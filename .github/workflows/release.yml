name: Release

# A tag such as v0.3.0 gets a draft release, with the wheel, the sdist and the static tables.
on:
  push:
    tags: ["v*"]

permissions:
  contents: write

jobs:
  release:
    runs-on: ubuntu-latest
    timeout-minutes: 60
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: "3.11"
      - name: The tag must be the version
        run: grep -F "\"${GITHUB_REF_NAME#v}\"" cvtables/version.py
      - run: python scripts/test
      - run: .venv/bin/python -m build
      - name: Try the wheel
        run: |
          python -m pip install dist/*.whl
          python scripts/check_install.py
      - name: Pack the static tables
        run: |
          python scripts/cvtables book -o tables/
          zip -qr "dist/cvtables-tables-${GITHUB_REF_NAME#v}.zip" tables
      - run: gh release create "$GITHUB_REF_NAME" dist/* --draft --notes-file docs/upgrading.md
        env:
          GH_TOKEN: ${{ github.token }}
