site_name: wkserver
site_description: A formally checked reference implementation of weighted k-server algorithms
site_dir: build/site
use_directory_urls: false  # So that the site can be read from the disk.
strict: true
hooks: [manual/hooks.py]
watch: [README.md]

validation:
  omitted_files: warn
  absolute_links: warn
  unrecognized_links: warn
  anchors: warn

theme:
  name: material
  font: false
  features: [navigation.sections, content.code.copy]

extra_css: [site.css]

markdown_extensions:
  - admonition
  - attr_list
  - pymdownx.superfences
  - pymdownx.highlight:
      line_anchors: line
  - toc:
      permalink: true
      slugify: !!python/object/apply:pymdownx.slugs.slugify {kwds: {case: lower}}  # As on GitHub.

plugins:
  - search
  - mkdocstrings:
      handlers:
        python:
          paths: [reference, proofs, cli]
          options:
            extensions: [manual/examples.py]
            filters: public
            members_order: __all__
            merge_init_into_class: true
            show_if_no_docstring: true
            show_root_toc_entry: false
            show_signature_annotations: true
            show_source: false

nav:
  - Home: index.md
  - tutorial.md
  - problem.md
  - The paper:
      - paper-index.md
      - lower-bounds.md
      - offline.md
      - online.md
      - errata.md
      - beyond.md
  - What is checked:
      - verifying.md
      - claims.md
      - certificates.md
  - Using it:
      - commands.md
      - formats.md
      - explain.md
      - pictures.md
      - optimum.md
      - own-algorithms.md
      - hunting.md
      - conformance.md
  - For maintainers:
      - architecture.md
      - performance.md
