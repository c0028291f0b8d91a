# The pages that every build has. `sapbook build` puts each trial's pages in front of these,
# straight from its plan.yml, so the contents cannot drift from a plan.
format: jb-book
root: book/index
chapters:
  - file: book/manual/index
    sections:
      - file: book/manual/building
      - file: book/manual/locks
      - file: book/manual/lock-yml
      - file: book/manual/values
      - file: book/manual/redcap
      - file: book/manual/instruments
      - file: book/manual/parameters
      - file: book/manual/one-section
      - file: book/manual/next-lock
      - file: book/manual/reviewing
      - file: book/manual/exports
      - file: book/manual/tutorial
      - file: book/manual/writing-a-book
      - file: book/manual/estimators
      - file: book/manual/formats
      - file: book/manual/developing
  - file: book/methods/index
    sections:
      - glob: book/methods/*
  - file: book/validation/index
    sections:
      - file: book/validation/double-programming
      - file: book/validation/estimators
      - file: book/validation/operating-characteristics
      - file: book/validation/performance
