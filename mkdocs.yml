# `make docs` gathers the pages in build/pages/, in the project's own layout, so that their links hold.
site_name: mroc
docs_dir: build/pages
site_dir: build/site
use_directory_urls: false # so that it opens from a folder
strict: true
validation: {omitted_files: warn, absolute_links: warn, unrecognized_links: warn, anchors: warn}
exclude_docs: /docs/*.py
not_in_nav: /results/reference/*/report.md
extra_css: [docs/site.css]
theme: {name: material, font: false, features: [navigation.sections, content.code.copy]}
markdown_extensions: [attr_list, mkdocs-click, pymdownx.superfences, {toc: {permalink: true}}]
plugins:
  - search
  - mkdocstrings:
      handlers:
        python:
          paths: [src]
          options:
            extensions: [docs/one_name_a_line.py]
            docstring_style: numpy
            docstring_options: {warn_missing_types: false, warn_unknown_params: false}
            heading_level: 3
            show_root_heading: true
            show_source: false
            show_bases: false
            filters: ["!^_", "!^(tables|tested|whole|subgroups_only|text_names|check_unchanged|numbers|for_the_verdict|centres|forest|has_subgroups|contents|manuscript_table|of_study|study_named|file|all_blocks|has_rows|how_to_make_tables|warned|studies)$"]
nav:
  - Start: README.md
  - The paper:
      - docs/replication.md
      - docs/tutorial-revision.md
      - docs/case-study.md
      - The run's report: results/reference/report.md
  - Your study: [docs/tutorial-study.md, docs/tutorial-replication.md, docs/extending.md, docs/own-rules.md, docs/results.md, docs/clusters.md]
  - Your model: [docs/tutorial-validation.md, docs/validating.md, docs/updating.md, docs/files.md]
  - Findings: [docs/findings.md, docs/error-rates.md, docs/method.md, docs/performance.md]
  - Reference: [docs/api.md, docs/reference.md, docs/commands.md, config/README.md, docs/limits.md, docs/upgrading.md]
  - Developing: [CONTRIBUTING.md, docs/architecture.md, docs/kernel.md]
