# Four shards of a pytest suite. Copy this to .gitlab-ci.yml, set the project's variable LOADSTONE to the address of a
# wheel, and add your project's own packages to the shards' `pip install`.
stages: [history, test, audit]

default:
  image: python:3.12

# A cache can change between the starts of two shards, so one job fetches it for all. A shard that is retried gets
# this same copy.
history:
  stage: history
  cache: {key: loadstone, paths: [history], policy: pull}
  script: mkdir -p history
  artifacts: {paths: [history]}

test:
  stage: test
  parallel: 4
  script:
    - pip install pytest "$LOADSTONE"
    - >-
      pytest --loadstone-shard="$CI_NODE_INDEX/$CI_NODE_TOTAL" --loadstone-history=history
      --loadstone-record="records/$CI_NODE_INDEX.json"
  artifacts: {paths: [records], when: always}

# This passes if every test ran, even if some failed. If it failed for a shard that you then retry, retry it too.
audit:
  stage: audit
  when: always
  cache: {key: loadstone, paths: [history], policy: push, when: always}
  script:
    # Each record replaces its shard's last one, so a lost shard leaves its older times.
    - mkdir -p history records && cp -R records/. history
    - pip install "$LOADSTONE"
    - loadstone audit records
