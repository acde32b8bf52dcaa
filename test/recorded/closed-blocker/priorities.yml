ready:
  - number: 2
    title: Task 2
    url: https://github.com/acme/shop/issues/2
    priority: medium
    effort: small
    rationale: medium priority, small effort
    inherited_priority: medium
    blocks_count: 0
    assumed: []
    open_pulls: []
ordered_by: []
blocked: []
high_leverage: []
needs_attention:
  - number: 2
    title: Task 2
    url: https://github.com/acme/shop/issues/2
    problems:
      - kind: stale_blocked
        message: Marked blocked, but its blockers are done. Remove the label if it can start.
left_out: []
missing_labels: []
cycles: []
