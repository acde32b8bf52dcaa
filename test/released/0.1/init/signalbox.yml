# yaml-language-server: $schema=signalbox.schema.json
# Every setting is optional. The values shown are the defaults.
version: 1

labels:
  categories:
    component:
      values: [backend, frontend, database, api, testing]
      # any_value: true  # accept every component:… label, listed or not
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
  triage: needs-triage
  grace_seconds: 5
  exempt: [] # issues with one of these labels are not told what they lack

relationships:
  mirror: true # copy declared blockers and parents into GitHub's own links
  close_superseded: true

trail:
  specs: docs/specs/{type}-{number}-{slug}.md
  branches: "{type}/{number}-{slug}"
  integration_branches: [] # a merge into one of these, such as develop, closes its issues

check:
  rules: # off, warn or error
    link: warn
    dependencies: error
    evidence: error
    must-haves: error

verify:
  commands: [] # what signalbox verify runs; detected when empty
  real_service: [] # commands whose output is the Real-Service Evidence

claims:
  ttl: 30m # how long a lease lasts without a heartbeat

worktrees: # add "setup: npm ci" or the like to run a command in each new one
  copy: [.env, .env.local]

report:
  dashboard: true # one pinned issue, rewritten on the schedule
  review_days: 2 # a pull request that waits longer is stuck
  escalate_to: [] # who is then mentioned on it, once: logins or org/team

trust:
  bots: [] # bots that count as having triage rights, such as "my-agent[bot]"

commands:
  disabled: [] # slash commands to leave to another bot
