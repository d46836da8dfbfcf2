Optimal - objective value 2
0 y_0_0 1 0
1 z_3 B 0.5
2 const_00ab12 1 2
j 1 b 1 0
