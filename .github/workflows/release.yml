name: Release

on:
  push:
    tags: ["v*"]

permissions:
  contents: read

defaults:
  run:
    shell: bash

jobs:
  build:
    strategy:
      matrix:
        os: [ubuntu-24.04, ubuntu-24.04-arm, macos-14, windows-2022]
    runs-on: ${{ matrix.os }}
    timeout-minutes: 45
    steps:
      - uses: actions/checkout@v4
      - run: rustup update stable
      - name: Build and install the packages for Linux
        if: runner.os == 'Linux'
        run: |
          cargo install --locked --debug cargo-deb@3.8.0
          packaging/build dist
          sudo apt-get install ./dist/*.deb
      - name: Build and unpack the archive for macOS or Windows
        if: runner.os != 'Linux'
        run: |
          packaging/archive dist
          mkdir unpacked
          tar -xf dist/*.tar.gz --strip-components 1 -C unpacked
          echo "$GITHUB_WORKSPACE/unpacked/bin" >>"$GITHUB_PATH"
      - name: Try it
        run: |
          test "$(harness --version)" = "harness ${GITHUB_REF_NAME#v}"
          cd "$(mktemp -d)"
          harness --report r.html
          harness init
          harness
      - uses: actions/upload-artifact@v4
        with:
          name: ${{ matrix.os }}
          path: dist

  publish:
    needs: build
    runs-on: ubuntu-24.04
    permissions:
      contents: write
    steps:
      - uses: actions/download-artifact@v4
        with:
          path: dist
          merge-multiple: true
      - env:
          GH_TOKEN: ${{ github.token }}
          GH_REPO: ${{ github.repository }}
        run: |
          (cd dist && sha256sum -- *.deb *.tar.gz >SHA256SUMS)
          gh release create "$GITHUB_REF_NAME" --verify-tag --generate-notes dist/*
