# A pull request from a fork or from Dependabot must not get a token that writes. This workflow does
# nothing, but its end starts the default branch's Signalbox workflow, which knows it by this name.
name: Signalbox relay

on:
  pull_request:
    types: [opened, edited, synchronize, closed, reopened, ready_for_review, converted_to_draft]

permissions: {}

jobs:
  relay:
    name: Signalbox relay
    if: |-
      github.event.pull_request.head.repo.full_name != github.repository
      || github.event.pull_request.user.login == 'dependabot[bot]'
      || github.actor == 'dependabot[bot]'
    runs-on: ubuntu-latest
    timeout-minutes: 5
    steps:
      - run: echo "The verdict follows from the Signalbox workflow."
