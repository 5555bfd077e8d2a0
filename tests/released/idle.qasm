OPENQASM 2.0;
include "qelib1.inc";
qreg q[4];
creg c[2];
x q[3];
cx q[3],q[1];
x q[3];
measure q[1] -> c[0];
measure q[3] -> c[1];
