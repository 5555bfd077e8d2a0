# Paths are relative to nbs/, where a link to this file stands. `make docs` fails on a notebook that the sidebar leaves out.
project:
  type: website
  output-dir: _docs

format:
  html:
    theme: cosmo
    css: styles.css
    toc: true

website:
  title: cnot_nb
  page-navigation: true
  navbar:
    background: primary
    search: true
  sidebar:
    style: floating
    collapse-level: 1
    contents:
      - text: Overview
        href: index.ipynb
      - package.ipynb
      - section: Guides
        contents: guides/*.ipynb
      - section: Core
        contents:
          - core/errors.ipynb
          - core/progress.ipynb
          - core/kernels.ipynb
          - core/tasks.ipynb
          - core/gf2.ipynb
          - core/circuits.ipynb
          - core/topologies.ipynb
          - core/device.ipynb
          - core/steiner.ipynb
          - core/problem.ipynb
          - core/synthesis.ipynb
          - core/regions.ipynb
          - core/neighbourhoods.ipynb
      - section: Algorithms
        contents: algorithms/*.ipynb
      - section: Search
        contents: search/*.ipynb
      - section: Theory
        contents: theory/*.ipynb
      - section: Reversible circuits
        contents: reversible/*.ipynb
      - section: Transpiler
        contents: transpiler/*.ipynb
      - section: Formats
        contents: formats/*.ipynb
      - section: Command line
        contents: cli/*.ipynb
      - section: Benchmark suites
        contents: benchmarks/*.ipynb
      - section: Papers
        contents: papers/*.ipynb
