OPENQASM 3.0;
include "stdgates.inc";
qubit[3] q;
bit[2] c;
x q[0];
cx q[0], q[2];
c[0] = measure q[2];
if (c[0]) { cx q[0], q[1]; }
c[1] = measure q[1];
