site_name: studwall
site_description: Airborne sound insulation of stud walls
theme:
  name: material
  font: false
nav:
  - studwall: index.md
  - Using it:
      - commands.md
      - page.md
      - python.md
      - wall-file.md
      - input-files.md
      - results.md
  - Studies:
      - uncertainty.md
      - sweeps.md
      - stud-study.md
      - optimise.md
      - audit.md
  - The models:
      - theory.md
      - simple-models.md
      - verification.md
      - validation.md
      - performance.md
      - limits.md
validation:
  omitted_files: warn
  unrecognized_links: warn
  anchors: warn
plugins:
  - search
  - mkdocstrings:
      handlers:
        python:
          paths: [solver]
          options:
            show_root_heading: true
            show_source: false
            heading_level: 3
            members: false
            separate_signature: true
            docstring_options: { warn_missing_types: false, returns_multiple_items: false, returns_named_value: false }
