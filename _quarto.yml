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
    background: light
    search: true
  sidebar:
    style: floating
    collapse-level: 1
    contents:
      - text: Overview
        href: index.ipynb
      - section: Course
        contents:
          - course/matrices.ipynb
          - course/chips.ipynb
          - course/elimination.ipynb
          - course/searching.ipynb
          - course/limits.ipynb
          - course/paulis.ipynb
      - section: Applications
        contents:
          - applications/molecule.ipynb
          - applications/qaoa.ipynb
          - applications/encoder.ipynb
      - section: Guides
        contents:
          - guides/getting_started.ipynb
          - guides/options.ipynb
          - guides/qiskit.ipynb
          - guides/command_line.ipynb
          - guides/benchmarks.ipynb
          - guides/reference.ipynb
          - guides/contributing.ipynb
      - section: Papers
        contents:
          - papers/wu.ipynb
          - papers/kissinger.ipynb
          - papers/kang.ipynb
          - papers/chen.ipynb
          - papers/cole.ipynb
      - section: Core
        contents:
          - core/gf2.ipynb
          - core/circuits.ipynb
          - core/device.ipynb
          - core/steiner.ipynb
          - core/trees.ipynb
          - core/problem.ipynb
          - core/synthesis.ipynb
          - core/replay.ipynb
          - section: Devices and layouts
            contents:
              - core/topologies.ipynb
              - core/catalogue.ipynb
              - core/descriptions.ipynb
              - core/calibration.ipynb
              - core/device_cache.ipynb
              - core/layouts.ipynb
              - core/regions.ipynb
              - core/neighbourhoods.ipynb
          - section: Kernels and threads
            contents:
              - core/kernels.ipynb
              - core/inner.ipynb
              - core/bits.ipynb
              - core/tasks.ipynb
              - core/progress.ipynb
          - section: Shared parts
            contents:
              - core/errors.ipynb
              - core/checks.ipynb
              - core/internals.ipynb
              - core/definitions.ipynb
              - core/drawing.ipynb
              - core/storyboard.ipynb
              - package.ipynb
      - section: Algorithms
        contents:
          - algorithms/pmh.ipynb
          - algorithms/pmh_steps.ipynb
          - algorithms/reduction.ipynb
          - algorithms/long_cnot.ipynb
          - algorithms/fan_out.ipynb
          - algorithms/hamiltonian.ipynb
          - algorithms/steiner_gauss.ipynb
          - algorithms/steiner_gauss_steps.ipynb
          - algorithms/genetic_steiner.ipynb
          - algorithms/rowcol.ipynb
          - algorithms/rowcol_steps.ipynb
          - algorithms/sbe.ipynb
          - algorithms/grid_operations.ipynb
          - algorithms/combs.ipynb
          - algorithms/dep_anc_grid.ipynb
          - algorithms/key_qubits.ipynb
          - algorithms/lcnns.ipynb
          - algorithms/directed.ipynb
          - algorithms/directed_steps.ipynb
          - algorithms/registry.ipynb
      - section: Search
        contents:
          - search/synthesize.ipynb
          - search/gate_scores.ipynb
          - search/gate_beam.ipynb
          - search/removal.ipynb
          - search/elimination.ipynb
          - search/column_costs.ipynb
          - search/column_moves.ipynb
          - search/column_beam.ipynb
          - search/decoding.ipynb
          - search/triangles.ipynb
          - search/greedy.ipynb
          - search/rewriting.ipynb
          - search/annealing.ipynb
          - search/distance_tables.ipynb
          - search/tables.ipynb
          - search/meeting.ipynb
          - search/exact.ipynb
          - search/exact_steps.ipynb
          - search/windows.ipynb
          - search/scheduling.ipynb
          - search/routing.ipynb
          - search/forks.ipynb
          - search/placement.ipynb
          - search/resynthesis.ipynb
          - search/starts.ipynb
          - search/portfolio.ipynb
          - search/candidates.ipynb
          - search/pool.ipynb
          - search/methods.ipynb
          - search/sketches.ipynb
      - section: Theory
        contents:
          - theory/counting.ipynb
          - theory/lower_bound.ipynb
          - theory/vertex_cover.ipynb
      - section: Reversible circuits
        contents:
          - reversible/simplify.ipynb
          - reversible/gates.ipynb
          - reversible/layers.ipynb
          - reversible/compositions.ipynb
          - reversible/composition_search.ipynb
          - reversible/census.ipynb
          - reversible/unitaries.ipynb
          - reversible/rules.ipynb
          - reversible/templates.ipynb
          - reversible/rotation.ipynb
          - reversible/reduction.ipynb
          - reversible/check.ipynb
          - reversible/passes.ipynb
      - section: Pauli network
        contents:
          - section: Circuits as rotations
            contents:
              - pauli/strings.ipynb
              - pauli/circuit.ipynb
              - pauli/tableau.ipynb
              - pauli/network.ipynb
              - pauli/folding.ipynb
              - pauli/excursions.ipynb
              - pauli/route.ipynb
              - pauli/assembly.ipynb
              - pauli/check.ipynb
              - pauli/folding_check.ipynb
              - pauli/phase.ipynb
          - section: Searching for moves
            contents:
              - pauli/costs.ipynb
              - pauli/beam.ipynb
              - pauli/moves.ipynb
              - pauli/lookahead.ipynb
              - pauli/states.ipynb
              - pauli/placement.ipynb
              - pauli/trials.ipynb
          - section: Cliffords and states
            contents:
              - pauli/blocks.ipynb
              - pauli/gathering.ipynb
              - pauli/elimination.ipynb
              - pauli/descent.ipynb
              - pauli/finishing.ipynb
              - pauli/clifford.ipynb
              - pauli/zero_input.ipynb
              - pauli/thinning_check.ipynb
              - pauli/preparation.ipynb
          - section: SWAPs and parity chains
            contents:
              - pauli/pairs.ipynb
              - pauli/timetable.ipynb
              - pauli/routing.ipynb
              - pauli/draft.ipynb
              - pauli/twine.ipynb
              - pauli/sweeps.ipynb
              - pauli/lines.ipynb
          - pauli/search.ipynb
          - pauli/compiling.ipynb
          - pauli/pictures.ipynb
      - section: Transpiler
        contents:
          - transpiler/optimize.ipynb
          - transpiler/job.ipynb
          - transpiler/prepare.ipynb
          - transpiler/tolerance.ipynb
          - section: Lowering
            contents:
              - transpiler/gates.ipynb
              - transpiler/lowering.ipynb
              - transpiler/one_qubit_runs.ipynb
              - transpiler/two_qubit_runs.ipynb
              - transpiler/fences.ipynb
              - transpiler/ancillas.ipynb
              - transpiler/versions.ipynb
          - section: Placing and translating
            contents:
              - transpiler/placement.ipynb
              - transpiler/legs.ipynb
              - transpiler/pipeline.ipynb
              - transpiler/targets.ipynb
              - transpiler/native.ipynb
              - transpiler/result_layout.ipynb
              - transpiler/trimming.ipynb
              - transpiler/timing.ipynb
          - section: Choosing a result
            contents:
              - transpiler/producers.ipynb
              - transpiler/baseline.ipynb
              - transpiler/attempts.ipynb
              - transpiler/candidate.ipynb
              - transpiler/finishing.ipynb
              - transpiler/estimate.ipynb
              - transpiler/relocation.ipynb
              - transpiler/choosing.ipynb
              - transpiler/report.ipynb
              - transpiler/checking.ipynb
              - transpiler/links.ipynb
              - transpiler/miter.ipynb
              - transpiler/miter_steps.ipynb
          - section: Verifying
            contents:
              - transpiler/verify.ipynb
              - transpiler/comparison.ipynb
              - transpiler/verdict.ipynb
              - transpiler/steps.ipynb
              - transpiler/classical.ipynb
              - transpiler/alignment.ipynb
              - transpiler/amplitudes.ipynb
              - transpiler/branches.ipynb
              - transpiler/stabilizers.ipynb
          - section: Plugins and runs
            contents:
              - transpiler/passes.ipynb
              - transpiler/stage.ipynb
              - transpiler/plugins.ipynb
              - transpiler/running.ipynb
              - transpiler/simulator.ipynb
              - transpiler/batches.ipynb
      - section: Formats
        contents:
          - formats/load.ipynb
          - formats/save.ipynb
          - formats/matrix.ipynb
          - formats/edges.ipynb
          - formats/calibration_table.ipynb
          - formats/hamiltonian.ipynb
          - formats/revlib.ipynb
          - formats/pictures.ipynb
          - section: OpenQASM
            contents:
              - formats/qasm.ipynb
              - formats/qasm_text.ipynb
              - formats/qasm_gates.ipynb
              - formats/qasm_writer.ipynb
              - formats/qasm_names.ipynb
              - formats/qasm_definitions.ipynb
              - formats/notes.ipynb
          - section: Reading OpenQASM 3
            contents:
              - formats/qasm3.ipynb
              - formats/qasm_syntax.ipynb
              - formats/qasm_values.ipynb
              - formats/qasm_scopes.ipynb
              - formats/qasm_expressions.ipynb
              - formats/qasm_assignments.ipynb
              - formats/qasm_calls.ipynb
              - formats/qasm_control.ipynb
              - formats/qasm_program.ipynb
              - formats/qasm_plan.ipynb
          - section: Shared parts
            contents:
              - formats/files.ipynb
              - formats/sources.ipynb
              - formats/headings.ipynb
              - formats/device_json.ipynb
              - formats/gate_lists.ipynb
              - formats/gate_words.ipynb
              - formats/tables.ipynb
      - section: Command line
        contents:
          - cli/main.ipynb
          - cli/synth.ipynb
          - cli/optimize.ipynb
          - cli/verify.ipynb
          - cli/simplify.ipynb
          - cli/compositions.ipynb
          - cli/devices.ipynb
          - cli/bench.ipynb
          - cli/options.ipynb
          - cli/outputs.ipynb
          - cli/comparison.ipynb
      - section: Benchmark suites
        contents:
          - benchmarks/suites.ipynb
          - benchmarks/measuring.ipynb
          - benchmarks/peers.ipynb
          - benchmarks/equivalence.ipynb
          - benchmarks/matrices.ipynb
          - benchmarks/layouts.ipynb
          - benchmarks/speed.ipynb
          - benchmarks/reversible.ipynb
          - benchmarks/circuits.ipynb
          - benchmarks/benchpress.ipynb
          - benchmarks/success.ipynb
          - benchmarks/random_kinds.ipynb
          - benchmarks/soak.ipynb
