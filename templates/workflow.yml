name: Signalbox

on:
  issues:
    types:
      [opened, edited, deleted, transferred, closed, reopened, labeled, unlabeled, field_added, field_removed]
  issue_comment:
    types: [created, edited, deleted]
  # Nothing from the pull request is checked out or run.
  pull_request:
    types: [opened, edited, synchronize, closed, reopened, ready_for_review, converted_to_draft]
  merge_group:
  # The relay brings pull requests from forks and Dependabot, and the check looks again when CI ends.
  # List every workflow that tests pull requests. These are patterns: write \\ before * ? + [ ] and !.
  workflow_run:
    workflows: ["Signalbox relay"]
    types: [completed]
  check_suite:
    types: [completed]
  status:
  # A push starts work on an issue or renews its claim, and may change the configuration or a spec.
  push:
    branches: ["**", "!gh-readonly-queue/**"]
  delete:
  # A sweep, and then the dashboard. GitHub's own dependencies and sub-issues start no workflow.
  # In a private repository, every six hours costs 120 minutes a month, and every hour 720.
  schedule:
    - cron: "17 */6 * * *"
  workflow_dispatch:

permissions:
  checks: write
  contents: write # for /branch and /claim; everything else needs only read
  issues: write
  pull-requests: write
  statuses: write

jobs:
  signalbox:
    # Require the status "Signalbox verdict". This job passes whatever the verdict is.
    name: Signalbox run
    # A job that is skipped costs no minute. In this order, it is skipped for:
    # - a comment with no command, no "Duplicate of" and no marker of Signalbox's
    # - a label or field that came with a new issue, which the run for its opening sees
    # - a pull request from a fork or Dependabot, which comes back through the relay
    # - Dependabot's own branches
    # - in a private repository, a further push to a branch, which the next run of any kind sees
    # - CI that is not over, was skipped or ran for the default branch, and Signalbox's own status
    if: |-
      (github.event_name != 'issue_comment'
        || startsWith(github.event.comment.body, '/')
        || contains(github.event.comment.body, ' /')
        || contains(toJSON(github.event.comment.body), '\n/')
        || contains(toJSON(github.event.comment.body), '\r/')
        || contains(toJSON(github.event.comment.body), '\t/')
        || contains(github.event.comment.body, 'duplicate of')
        || contains(github.event.comment.body, 'signalbox:v1')
        || contains(github.event.changes.body.from, 'signalbox:v1'))
      && !((github.event.action == 'labeled' || github.event.action == 'field_added')
        && github.event.issue.updated_at == github.event.issue.created_at)
      && !(github.event_name == 'pull_request'
        && (github.event.pull_request.head.repo.full_name != github.repository
          || github.event.pull_request.user.login == 'dependabot[bot]'))
      && !(github.actor == 'dependabot[bot]'
        && (github.event_name == 'pull_request' || github.event_name == 'push' || github.event_name == 'delete'))
      && !(github.event_name == 'push' && github.event.repository.private && !github.event.created
        && github.ref_name != github.event.repository.default_branch)
      && !(github.event_name == 'workflow_run'
        && (github.event.workflow_run.conclusion == 'skipped'
          || (github.event.workflow_run.event != 'pull_request'
            && github.event.workflow_run.head_branch == github.event.repository.default_branch)))
      && !(github.event_name == 'status'
        && (github.event.state == 'pending' || github.event.context == 'Signalbox verdict'))
    runs-on: ubuntu-latest
    timeout-minutes: 30
    # One run at a time for each subject. Without the queue, GitHub cancels runs that wait.
    concurrency:
      group: signalbox-${{ github.event.issue.number || github.event.pull_request.number || github.event.workflow_run.head_sha || github.event.check_suite.head_sha || github.event.sha || github.event.ref || github.ref }}
      queue: max
    steps:
      # The Action is a copy in this repository, taken from the default branch.
      - uses: actions/checkout@v5
        with:
          ref: ${{ github.event.repository.default_branch }}
          sparse-checkout: .github/actions/signalbox
          persist-credentials: false
      - uses: ./.github/actions/signalbox
