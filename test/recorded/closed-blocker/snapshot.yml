format: 1
home:
  repo: acme/shop
  host: github.com
defaultBranch: main
isPublic: true
now: 1798117099501
issue: 1
reads:
  readConfigFile:
    all: null
  readDefaultsFile:
    all: null
  listLabels:
    all:
      - name: component:api
        color: 1d76db
        description: (Signalbox)
      - name: component:backend
        color: 1d76db
        description: (Signalbox)
      - name: component:database
        color: 1d76db
        description: (Signalbox)
      - name: component:frontend
        color: 1d76db
        description: (Signalbox)
      - name: component:testing
        color: 1d76db
        description: (Signalbox)
      - name: effort:large
        color: 7a4fd6
        description: About 5 days of work (Signalbox)
      - name: effort:medium
        color: b79df0
        description: About 2 days of work (Signalbox)
      - name: effort:small
        color: e6dcfa
        description: About 0.5 day of work (Signalbox)
      - name: needs-triage
        color: e99695
        description: Labels are missing or in conflict (Signalbox)
      - name: priority:critical
        color: b60205
        description: (Signalbox)
      - name: priority:high
        color: d93f0b
        description: (Signalbox)
      - name: priority:low
        color: c2e0c6
        description: (Signalbox)
      - name: priority:medium
        color: fbca04
        description: (Signalbox)
      - name: signalbox:installed
        color: ededed
        description: "v1 2026-12-24T12:57:38.037Z: Signalbox stays quiet on issues unchanged since then"
      - name: status:blocked
        color: "000000"
        description: (Signalbox)
      - name: status:in-progress
        color: 0052cc
        description: (Signalbox)
      - name: status:needs-investigation
        color: d876e3
        description: (Signalbox)
      - name: status:ready
        color: 0e8a16
        description: (Signalbox)
      - name: status:ready-review
        color: 006b75
        description: (Signalbox)
  pulls.list:
    all: []
  pulls.listBranches:
    all:
      - name: main
        head: 74b726c4bbd8c72c0254bc0d6eb5e34daddfb1d9
  ledger.read:
    all:
      ref: refs/signalbox/ledger
      etag: W/"97d170e1550eee4afc0af065b78cda302a97674c"
  listIssues:
    all:
      - ref: "#1"
        number: 1
        id: 3000000020
        isPull: false
        title: Task 1
        body: ""
        url: https://github.com/acme/shop/issues/1
        state: completed
        author: alice
        isLocked: false
        labels:
          - component:api
          - priority:medium
          - effort:small
          - status:ready
        assignees: []
        createdAt: 1798117068000
        updatedAt: 1798117089000
        closedAt: 1798117089000
        native:
          blockedBy: []
          blockingCount: 1
          children: []
      - ref: "#2"
        number: 2
        id: 3000000025
        isPull: false
        title: Task 2
        body: "Depends on #1"
        url: https://github.com/acme/shop/issues/2
        state: open
        author: alice
        isLocked: false
        labels:
          - component:api
          - priority:medium
          - effort:small
          - status:blocked
        assignees: []
        createdAt: 1798117068000
        updatedAt: 1798117079000
        native:
          blockedBy:
            - "#1"
          blockingCount: 0
          children: []
  code.listFolder:
    docs/specs: []
  traceReplacements: {}
  lookUp: {}
  traceMoves: {}
  readHistories:
    "#1":
      events:
        - kind: labeled
          label: component:api
          at: 1798117068000
          by: token_owner
          account: alice
        - kind: labeled
          label: priority:medium
          at: 1798117068000
          by: token_owner
          account: alice
        - kind: labeled
          label: effort:small
          at: 1798117068000
          by: token_owner
          account: alice
        - kind: labeled
          label: status:ready
          at: 1798117068000
          by: token_owner
          account: alice
        - kind: closed
          at: 1798117089000
          by: token_owner
          account: alice
      labels:
        - component:api
        - priority:medium
        - effort:small
        - status:ready
      editTimes: []
    "#2":
      events:
        - kind: labeled
          label: component:api
          at: 1798117068000
          by: token_owner
          account: alice
        - kind: labeled
          label: priority:medium
          at: 1798117068000
          by: token_owner
          account: alice
        - kind: labeled
          label: effort:small
          at: 1798117068000
          by: token_owner
          account: alice
        - kind: labeled
          label: status:ready
          at: 1798117068000
          by: token_owner
          account: alice
        - kind: labeled
          label: status:blocked
          at: 1798117079000
          by: token_owner
          account: alice
        - kind: unlabeled
          label: status:ready
          at: 1798117079000
          by: token_owner
          account: alice
        - kind: comment
          id: 3000000032
          body: |-
            <!-- signalbox:v1 {"kind":"standing","held":true,"waiting":true,"cycle":false,"refs":["#1"]} -->

            **Waiting on** #1.
          at: 1798117079000
          by: token_owner
          account: alice
          author: alice
          marker:
            kind: standing
            held: true
            waiting: true
            cycle: false
            refs:
              - "#1"
        - kind: linked
          link: blocked_by
          to: "#1"
          at: 1798117079000
          by: token_owner
          account: alice
      labels:
        - component:api
        - priority:medium
        - effort:small
        - status:blocked
      editTimes: []
  readRevisions: {}
