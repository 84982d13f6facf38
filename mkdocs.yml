site_name: gar-component
strict: true
theme:
  name: readthedocs
exclude_docs: "*.py"
validation:
  anchors: warn
  omitted_files: warn
  unrecognized_links: warn
nav:
  - First run: index.md
  - Your own data:
      - A first case: first-case.md
      - Fitting to probes: fitting.md
      - Whole runs in Python: runs.md
      - Weather files: weather.md
      - Demand, seasons and snow: demand.md
      - Daily rain: daily-rain.md
      - Soils and boundaries: soils.md
      - Plants, canopy and litter: plants.md
      - Irrigation: irrigation.md
      - Grids and clusters: grids.md
  - In a model:
      - Coupling to a host: coupling.md
      - Three hosts: hosts.md
      - Restarts: restarts.md
      - BMI: bmi.md
      - Choosing a scheme: schemes.md
      - Writing a plugin: extending.md
  - Reference:
      - Case file: case-file.md
      - Variables: variables.md
      - Commands and results: commands.md
      - Map of the code: code.md
  - Method:
      - GAR: method.md
      - Classic GAR: classic.md
      - Richards: richards.md
      - Buckets: buckets.md
  - Evidence:
      - Validation: validation.md
      - Against the field: field.md
      - Against the papers: papers.md
      - Benchmarks: benchmarks.md
