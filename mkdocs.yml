site_name: Offing
site_description: Siting renewable energy so that the fleet still produces on its worst days
use_directory_urls: false
strict: true
exclude_docs: |
  *.py
  __pycache__/
extra_css: [site.css]

theme:
  name: readthedocs
  highlightjs: false  # it would be fetched from a third party
  navigation_depth: 2

validation:
  nav: {omitted_files: warn, not_found: warn, absolute_links: warn}
  links: {not_found: warn, anchors: warn, absolute_links: warn, unrecognized_links: warn}

nav:
  - Start:
      - index.md
      - tutorial.md
      - glossary.md
  - Your data:
      - study.md
      - sources.md
      - weather.md
      - input-tables.md
      - checks.md
      - downloads.md
  - What can be built:
      - sites.md
      - devices.md
      - wakes.md
      - costs.md
  - Planning:
      - frontiers.md
      - trust.md
      - offshore.md
      - demand.md
      - what-if.md
      - scenarios.md
      - solver.md
  - Further questions:
      - calibration.md
      - grid.md
      - systems.md
      - forecasts.md
  - Using the results:
      - sharing.md
      - cookbook.md
      - python.md
  - Reference:
      - commands.md
      - platforms.md
      - keys.md
      - tables.md
  - Evidence:
      - benchmarks.md
      - published.md
  - Contributing:
      - development.md
