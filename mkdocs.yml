site_name: gar-component
site_description: Soil water for vegetation models, by Green-Ampt with Redistribution
strict: true
exclude_docs: |
  *.py
  __pycache__/
validation:
  anchors: warn
  omitted_files: warn
  unrecognized_links: warn

theme:
  name: material
  font: false  # the reader's own fonts, so that nothing loads from another host
  icon:
    logo: material/water
  palette:
    primary: teal
    accent: deep orange
  features:
    - content.code.copy
    - navigation.footer
    - navigation.sections
    - search.highlight
extra_css:
  - manual.css
hooks:
  - docs/equations.py

markdown_extensions:
  - admonition
  - attr_list
  - pymdownx.arithmatex:
      generic: true
      inline_syntax: [dollar]
      block_syntax: [dollar]
  - pymdownx.highlight
  - pymdownx.superfences
  - toc:
      permalink: true
      toc_depth: 3

plugins:
  - search:
      separator: '[\s\-.,:;()\[\]"/]+'
  - mkdocstrings:
      handlers:
        python:
          paths: [., interfaces]
          options:
            heading_level: 3
            docstring_section_style: list
            members_order: source
            separate_signature: true
            show_root_full_path: false
            show_root_heading: true
            show_source: false

nav:
  - Start here: index.md
  - Tutorials:
      - Run your own site: own-site.md
      - Couple a vegetation model: coupling.md
      - Fit to probes and fluxes: fitting.md
      - Run a map: grids.md
  - How-to:
      - Weather: weather.md
      - Soils and boundaries: soils.md
      - Runoff and cover: runoff.md
      - Plants and irrigation: plants.md
      - Drylands: drylands.md
      - Shallow and stony soils: shallow-soils.md
      - Sensitivity runs: sensitivity.md
      - Moving solutes: solutes.md
      - Host models and restarts: hosts.md
      - Writing a plugin: extending.md
  - Reference:
      - Case file: case-file.md
      - Variables: variables.md
      - Commands and results: commands.md
      - Python: python.md
      - Map of the code: code.md
  - Method:
      - How GAR works: method.md
      - The other schemes: schemes.md
  - Evidence:
      - Against Richards' equation: validation.md
      - Against the field: field.md
      - Against towers and rivers: fluxes.md
      - Against the papers: papers.md
      - Speed and memory: benchmarks.md
