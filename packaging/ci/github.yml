# For .github/workflows/caretaker.yml. Set the repository variable CARETAKER_DEB to the address of
# a caretaker package built for Debian 12, and change the `cmake` line to suit your build.
name: caretaker
on: [push, pull_request]

jobs:
  check:
    runs-on: ubuntu-latest
    container: debian:12
    permissions:
      actions: read
      contents: read
      security-events: write
    env:
      CARETAKER_DEB: ${{ vars.CARETAKER_DEB }}
      CARETAKER_CACHE_DIR: .caretaker-cache
    steps:
      - name: Install
        run: |
          apt-get update
          apt-get install -y cmake curl gcc git make
          curl -fsSL "$CARETAKER_DEB" -o /tmp/caretaker.deb
          apt-get install -y /tmp/caretaker.deb
      - uses: actions/checkout@v4
      - uses: actions/cache@v4
        with:
          path: .caretaker-cache
          key: caretaker-${{ github.sha }}
          restore-keys: caretaker-
      - name: Check
        run: |
          cmake -B build -DCMAKE_EXPORT_COMPILE_COMMANDS=ON
          caretaker check -p build -s rules.caret --baseline caretaker-baseline.json --format sarif -o caretaker.sarif
      - uses: github/codeql-action/upload-sarif@v3
        if: always() && hashFiles('caretaker.sarif') != ''
        with:
          sarif_file: caretaker.sarif
