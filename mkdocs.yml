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
  - Start here:
      - index.md
      - tutorial.md
      - essentials.md
      - glossary.md
  - How to bring data:
      - sources.md
      - weather.md
      - input-tables.md
      - downloads.md
      - checks.md
  - How to say what can be built:
      - sites.md
      - devices.md
      - wakes.md
      - costs.md
  - How to plan:
      - frontiers.md
      - trust.md
      - scenarios.md
      - offshore.md
      - demand.md
      - what-if.md
      - calibration.md
      - grid.md
      - forecasts.md
  - How to use the results:
      - sharing.md
      - bi.md
      - cookbook.md
      - own-models.md
      - python.md
  - Reference:
      - commands.md
      - keys.md
      - tables.md
      - catalog.md
      - systems.md
      - workspace.md
      - solver.md
      - benchmarks.md
      - published.md
      - development.md
