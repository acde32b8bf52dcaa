# The manifest for Probot's one-click registration: signalbox serve --register
description: Keeps labels and dependencies right, and says what to work on next.
url: https://github.com/apps # the homepage on the App's page; GitHub requires one
public: false

default_events:
  - check_run
  - check_suite
  - create
  - delete
  - issue_comment
  - issue_dependencies
  - issues
  - label
  - merge_group
  - pull_request
  - push
  - repository
  - status
  - sub_issues

default_permissions:
  checks: write # the Signalbox check, and CI's results
  contents: write # /branch and /claim; everything else needs only read
  issues: write # labels, comments, links, and closing issues
  merge_queues: read # so that the check also reports in a merge queue
  metadata: read # who has triage rights
  pull_requests: write # the comment with the check's findings
  statuses: read # CI that reports statuses instead of checks
