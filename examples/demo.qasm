// The linear step of the AES S-box, in place on one byte:
// output i is the XOR of inputs i, i+4, i+5, i+6 and i+7 (mod 8).
// It is written as if every pair of qubits were coupled.
OPENQASM 2.0;
include "qelib1.inc";
qreg q[8];
cx q[2],q[0];
cx q[4],q[1];
cx q[5],q[0];
cx q[6],q[0];
cx q[7],q[0];
cx q[5],q[2];
cx q[6],q[3];
cx q[6],q[5];
cx q[7],q[4];
cx q[7],q[6];
cx q[6],q[7];
cx q[7],q[6];
cx q[5],q[7];
cx q[7],q[5];
cx q[4],q[7];
cx q[4],q[6];
cx q[3],q[7];
cx q[2],q[3];
cx q[3],q[6];
cx q[3],q[5];
cx q[3],q[4];
cx q[1],q[5];
cx q[7],q[0];
cx q[6],q[0];
cx q[4],q[0];
cx q[3],q[0];
cx q[0],q[1];
cx q[1],q[4];
cx q[1],q[3];
cx q[1],q[2];
