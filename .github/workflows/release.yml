# On a tag: the sdist, and a wheel and the command for each system, attached to a draft release.
name: release

on:
  push:
    tags: ["v*"]
  workflow_dispatch:

permissions:
  contents: read

defaults:
  run:
    shell: bash

jobs:
  sdist:
    runs-on: ubuntu-24.04
    steps:
      - uses: actions/checkout@v5
      - name: The tag is the version
        if: github.ref_type == 'tag'
        run: |
          for file in Cargo.toml bindings/python/Cargo.toml pyproject.toml; do
            grep -Fx "version = \"${GITHUB_REF_NAME#v}\"" "$file"
          done
      - run: pipx run build --sdist
      - uses: actions/upload-artifact@v4
        with:
          name: sdist
          path: dist/*

  build:
    strategy:
      fail-fast: false
      matrix:
        include:
          - { runner: ubuntu-24.04, system: linux-x86_64 }
          - { runner: ubuntu-24.04-arm, system: linux-aarch64 }
          - { runner: macos-15, system: macos-arm64 }
          - { runner: macos-15-intel, system: macos-x86_64 }
          - { runner: windows-2025, system: windows-x86_64 }
    runs-on: ${{ matrix.runner }}
    steps:
      - uses: actions/checkout@v5
      - uses: actions/setup-python@v6
        with:
          python-version: "3.13"
      - run: rustup toolchain install stable --profile minimal && rustup default stable
      - name: Build and try the wheel, as pyproject.toml says
        run: |
          python -m pip install 'cibuildwheel~=3.0'
          python -m cibuildwheel --output-dir dist
      # The wheel's command is the plain executable, built for old systems too.
      - name: Pack the command
        env:
          NAME: qsplit-${{ matrix.system }}
        run: |
          python -m zipfile --extract dist/*.whl unpacked
          mkdir "$NAME"
          cp unpacked/qsplit-*.data/scripts/qsplit* LICENSE README.md "$NAME"
          chmod +x "$NAME"/qsplit*
          test "$("$NAME/qsplit" -e 'forall p. exists q. p <-> q')" = true
          tar -czf "dist/$NAME.tar.gz" "$NAME"
      - uses: actions/upload-artifact@v4
        with:
          name: ${{ matrix.system }}
          path: dist/*

  release:
    # A system that fails does not hold back the draft for the others.
    if: ${{ !cancelled() && github.ref_type == 'tag' && needs.sdist.result == 'success' }}
    needs: [sdist, build]
    runs-on: ubuntu-24.04
    permissions:
      contents: write
    steps:
      - uses: actions/download-artifact@v5
        with:
          path: dist
          merge-multiple: true
      - env:
          GH_TOKEN: ${{ github.token }}
          GH_REPO: ${{ github.repository }}
        run: gh release create "$GITHUB_REF_NAME" --draft --verify-tag --generate-notes dist/*
