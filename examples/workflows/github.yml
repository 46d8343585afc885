# Four shards of a pytest suite. Copy this to .github/workflows/tests.yml, set the repository's variable LOADSTONE to
# the address of a wheel, and add your project's own packages to the shards' `pip install`.
name: tests
on: [push, pull_request]
permissions:
  contents: read
env:
  LOADSTONE: ${{ vars.LOADSTONE }}

jobs:
  # A cache can change between the starts of two shards, so one job fetches it for all. A shard that is run again
  # gets this same copy.
  history:
    runs-on: ubuntu-latest
    steps:
      - uses: actions/cache/restore@v4
        with:
          path: history
          key: loadstone-${{ github.run_id }}-${{ github.run_attempt }}
          restore-keys: loadstone-
      # On the first run the folder is empty, which an artifact cannot be.
      - run: mkdir -p history && tar cf history.tar history
      - uses: actions/upload-artifact@v4
        with: {name: history, path: history.tar, overwrite: true}

  test:
    needs: history
    runs-on: ubuntu-latest
    strategy:
      fail-fast: false
      matrix:
        shard: [1, 2, 3, 4]
    env:
      SHARD: ${{ matrix.shard }}
      SHARDS: 4
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with: {python-version: "3.12"}
      - uses: actions/download-artifact@v4
        with: {name: history}
      - run: tar xf history.tar && pip install pytest "$LOADSTONE"
      - run: >-
          pytest --loadstone-shard="$SHARD/$SHARDS" --loadstone-history=history
          --loadstone-record="records/$SHARD.json"
      - uses: actions/upload-artifact@v4
        if: ${{ !cancelled() }}
        with: {name: "record-${{ matrix.shard }}", path: records, overwrite: true}

  # This passes if every test ran, even if some failed. Require the shards too.
  audit:
    needs: test
    if: ${{ !cancelled() }}
    runs-on: ubuntu-latest
    steps:
      - uses: actions/download-artifact@v4
        with: {name: history}
      - uses: actions/download-artifact@v4
        with: {pattern: record-*, path: records, merge-multiple: true}
      # Each record replaces its shard's last one, so a lost shard leaves its older times.
      - run: tar xf history.tar && mkdir -p records && cp -R records/. history
      - uses: actions/cache/save@v4
        with:
          path: history
          key: loadstone-${{ github.run_id }}-${{ github.run_attempt }}
      - uses: actions/setup-python@v5
        with: {python-version: "3.12"}
      - run: pip install "$LOADSTONE" && loadstone audit records
