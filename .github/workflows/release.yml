name: Release

on:
  push:
    tags: ["v*"]

permissions:
  contents: write

jobs:
  release:
    runs-on: ubuntu-24.04
    timeout-minutes: 45
    steps:
      - uses: actions/checkout@v4
      - run: rustup update stable && cargo install --locked --debug cargo-deb@3.8.0
      - run: packaging/build dist
      - name: Try the package
        run: |
          sudo apt-get install ./dist/*.deb
          test "$(harness --version)" = "harness ${GITHUB_REF_NAME#v}"
          cd "$(mktemp -d)" && harness --report r.html
      - name: Publish it
        env:
          GH_TOKEN: ${{ github.token }}
        run: |
          (cd dist && sha256sum -- *.deb *.tar.gz >SHA256SUMS)
          gh release create "$GITHUB_REF_NAME" --verify-tag --generate-notes dist/*
