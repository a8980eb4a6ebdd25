# For .gitlab-ci.yml. Set the variable CARETAKER_DEB to the address of a caretaker package built
# for Debian 12, and change the `cmake` line to suit your build.
caretaker:
  image: debian:12
  variables:
    CARETAKER_CACHE_DIR: .caretaker-cache
  cache:
    key: caretaker
    paths: [.caretaker-cache]
  before_script:
    - apt-get update
    - apt-get install -y cmake curl gcc make
    - curl -fsSL "$CARETAKER_DEB" -o /tmp/caretaker.deb
    - apt-get install -y /tmp/caretaker.deb
  script:
    - cmake -B build -DCMAKE_EXPORT_COMPILE_COMMANDS=ON
    - caretaker check -p build -s rules.caret --baseline caretaker-baseline.json --format html -o caretaker.html
  artifacts:
    when: always
    paths: [caretaker.html]
