site_name: deap-enlu
site_description: Fast, exact multi-objective optimisation for DEAP
site_dir: build/site
use_directory_urls: false  # so that the site also opens from the disk
strict: true
exclude_docs: |
  hooks.py
  __pycache__/
hooks: [docs/hooks.py]
validation:
  omitted_files: warn
  absolute_links: warn
  unrecognized_links: warn
  anchors: warn

nav:
  - Start here: index.md
  - install.md
  - Tutorials:
      - tutorials/toolbox.md
      - tutorials/script.md
      - tutorials/problem.md
  - The paper:
      - reproduction.md
      - counting.md
      - notebooks/1_tutorial.md
      - notebooks/2_motivation.md
      - notebooks/3_complexity.md
      - notebooks/4_clouds.md
      - notebooks/5_fixed_fronts.md
      - notebooks/6_steady_state.md
      - notebooks/7_generational.md
      - notebooks/8_many_objectives.md
      - notebooks/9_since_2017.md
  - How to:
      - rules.md
      - constraints.md
      - problems.md
      - long-runs.md
      - workers.md
      - checkpoints.md
      - ask-and-tell.md
      - results.md
  - Explanation:
      - engine.md
      - accelerate.md
      - differences.md
      - many-objectives.md
      - performance.md
  - Reference:
      - reference/selection.md
      - reference/scripts.md
      - reference/runs.md
      - reference/problems.md
      - reference/results.md

theme:
  name: material
  font: false
  features: [content.code.copy, navigation.footer, navigation.sections]
  palette:
    primary: blue grey

markdown_extensions:
  - pymdownx.highlight
  - pymdownx.superfences
  - toc:
      permalink: true

plugins:
  - search
  - mkdocstrings:
      handlers:
        python:
          paths: [.]
          options:
            allow_inspection: false  # the sources are read, so the package need not be built
            docstring_section_style: list
            docstring_style: sphinx
            extensions: [docs/hooks.py]
            filters: ["!^_"]
            heading_level: 2
            members_order: source
            merge_init_into_class: true
            separate_signature: true
            show_attribute_values: false
            show_bases: false
            show_root_full_path: false
            show_root_heading: true
            show_source: false
