- kind: add_labels
  number: 2
  labels:
    - status:ready
- kind: remove_label
  number: 2
  label: status:blocked
- kind: create_comment
  number: 2
  body: |-
    <!-- signalbox:v1 {"kind":"released","refs":["#1"]} -->

    **Unblocked:** #1 is done. This issue is ready to start.
- kind: delete_comment
  number: 2
  id: 3000000032
