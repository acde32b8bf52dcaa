name: Task
description: A piece of work for a person or an agent
body:
  - type: textarea
    id: goal
    attributes:
      label: Goal
      description: What should be true when this is done, and why?
    validations:
      required: true
  - type: textarea
    id: acceptance
    attributes:
      label: Acceptance criteria
      description: A list of things that can be checked.
    validations:
      required: false
  - type: dropdown
    id: component
    attributes:
      label: Component
      options:
        - backend
        - frontend
        - database
        - api
        - testing
      multiple: true
    validations:
      required: true
  - type: dropdown
    id: priority
    attributes:
      label: Priority
      options:
        - critical
        - high
        - medium
        - low
    validations:
      required: true
  - type: dropdown
    id: effort
    attributes:
      label: Effort
      options:
        - small
        - medium
        - large
    validations:
      required: true
  - type: dropdown
    id: status
    attributes:
      label: Status
      options:
        - needs-investigation
        - ready
    validations:
      required: true
  - type: textarea
    id: relationships
    attributes:
      label: Relationships
      description: 'One on each line, such as "Depends on #12", "Blocks #15" or "Part of #3".'
    validations:
      required: false
