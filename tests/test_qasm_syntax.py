"""The quick parser of plain OpenQASM 3 statements agrees with the reference parser, and leaves it little to do."""

import random
import re

import pytest
from openqasm3 import ast

from cnot_nb import InputError
from cnot_nb.formats._files import Text
from cnot_nb.formats.qasm3 import _syntax as _qasm_syntax
from cnot_nb.formats.qasm3._reader import parse_qasm3
from cnot_nb.formats.qasm3._scopes import walk
from cnot_nb.formats.qasm3._syntax import outline, reference_tree, syntax_tree

HEAD = 'OPENQASM 3.0;\ninclude "stdgates.inc";\nbit[3] c;\ninput float[64] _θ_0_;\ninput angle t;\n'
GAPS = ["\n", "\n", " ", "", "\n\n\t", " // x q; }\n", " /* {\n; */ "]
NOT_PLAIN = [
    "for int i in {{0, 1}} {0} {1}",
    "for int i in [0:1] {{ {0} {1} }}",
    "if (c[0]) if (c[1]) {0} else {1}",
    "if (c[0]) {{ {0} }} else if (c[1]) {{ {1} }} else {0}",
    "while (c[2]) {0} {1}",
    "switch (c) {{ case 0 {{ {0} }} default {{ {1} }} }}",
    "@note a; b\n{0} {1}",
    "\n#pragma braket result a; {{ b\n{0}",
    "box {{ }} {0}",
]
PLAIN = ["if (c == 2) {0}", "if (!c[0] && c[1] || c[2]) {{\n{0}\n{1} }}\nelse {{ {1} }}"]


def angle(rng, depth=2):
    if not depth or rng.random() < 0.3:
        return rng.choice(["pi", "3", "2.", ".5", "1.5e-3", "1E1", "π", "t", "_θ_0_"])
    form = rng.choice(["{}+{}", "{} - {}", "{}*{}", "{}/7*{}", "-{}", "({})", "cos({})", "-2**-1**2*{}"])
    return form.format(angle(rng, depth - 1), angle(rng, depth - 1))


def operation(rng, qubits, unitary=False):
    a, b, c = rng.sample(qubits, 3)
    choices = [f"h {a};", f"cx {a},\n {b} ;", f"rz({angle(rng)}) {a};", f"U(0, {angle(rng)},1){a};"]
    choices += [f"ctrl @ inv @ s {a}, {b};", f"negctrl(2) @ pow(1/2) @ z {a},{b},{c};", "gphase(pi/8);"]
    others = [f"c[1] = measure {a};", f"measure {a} -> c[0];", f"reset {b};", f"barrier {a}, {b};"]
    return rng.choice(choices if unitary else [*choices, *others, f"delay[20ns] {a};", f"own(1, 2) {a}, {b}, {c};"])


def program(seed, forms, length=12):
    rng = random.Random(seed)
    qubits = ["$0", "$1", "$12"] if seed % 2 else ["q[0]", "q[3 - 2]", "q[-1]"]
    body = "".join(operation(rng, ["a", "b", "d"], unitary=True) + rng.choice(GAPS) for _ in range(length // 3))
    parts = ["" if seed % 2 else "qubit[3] q;", f"gate own(t, _θ_0_) a, b, d {{{body}}}"]
    for _ in range(length):
        form = rng.choice(forms) if rng.random() < 0.3 else "{0}"
        parts.append(form.format(operation(rng, qubits), operation(rng, qubits)))
    return HEAD + "".join(part + rng.choice(GAPS) for part in parts)


def bare(source):
    return Text("c.qasm", re.sub(r"//.*|/\*[^*]*\*/", lambda comment: "\n" * comment[0].count("\n"), source))


def parsed(parser, code):
    "The tree and the line of each statement, or the line of the error."
    try:
        tree = parser(code)
    except InputError as error:
        return re.match(r"c.qasm(, line \d+)?", str(error))[0]
    return tree, [node.span.start_line for node in walk(tree) if isinstance(node, ast.Statement) and node.span]


def steps(circuit, places=None):
    "What a circuit does, with its parameters by name and the bits of its blocks numbered as outside them."
    bits, found = circuit.qubits + circuit.clbits, [str(circuit.global_phase)]
    place = dict(zip(bits, places or range(len(bits)), strict=True))
    for step in circuit.data:
        on = [place[bit] for bit in step.qubits + step.clbits]
        if step.is_control_flow():
            found.append((step.name, [steps(block, on) for block in step.operation.blocks]))
        else:
            found.append((step.name, on, list(map(str, step.params))))
    return found


@pytest.mark.parametrize("seed", range(6))
def test_the_tree_and_the_circuit_are_the_reference_parsers(seed, monkeypatch):
    source = program(seed, PLAIN + NOT_PLAIN)
    tree, lines = parsed(reference_tree, bare(source))
    assert parsed(syntax_tree, bare(source)) == (tree, lines)
    circuit = parse_qasm3(Text("c.qasm", source))
    monkeypatch.setattr(_qasm_syntax, "syntax_tree", lambda _: tree)
    assert steps(circuit) == steps(parse_qasm3(Text("c.qasm", source)))


@pytest.mark.parametrize("form", NOT_PLAIN)
def test_a_run_of_plain_statements_stays_in_its_block(form):
    code = bare("z q;" + form.format("x q;", "y q;") + "h q;")
    assert parsed(syntax_tree, code) == parsed(reference_tree, code)


@pytest.mark.parametrize("seed", range(2))
def test_only_declarations_are_left_to_the_reference_parser(seed):
    text, _ = outline(bare(program(seed, PLAIN, length=600)).body)
    assert text.count(";") <= 6


def damaged(rng):
    source = rng.choice([*PLAIN, "{0}", "{0} {1}", "gate g(t) a {{ {0} }}"])
    tokens = re.findall(r"\w+|\s+|.", source.format(*(operation(rng, ["q[0]", "$1", "r"]) for _ in range(2))))
    at = rng.randrange(len(tokens))
    tokens[at : at + rng.randrange(2)] = [rng.choice([*tokens, *"(),;@-+{}[]$ ", "", "im", "true", "reset", "1_0"])]
    return bare("qubit r;\nx r;\n" + "".join(tokens) + "\nx r;")


def test_damaged_statements_get_the_reference_parsers_verdict():
    rng, refused = random.Random(0), 0
    for code in (damaged(rng) for _ in range(80)):
        expected = parsed(reference_tree, code)
        assert parsed(syntax_tree, code) == expected, code.body
        refused += isinstance(expected, str)
    assert 0 < refused < 80


@pytest.mark.parametrize("fault", ["cx q[0] q[1];", "foo q[0];", "x q[2];", "rz(1/0) q[0];", "cx q[0], q[0];"])
@pytest.mark.parametrize("place", ["{}", "if (c[0]) {{ {} }}", "for int i in [0:1] {{ h q; {} }}"])
def test_an_error_among_plain_statements_names_its_line(fault, place):
    plain = "h q[0]; cx q[0],\nq[1]; // two lines\n" * 20
    with pytest.raises(InputError, match="line 47: "):
        parse_qasm3(Text("c.qasm", f"{HEAD}qubit[2] q;\n{plain}{place.format(fault)}\n{plain}"))
