name: Signalbox

on:
  issues:
    types: [opened, edited, deleted, transferred, closed, reopened, labeled, unlabeled]
  issue_comment:
    types: [created, edited, deleted]
  # This can write, also for forks. Nothing from the pull request is checked out or run.
  pull_request_target:
    types: [opened, edited, synchronize, closed, reopened, ready_for_review, converted_to_draft]
  merge_group:
  # The check looks again when CI ends. List every workflow that tests pull requests.
  workflow_run:
    workflows: ["CI"]
    types: [completed]
  check_suite:
    types: [completed]
  status:
  # A push renews its branch's claim, and may change the configuration or a spec.
  push:
    branches: ["**"]
  create:
  delete:
  # A sweep, and then the dashboard. GitHub's own dependencies and sub-issues start no workflow.
  schedule:
    - cron: "17 * * * *"
  workflow_dispatch:

permissions:
  checks: write
  contents: write # for /branch and /claim; everything else needs only read
  issues: write
  pull-requests: write
  statuses: read

jobs:
  signalbox:
    # Not "Signalbox": that is the check to require, and this job passes whatever its verdict.
    name: Signalbox run
    if: (github.event_name != 'issue_comment' || contains(github.event.comment.body, '/') || contains(github.event.comment.body, 'signalbox:v1')) && github.event.state != 'pending'
    runs-on: ubuntu-latest
    timeout-minutes: 30
    # One run at a time for each subject. GitHub keeps only the newest that waits, and it reads the current state.
    concurrency:
      group: signalbox-${{ github.event.issue.number || github.event.pull_request.number || github.event.workflow_run.head_sha || github.event.check_suite.head_sha || github.event.sha || github.event.ref || github.ref }}
    steps:
      # The Action is a copy in this repository, taken from the default branch.
      - uses: actions/checkout@v5
        with:
          ref: ${{ github.event.repository.default_branch }}
          sparse-checkout: .github/actions/signalbox
          persist-credentials: false
      - uses: ./.github/actions/signalbox
