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
      - section: Guides
        contents:
          - guides/getting_started.ipynb
          - guides/options.ipynb
          - guides/qiskit.ipynb
          - guides/command_line.ipynb
          - guides/benchmarks.ipynb
          - guides/reference.ipynb
          - guides/contributing.ipynb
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
      - section: Papers
        contents:
          - papers/wu.ipynb
          - papers/kissinger.ipynb
          - papers/kang.ipynb
          - papers/chen.ipynb
          - papers/cole.ipynb
      - section: Source
        contents:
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
              - core/scenes.ipynb
              - core/topologies.ipynb
              - core/errors.ipynb
              - core/checks.ipynb
              - core/definitions.ipynb
              - package.ipynb
              - section: Devices
                contents:
                  - core/devices/calibration.ipynb
                  - core/devices/catalogue.ipynb
                  - core/devices/descriptions.ipynb
                  - core/devices/coupling.ipynb
                  - core/devices/device_cache.ipynb
                  - core/devices/layouts.ipynb
              - section: Inputs
                contents:
                  - core/inputs/zeros.ipynb
                  - core/inputs/stim_circuits.ipynb
              - section: Runtime
                contents:
                  - core/runtime/kernels.ipynb
                  - core/runtime/inner.ipynb
                  - core/runtime/bits.ipynb
                  - core/runtime/tasks.ipynb
                  - core/runtime/beams.ipynb
                  - core/runtime/progress.ipynb
                  - core/runtime/internals.ipynb
                  - core/runtime/passes.ipynb
              - section: Drawing
                contents:
                  - core/drawing/figures.ipynb
                  - core/drawing/storyboard.ipynb
                  - core/drawing/sketches.ipynb
          - section: Mapping
            contents:
              - mapping/regions.ipynb
              - mapping/neighbourhoods.ipynb
              - mapping/paths.ipynb
              - mapping/placements.ipynb
              - mapping/embeddings.ipynb
              - mapping/annealing.ipynb
              - mapping/swapping.ipynb
              - mapping/scheduling.ipynb
          - section: Algorithms
            contents:
              - algorithms/pmh.ipynb
              - algorithms/fan_out.ipynb
              - algorithms/steiner_gauss.ipynb
              - algorithms/genetic_steiner.ipynb
              - algorithms/rowcol.ipynb
              - algorithms/sbe.ipynb
              - algorithms/grid_operations.ipynb
              - algorithms/dep_anc_grid.ipynb
              - algorithms/key_qubits.ipynb
              - algorithms/lcnns.ipynb
              - algorithms/directed.ipynb
              - algorithms/registry.ipynb
              - section: Steps
                contents:
                  - algorithms/steps/reduction.ipynb
                  - algorithms/steps/long_cnot.ipynb
                  - algorithms/steps/pmh.ipynb
                  - algorithms/steps/steiner_gauss.ipynb
                  - algorithms/steps/rowcol.ipynb
                  - algorithms/steps/combs.ipynb
                  - algorithms/steps/directed.ipynb
          - section: Search
            contents:
              - search/synthesize.ipynb
              - search/tables.ipynb
              - search/exact.ipynb
              - section: Beams
                contents:
                  - search/beams/gate_scores.ipynb
                  - search/beams/gate_beam.ipynb
                  - search/beams/removal.ipynb
                  - search/beams/elimination.ipynb
                  - search/beams/column_costs.ipynb
                  - search/beams/column_moves.ipynb
                  - search/beams/column_beam.ipynb
              - section: All-to-all
                contents:
                  - search/all_to_all/decoding.ipynb
                  - search/all_to_all/triangles.ipynb
                  - search/all_to_all/greedy.ipynb
                  - search/all_to_all/rewriting.ipynb
                  - search/all_to_all/annealing.ipynb
              - section: Proofs
                contents:
                  - search/proofs/distance_tables.ipynb
                  - search/proofs/meeting.ipynb
                  - search/proofs/exact_steps.ipynb
              - section: Portfolio
                contents:
                  - search/portfolio/portfolio.ipynb
                  - search/portfolio/candidates.ipynb
                  - search/portfolio/pool.ipynb
                  - search/portfolio/starts.ipynb
                  - search/portfolio/resynthesis.ipynb
                  - search/portfolio/windows.ipynb
                  - search/portfolio/lines.ipynb
                  - search/portfolio/routing.ipynb
                  - search/portfolio/methods.ipynb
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
              - pauli/search.ipynb
              - pauli/retracing.ipynb
              - section: Algebra
                contents:
                  - pauli/algebra/strings.ipynb
                  - pauli/algebra/circuit.ipynb
                  - pauli/algebra/tableau.ipynb
                  - pauli/algebra/phase.ipynb
                  - pauli/algebra/pictures.ipynb
              - section: Network
                contents:
                  - pauli/network/network.ipynb
                  - pauli/network/folding.ipynb
                  - pauli/network/excursions.ipynb
                  - pauli/network/thinning.ipynb
                  - pauli/network/route.ipynb
                  - pauli/network/assembly.ipynb
              - section: Checks
                contents:
                  - pauli/checks/replay.ipynb
                  - pauli/checks/folding.ipynb
                  - pauli/checks/thinning.ipynb
              - section: Clifford
                contents:
                  - pauli/clifford/blocks.ipynb
                  - pauli/clifford/gathering.ipynb
                  - pauli/clifford/elimination.ipynb
                  - pauli/clifford/descent.ipynb
                  - pauli/clifford/finishing.ipynb
                  - pauli/clifford/clifford.ipynb
              - section: Encoders
                contents:
                  - pauli/encoders/codes.ipynb
                  - pauli/encoders/bases.ipynb
                  - pauli/encoders/steps.ipynb
                  - pauli/encoders/beam.ipynb
                  - pauli/encoders/elimination.ipynb
                  - pauli/encoders/search.ipynb
                  - pauli/encoders/assembly.ipynb
              - section: Beam
                contents:
                  - pauli/beam/costs.ipynb
                  - pauli/beam/beam.ipynb
                  - pauli/beam/moves.ipynb
                  - pauli/beam/lookahead.ipynb
                  - pauli/beam/scores.ipynb
                  - pauli/beam/states.ipynb
                  - pauli/beam/placement.ipynb
                  - pauli/beam/trials.ipynb
                  - pauli/beam/compiling.ipynb
              - section: Two-local
                contents:
                  - pauli/two_local/pairs.ipynb
                  - pauli/two_local/timetable.ipynb
                  - pauli/two_local/routing.ipynb
                  - pauli/two_local/draft.ipynb
                  - pauli/two_local/twine.ipynb
                  - pauli/two_local/sweeps.ipynb
              - section: SWAP routing
                contents:
                  - pauli/swaps/operations.ipynb
                  - pauli/swaps/router.ipynb
              - section: Windows
                contents:
                  - pauli/windows/windows.ipynb
                  - pauli/windows/timeline.ipynb
                  - pauli/windows/cutting.ipynb
                  - pauli/windows/resynthesis.ipynb
                  - pauli/windows/splicing.ipynb
          - section: Transpiler
            contents:
              - transpiler/optimize.ipynb
              - transpiler/job.ipynb
              - transpiler/prepare.ipynb
              - transpiler/report.ipynb
              - transpiler/verify.ipynb
              - transpiler/encoder.ipynb
              - transpiler/passes.ipynb
              - transpiler/stage.ipynb
              - transpiler/plugins.ipynb
              - transpiler/running.ipynb
              - transpiler/batches.ipynb
              - section: Lowering
                contents:
                  - transpiler/lowering/gates.ipynb
                  - transpiler/lowering/lowering.ipynb
                  - transpiler/lowering/one_qubit_runs.ipynb
                  - transpiler/lowering/two_qubit_runs.ipynb
                  - transpiler/lowering/fences.ipynb
                  - transpiler/lowering/ancillas.ipynb
                  - transpiler/lowering/variants.ipynb
                  - transpiler/lowering/tolerance.ipynb
                  - transpiler/lowering/trimming.ipynb
              - section: Routing
                contents:
                  - transpiler/routing/placement.ipynb
                  - transpiler/routing/segments.ipynb
                  - transpiler/routing/pipeline.ipynb
                  - transpiler/routing/writing.ipynb
              - section: Selection
                contents:
                  - transpiler/selection/producers.ipynb
                  - transpiler/selection/baseline.ipynb
                  - transpiler/selection/attempts.ipynb
                  - transpiler/selection/candidate.ipynb
                  - transpiler/selection/ordering.ipynb
                  - transpiler/selection/improving.ipynb
                  - transpiler/selection/finishing.ipynb
                  - transpiler/selection/relocation.ipynb
                  - transpiler/selection/result_layout.ipynb
                  - transpiler/selection/choosing.ipynb
              - section: Backend
                contents:
                  - transpiler/backend/targets.ipynb
                  - transpiler/backend/native.ipynb
                  - transpiler/backend/timing.ipynb
                  - transpiler/backend/estimate.ipynb
              - section: Checks
                contents:
                  - transpiler/checks/checking.ipynb
                  - transpiler/checks/links.ipynb
                  - transpiler/checks/miter.ipynb
                  - transpiler/checks/miter_steps.ipynb
              - section: Codes
                contents:
                  - transpiler/codes/reading.ipynb
                  - transpiler/codes/checking.ipynb
              - section: Simulation
                contents:
                  - transpiler/simulation/comparison.ipynb
                  - transpiler/simulation/verdict.ipynb
                  - transpiler/simulation/orders.ipynb
                  - transpiler/simulation/alignment.ipynb
                  - transpiler/simulation/steps.ipynb
                  - transpiler/simulation/classical.ipynb
                  - transpiler/simulation/amplitudes.ipynb
                  - transpiler/simulation/branches.ipynb
                  - transpiler/simulation/stabilizers.ipynb
          - section: Formats
            contents:
              - formats/load.ipynb
              - formats/save.ipynb
              - formats/stim.ipynb
              - formats/matrix.ipynb
              - formats/edges.ipynb
              - formats/hamiltonian.ipynb
              - formats/revlib.ipynb
              - formats/pictures.ipynb
              - formats/notes.ipynb
              - formats/files.ipynb
              - formats/sources.ipynb
              - formats/gate_words.ipynb
              - formats/tables.ipynb
              - section: Devices
                contents:
                  - formats/devices/headings.ipynb
                  - formats/devices/calibration_table.ipynb
              - section: Codes
                contents:
                  - formats/codes/code_files.ipynb
                  - formats/codes/stim_files.ipynb
                  - formats/codes/right_angles.ipynb
              - section: OpenQASM
                contents:
                  - formats/qasm/reader.ipynb
                  - formats/qasm/text.ipynb
                  - formats/qasm/gates.ipynb
                  - formats/qasm/writer.ipynb
                  - formats/qasm/names.ipynb
                  - formats/qasm/definitions.ipynb
              - section: OpenQASM 3
                contents:
                  - formats/qasm3/reader.ipynb
                  - formats/qasm3/syntax.ipynb
                  - formats/qasm3/values.ipynb
                  - formats/qasm3/scopes.ipynb
                  - formats/qasm3/expressions.ipynb
                  - formats/qasm3/assignments.ipynb
                  - formats/qasm3/calls.ipynb
                  - formats/qasm3/control.ipynb
                  - formats/qasm3/program.ipynb
          - section: Benchmark suites
            contents:
              - benchmarks/suites.ipynb
              - benchmarks/measuring.ipynb
              - benchmarks/peers.ipynb
              - benchmarks/matrices.ipynb
              - benchmarks/layouts.ipynb
              - benchmarks/speed.ipynb
              - benchmarks/reversible.ipynb
              - benchmarks/circuits.ipynb
              - benchmarks/benchpress.ipynb
              - benchmarks/codes.ipynb
              - benchmarks/success.ipynb
              - benchmarks/inputs/irregular.ipynb
              - benchmarks/inputs/random_kinds.ipynb
              - benchmarks/inputs/css_codes.ipynb
              - benchmarks/inputs/resynthesis.ipynb
              - benchmarks/soak.ipynb
          - section: Command line
            contents:
              - cli/main.ipynb
              - cli/synth.ipynb
              - cli/optimize.ipynb
              - cli/encoder.ipynb
              - cli/verify.ipynb
              - cli/simplify.ipynb
              - cli/compositions.ipynb
              - cli/devices.ipynb
              - cli/bench.ipynb
              - cli/options.ipynb
              - cli/outputs.ipynb
              - cli/comparison.ipynb
