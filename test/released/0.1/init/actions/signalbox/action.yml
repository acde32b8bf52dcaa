name: Signalbox
description: Keeps labels and dependencies right, checks pull requests, and says what to work on next.
branding:
  icon: git-merge
  color: green

inputs:
  github-token:
    description: A token with the permissions that the starter workflow lists.
    default: ${{ github.token }}
  dry-run:
    description: List the changes in the job summary and make none.
    default: "false"
  rank:
    description: Read the whole backlog on every event. Without it, past 300 open issues, only sweeps are sure to set next, ready, blocked and cycles.
    default: "false"
  html-report:
    description: A path to write the report to as one self-contained page, for an artifact or Pages.
    default: ""

outputs:
  changes:
    description: How many changes were made, or would be in a dry run.
  next:
    description: The number of the best ready issue. Empty when nothing is ready.
  ready:
    description: The numbers of the ready issues, best first, as a JSON array.
  blocked:
    description: The numbers of the blocked issues, as a JSON array.
  cycles:
    description: The dependency cycles, as a JSON array of arrays of references.
  conclusion:
    description: The check's verdict on the event's pull request, success, failure or neutral. Empty for other events.

runs:
  using: node24
  main: dist/index.mjs
