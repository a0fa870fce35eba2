name: Platform gems

on:
  push:
    tags: ["v*"]
  workflow_dispatch:

permissions:
  contents: read

jobs:
  compile:
    strategy:
      matrix:
        # An old Linux, since a library may need the glibc that built it.
        os: [ubuntu-24.04, ubuntu-24.04-arm, macos-15, macos-15-intel]
        ruby: ["3.1", "3.2", "3.3", "3.4", "4.0"]
        # A gem that serves Ruby 3.1 cannot name its libc, and Alpine would take it.
        exclude:
          - { os: ubuntu-24.04, ruby: "3.1" }
          - { os: ubuntu-24.04-arm, ruby: "3.1" }
    runs-on: ${{ matrix.os }}
    steps:
      - uses: actions/checkout@v4
      - uses: ruby/setup-ruby@v1
        with:
          ruby-version: ${{ matrix.ruby }}
      - if: runner.os == 'Linux'
        run: sudo apt-get update && sudo apt-get install -y libclang-dev
      - run: rake compile
      - uses: actions/upload-artifact@v4
        with:
          name: ${{ matrix.os }}_ruby-${{ matrix.ruby }}
          path: lib/object_protocol/*/object_protocol.*

  package:
    needs: compile
    strategy:
      matrix:
        os: [ubuntu-24.04, ubuntu-24.04-arm, macos-15, macos-15-intel]
    runs-on: ${{ matrix.os }}
    steps:
      - uses: actions/checkout@v4
      - uses: ruby/setup-ruby@v1
        with:
          ruby-version: "3.4"
      - uses: actions/download-artifact@v4
        with:
          pattern: ${{ matrix.os }}_ruby-*
          merge-multiple: true
          path: lib/object_protocol
      - run: rake build:native
      - name: Run the example on the installed gem
        run: |
          gem install --no-document rspec pkg/*.gem
          cp examples/logger_spec.rb "$RUNNER_TEMP"
          cd "$RUNNER_TEMP" && rspec logger_spec.rb
      - uses: actions/upload-artifact@v4
        with:
          name: gem-${{ matrix.os }}
          path: pkg/*.gem
