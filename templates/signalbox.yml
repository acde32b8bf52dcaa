# yaml-language-server: $schema=signalbox.schema.json
# Every setting is optional. The values shown are the defaults.

# The format of this file.
version: 1

# With true, the App and the Action change nothing, and show what they would have done.
observe: false

labels:
  # What your own labels mean. To correct one, give a category and a value, such as priority high, or
  # one of component, dropped, done, question, notice, deferred, epic, blocked, waiting, in-review,
  # in-progress, ready and nothing.
  meanings: {}
  # Changes to the four label categories, and any of your own. The values serve where the repository has
  # no labels of its own for a category.
  categories:
    component:
      values: [backend, frontend, database, api, testing]
      # any_value: false  # flag every component:… label that is not listed
    priority:
      values: [critical, high, medium, low] # highest first
    effort:
      values: [small, medium, large]
      # days: { small: 0.5, medium: 2, large: 5 }
    status:
      values: [needs-investigation, ready, blocked, in-progress, ready-review]
      # transitions:  # a status that is not listed may go anywhere
      #   needs-investigation: [ready, blocked, in-progress]
      #   blocked: [needs-investigation, ready, in-progress]
  # The label for an issue whose labels need a fix.
  triage: needs-triage
  # How long a new issue is left alone so that its author can label it, up to 120 seconds.
  grace_seconds: 5
  # An issue with one of these labels is not told what it lacks.
  exempt: []

relationships:
  # Copy declared blockers and parents into GitHub's dependencies and sub-issues.
  mirror: true
  # Close an issue that another supersedes.
  close_superseded: true

trust:
  # Bots that count as having triage rights, such as "my-agent[bot]". Copilot may be listed as Copilot.
  bots: []

trail:
  # Where an issue's spec lives.
  specs: "docs/specs/{type}-{number}-{slug}.md"
  # What an issue's branch is called.
  branches: "{type}/{number}-{slug}"
  # A merge into one of these, such as develop, closes its issues. New branches start from the first.
  integration_branches: []

check:
  rules:
    # The rule "Linked issue": off, warn or error.
    link: warn
    # The rule "Finished blockers": off, warn or error.
    dependencies: error
    # The rule "Validation evidence": off, warn or error.
    evidence: error
    # The rule "Must-haves met": off, warn or error.
    must-haves: error
    # The rule "Current shared state": off, warn or error.
    contracts: warn

verify:
  # What signalbox verify runs. If it is empty, that is the level's commands or those that it detects.
  commands: []
  # Commands whose output is the Real-Service Evidence.
  real_service: []

claims:
  # How long a claim lasts without a heartbeat.
  ttl: 30m

worktrees:
  # Globs of ignored files to copy into each new worktree.
  copy: [.env, .env.local]
  # A command to run in each new worktree, such as npm ci.
  # setup:

report:
  # Keep one pinned dashboard issue up to date. With false, it is closed and unpinned.
  dashboard: true
  # How long a pull request may wait for review before it is stuck.
  review_days: 2
  # Logins, or teams as org/team, to mention once on a pull request that is stuck in review.
  escalate_to: []

commands:
  # Slash commands to leave to another bot.
  disabled: []
