\* Source Pyomo model name=disjoint_mip *\

max 
objective:
+1 contribution_0_0
+1 contribution_0_1
+1 contribution_0_2
+1 contribution_0_3
+1 contribution_0_4
+1 contribution_0_5
+1 contribution_1_0
+1 contribution_1_1
+1 contribution_1_2
+1 contribution_1_3
+1 contribution_1_4
+1 contribution_1_5

s.t.

c_u_crossing_0_0_0_:
+1 row_0_0_g1
+1 column_0_0_s1
-1 cell_0_0_0
<= 1

c_u_crossing_0_0_1_:
+1 row_0_0_g1
+1 column_0_1_s2
-1 cell_0_0_1
<= 1

c_u_crossing_0_0_2_:
+1 row_0_0_g1
+1 column_0_2_s3
-1 cell_0_0_2
<= 1

c_u_crossing_0_0_3_:
+1 row_0_0_g1
+1 column_0_3_s4
-1 cell_0_0_3
<= 1

c_u_crossing_0_0_4_:
+1 row_0_0_g1
+1 column_0_4_s5
-1 cell_0_0_4
<= 1

c_u_crossing_0_0_5_:
+1 row_0_0_g1
+1 column_0_5_s6
-1 cell_0_0_5
<= 1

c_u_crossing_0_1_0_:
+1 row_0_1_g2
+1 column_0_0_s1
-1 cell_0_1_0
<= 1

c_u_crossing_0_1_1_:
+1 row_0_1_g2
+1 column_0_1_s2
-1 cell_0_1_1
<= 1

c_u_crossing_0_1_2_:
+1 row_0_1_g2
+1 column_0_2_s3
-1 cell_0_1_2
<= 1

c_u_crossing_0_1_3_:
+1 row_0_1_g2
+1 column_0_3_s4
-1 cell_0_1_3
<= 1

c_u_crossing_0_1_4_:
+1 row_0_1_g2
+1 column_0_4_s5
-1 cell_0_1_4
<= 1

c_u_crossing_0_1_5_:
+1 row_0_1_g2
+1 column_0_5_s6
-1 cell_0_1_5
<= 1

c_u_crossing_0_2_0_:
+1 row_0_2_g3
+1 column_0_0_s1
-1 cell_0_2_0
<= 1

c_u_crossing_0_2_1_:
+1 row_0_2_g3
+1 column_0_1_s2
-1 cell_0_2_1
<= 1

c_u_crossing_0_2_2_:
+1 row_0_2_g3
+1 column_0_2_s3
-1 cell_0_2_2
<= 1

c_u_crossing_0_2_3_:
+1 row_0_2_g3
+1 column_0_3_s4
-1 cell_0_2_3
<= 1

c_u_crossing_0_2_4_:
+1 row_0_2_g3
+1 column_0_4_s5
-1 cell_0_2_4
<= 1

c_u_crossing_0_2_5_:
+1 row_0_2_g3
+1 column_0_5_s6
-1 cell_0_2_5
<= 1

c_u_crossing_0_3_0_:
+1 row_0_3_g4
+1 column_0_0_s1
-1 cell_0_3_0
<= 1

c_u_crossing_0_3_1_:
+1 row_0_3_g4
+1 column_0_1_s2
-1 cell_0_3_1
<= 1

c_u_crossing_0_3_2_:
+1 row_0_3_g4
+1 column_0_2_s3
-1 cell_0_3_2
<= 1

c_u_crossing_0_3_3_:
+1 row_0_3_g4
+1 column_0_3_s4
-1 cell_0_3_3
<= 1

c_u_crossing_0_3_4_:
+1 row_0_3_g4
+1 column_0_4_s5
-1 cell_0_3_4
<= 1

c_u_crossing_0_3_5_:
+1 row_0_3_g4
+1 column_0_5_s6
-1 cell_0_3_5
<= 1

c_u_crossing_0_4_0_:
+1 row_0_4_g5
+1 column_0_0_s1
-1 cell_0_4_0
<= 1

c_u_crossing_0_4_1_:
+1 row_0_4_g5
+1 column_0_1_s2
-1 cell_0_4_1
<= 1

c_u_crossing_0_4_2_:
+1 row_0_4_g5
+1 column_0_2_s3
-1 cell_0_4_2
<= 1

c_u_crossing_0_4_3_:
+1 row_0_4_g5
+1 column_0_3_s4
-1 cell_0_4_3
<= 1

c_u_crossing_0_4_4_:
+1 row_0_4_g5
+1 column_0_4_s5
-1 cell_0_4_4
<= 1

c_u_crossing_0_4_5_:
+1 row_0_4_g5
+1 column_0_5_s6
-1 cell_0_4_5
<= 1

c_u_crossing_0_5_0_:
+1 row_0_5_g6
+1 column_0_0_s1
-1 cell_0_5_0
<= 1

c_u_crossing_0_5_1_:
+1 row_0_5_g6
+1 column_0_1_s2
-1 cell_0_5_1
<= 1

c_u_crossing_0_5_2_:
+1 row_0_5_g6
+1 column_0_2_s3
-1 cell_0_5_2
<= 1

c_u_crossing_0_5_3_:
+1 row_0_5_g6
+1 column_0_3_s4
-1 cell_0_5_3
<= 1

c_u_crossing_0_5_4_:
+1 row_0_5_g6
+1 column_0_4_s5
-1 cell_0_5_4
<= 1

c_u_crossing_0_5_5_:
+1 row_0_5_g6
+1 column_0_5_s6
-1 cell_0_5_5
<= 1

c_u_crossing_1_0_0_:
+1 row_1_0_g1
+1 column_1_0_s1
-1 cell_1_0_0
<= 1

c_u_crossing_1_0_1_:
+1 row_1_0_g1
+1 column_1_1_s2
-1 cell_1_0_1
<= 1

c_u_crossing_1_0_2_:
+1 row_1_0_g1
+1 column_1_2_s3
-1 cell_1_0_2
<= 1

c_u_crossing_1_0_3_:
+1 row_1_0_g1
+1 column_1_3_s4
-1 cell_1_0_3
<= 1

c_u_crossing_1_0_4_:
+1 row_1_0_g1
+1 column_1_4_s5
-1 cell_1_0_4
<= 1

c_u_crossing_1_0_5_:
+1 row_1_0_g1
+1 column_1_5_s6
-1 cell_1_0_5
<= 1

c_u_crossing_1_1_0_:
+1 row_1_1_g2
+1 column_1_0_s1
-1 cell_1_1_0
<= 1

c_u_crossing_1_1_1_:
+1 row_1_1_g2
+1 column_1_1_s2
-1 cell_1_1_1
<= 1

c_u_crossing_1_1_2_:
+1 row_1_1_g2
+1 column_1_2_s3
-1 cell_1_1_2
<= 1

c_u_crossing_1_1_3_:
+1 row_1_1_g2
+1 column_1_3_s4
-1 cell_1_1_3
<= 1

c_u_crossing_1_1_4_:
+1 row_1_1_g2
+1 column_1_4_s5
-1 cell_1_1_4
<= 1

c_u_crossing_1_1_5_:
+1 row_1_1_g2
+1 column_1_5_s6
-1 cell_1_1_5
<= 1

c_u_crossing_1_2_0_:
+1 row_1_2_g3
+1 column_1_0_s1
-1 cell_1_2_0
<= 1

c_u_crossing_1_2_1_:
+1 row_1_2_g3
+1 column_1_1_s2
-1 cell_1_2_1
<= 1

c_u_crossing_1_2_2_:
+1 row_1_2_g3
+1 column_1_2_s3
-1 cell_1_2_2
<= 1

c_u_crossing_1_2_3_:
+1 row_1_2_g3
+1 column_1_3_s4
-1 cell_1_2_3
<= 1

c_u_crossing_1_2_4_:
+1 row_1_2_g3
+1 column_1_4_s5
-1 cell_1_2_4
<= 1

c_u_crossing_1_2_5_:
+1 row_1_2_g3
+1 column_1_5_s6
-1 cell_1_2_5
<= 1

c_u_crossing_1_3_0_:
+1 row_1_3_g4
+1 column_1_0_s1
-1 cell_1_3_0
<= 1

c_u_crossing_1_3_1_:
+1 row_1_3_g4
+1 column_1_1_s2
-1 cell_1_3_1
<= 1

c_u_crossing_1_3_2_:
+1 row_1_3_g4
+1 column_1_2_s3
-1 cell_1_3_2
<= 1

c_u_crossing_1_3_3_:
+1 row_1_3_g4
+1 column_1_3_s4
-1 cell_1_3_3
<= 1

c_u_crossing_1_3_4_:
+1 row_1_3_g4
+1 column_1_4_s5
-1 cell_1_3_4
<= 1

c_u_crossing_1_3_5_:
+1 row_1_3_g4
+1 column_1_5_s6
-1 cell_1_3_5
<= 1

c_u_crossing_1_4_0_:
+1 row_1_4_g5
+1 column_1_0_s1
-1 cell_1_4_0
<= 1

c_u_crossing_1_4_1_:
+1 row_1_4_g5
+1 column_1_1_s2
-1 cell_1_4_1
<= 1

c_u_crossing_1_4_2_:
+1 row_1_4_g5
+1 column_1_2_s3
-1 cell_1_4_2
<= 1

c_u_crossing_1_4_3_:
+1 row_1_4_g5
+1 column_1_3_s4
-1 cell_1_4_3
<= 1

c_u_crossing_1_4_4_:
+1 row_1_4_g5
+1 column_1_4_s5
-1 cell_1_4_4
<= 1

c_u_crossing_1_4_5_:
+1 row_1_4_g5
+1 column_1_5_s6
-1 cell_1_4_5
<= 1

c_u_crossing_1_5_0_:
+1 row_1_5_g6
+1 column_1_0_s1
-1 cell_1_5_0
<= 1

c_u_crossing_1_5_1_:
+1 row_1_5_g6
+1 column_1_1_s2
-1 cell_1_5_1
<= 1

c_u_crossing_1_5_2_:
+1 row_1_5_g6
+1 column_1_2_s3
-1 cell_1_5_2
<= 1

c_u_crossing_1_5_3_:
+1 row_1_5_g6
+1 column_1_3_s4
-1 cell_1_5_3
<= 1

c_u_crossing_1_5_4_:
+1 row_1_5_g6
+1 column_1_4_s5
-1 cell_1_5_4
<= 1

c_u_crossing_1_5_5_:
+1 row_1_5_g6
+1 column_1_5_s6
-1 cell_1_5_5
<= 1

c_u_disjoint_0_0_:
+1 cell_0_0_0
+1 cell_1_0_0
<= 1

c_u_disjoint_0_1_:
+1 cell_0_0_1
+1 cell_1_0_1
<= 1

c_u_disjoint_0_2_:
+1 cell_0_0_2
+1 cell_1_0_2
<= 1

c_u_disjoint_0_3_:
+1 cell_0_0_3
+1 cell_1_0_3
<= 1

c_u_disjoint_0_4_:
+1 cell_0_0_4
+1 cell_1_0_4
<= 1

c_u_disjoint_0_5_:
+1 cell_0_0_5
+1 cell_1_0_5
<= 1

c_u_disjoint_1_0_:
+1 cell_0_1_0
+1 cell_1_1_0
<= 1

c_u_disjoint_1_1_:
+1 cell_0_1_1
+1 cell_1_1_1
<= 1

c_u_disjoint_1_2_:
+1 cell_0_1_2
+1 cell_1_1_2
<= 1

c_u_disjoint_1_3_:
+1 cell_0_1_3
+1 cell_1_1_3
<= 1

c_u_disjoint_1_4_:
+1 cell_0_1_4
+1 cell_1_1_4
<= 1

c_u_disjoint_1_5_:
+1 cell_0_1_5
+1 cell_1_1_5
<= 1

c_u_disjoint_2_0_:
+1 cell_0_2_0
+1 cell_1_2_0
<= 1

c_u_disjoint_2_1_:
+1 cell_0_2_1
+1 cell_1_2_1
<= 1

c_u_disjoint_2_2_:
+1 cell_0_2_2
+1 cell_1_2_2
<= 1

c_u_disjoint_2_3_:
+1 cell_0_2_3
+1 cell_1_2_3
<= 1

c_u_disjoint_2_4_:
+1 cell_0_2_4
+1 cell_1_2_4
<= 1

c_u_disjoint_2_5_:
+1 cell_0_2_5
+1 cell_1_2_5
<= 1

c_u_disjoint_3_0_:
+1 cell_0_3_0
+1 cell_1_3_0
<= 1

c_u_disjoint_3_1_:
+1 cell_0_3_1
+1 cell_1_3_1
<= 1

c_u_disjoint_3_2_:
+1 cell_0_3_2
+1 cell_1_3_2
<= 1

c_u_disjoint_3_3_:
+1 cell_0_3_3
+1 cell_1_3_3
<= 1

c_u_disjoint_3_4_:
+1 cell_0_3_4
+1 cell_1_3_4
<= 1

c_u_disjoint_3_5_:
+1 cell_0_3_5
+1 cell_1_3_5
<= 1

c_u_disjoint_4_0_:
+1 cell_0_4_0
+1 cell_1_4_0
<= 1

c_u_disjoint_4_1_:
+1 cell_0_4_1
+1 cell_1_4_1
<= 1

c_u_disjoint_4_2_:
+1 cell_0_4_2
+1 cell_1_4_2
<= 1

c_u_disjoint_4_3_:
+1 cell_0_4_3
+1 cell_1_4_3
<= 1

c_u_disjoint_4_4_:
+1 cell_0_4_4
+1 cell_1_4_4
<= 1

c_u_disjoint_4_5_:
+1 cell_0_4_5
+1 cell_1_4_5
<= 1

c_u_disjoint_5_0_:
+1 cell_0_5_0
+1 cell_1_5_0
<= 1

c_u_disjoint_5_1_:
+1 cell_0_5_1
+1 cell_1_5_1
<= 1

c_u_disjoint_5_2_:
+1 cell_0_5_2
+1 cell_1_5_2
<= 1

c_u_disjoint_5_3_:
+1 cell_0_5_3
+1 cell_1_5_3
<= 1

c_u_disjoint_5_4_:
+1 cell_0_5_4
+1 cell_1_5_4
<= 1

c_u_disjoint_5_5_:
+1 cell_0_5_5
+1 cell_1_5_5
<= 1

c_u_if_in_0_0_:
+1 contribution_0_0
+9.5 row_0_0_g1
+4.2 column_0_0_s1
+2.1 column_0_1_s2
+3.2 column_0_2_s3
-3.9 column_0_3_s4
-2.1 column_0_4_s5
-5.0 column_0_5_s6
<= 9.5

c_u_if_in_0_1_:
+1 contribution_0_1
+10.1 row_0_1_g2
+5.1 column_0_0_s1
-2.3 column_0_1_s2
+4.1 column_0_2_s3
-3.1 column_0_3_s4
-4.0 column_0_4_s5
+0.9 column_0_5_s6
<= 10.1

c_u_if_in_0_2_:
+1 contribution_0_2
+9.4 row_0_2_g3
+3.2 column_0_0_s1
-1.9 column_0_1_s2
-4.0 column_0_2_s3
-3.4 column_0_3_s4
+2.1 column_0_4_s5
+4.1 column_0_5_s6
<= 9.4

c_u_if_in_0_3_:
+1 contribution_0_3
+9.3 row_0_3_g4
+5.2 column_0_0_s1
-0.9 column_0_1_s2
-0.3 column_0_2_s3
+4.1 column_0_3_s4
-3.0 column_0_4_s5
-2.0 column_0_5_s6
<= 9.3

c_u_if_in_0_4_:
+1 contribution_0_4
+1.3 row_0_4_g5
+0.1 column_0_0_s1
-0.1 column_0_1_s2
+1.2 column_0_2_s3
-5.2 column_0_3_s4
-0.9 column_0_4_s5
-1.9 column_0_5_s6
<= 1.3

c_u_if_in_0_5_:
+1 contribution_0_5
+11.1 row_0_5_g6
+4.2 column_0_0_s1
+5.0 column_0_1_s2
-0.9 column_0_2_s3
-2.7 column_0_3_s4
-0.2 column_0_4_s5
+1.9 column_0_5_s6
<= 11.1

c_u_if_in_1_0_:
+1 contribution_1_0
+9.5 row_1_0_g1
+4.2 column_1_0_s1
+2.1 column_1_1_s2
+3.2 column_1_2_s3
-3.9 column_1_3_s4
-2.1 column_1_4_s5
-5.0 column_1_5_s6
<= 9.5

c_u_if_in_1_1_:
+1 contribution_1_1
+10.1 row_1_1_g2
+5.1 column_1_0_s1
-2.3 column_1_1_s2
+4.1 column_1_2_s3
-3.1 column_1_3_s4
-4.0 column_1_4_s5
+0.9 column_1_5_s6
<= 10.1

c_u_if_in_1_2_:
+1 contribution_1_2
+9.4 row_1_2_g3
+3.2 column_1_0_s1
-1.9 column_1_1_s2
-4.0 column_1_2_s3
-3.4 column_1_3_s4
+2.1 column_1_4_s5
+4.1 column_1_5_s6
<= 9.4

c_u_if_in_1_3_:
+1 contribution_1_3
+9.3 row_1_3_g4
+5.2 column_1_0_s1
-0.9 column_1_1_s2
-0.3 column_1_2_s3
+4.1 column_1_3_s4
-3.0 column_1_4_s5
-2.0 column_1_5_s6
<= 9.3

c_u_if_in_1_4_:
+1 contribution_1_4
+1.3 row_1_4_g5
+0.1 column_1_0_s1
-0.1 column_1_1_s2
+1.2 column_1_2_s3
-5.2 column_1_3_s4
-0.9 column_1_4_s5
-1.9 column_1_5_s6
<= 1.3

c_u_if_in_1_5_:
+1 contribution_1_5
+11.1 row_1_5_g6
+4.2 column_1_0_s1
+5.0 column_1_1_s2
-0.9 column_1_2_s3
-2.7 column_1_3_s4
-0.2 column_1_4_s5
+1.9 column_1_5_s6
<= 11.1

c_u_if_out_0_0_:
+1 contribution_0_0
-11.0 row_0_0_g1
<= 0

c_u_if_out_0_1_:
+1 contribution_0_1
-9.4 row_0_1_g2
<= 0

c_u_if_out_0_2_:
+1 contribution_0_2
-9.3 row_0_2_g3
<= 0

c_u_if_out_0_3_:
+1 contribution_0_3
-6.2 row_0_3_g4
<= 0

c_u_if_out_0_4_:
+1 contribution_0_4
-8.1 row_0_4_g5
<= 0

c_u_if_out_0_5_:
+1 contribution_0_5
-3.8000000000000003 row_0_5_g6
<= 0

c_u_if_out_1_0_:
+1 contribution_1_0
-11.0 row_1_0_g1
<= 0

c_u_if_out_1_1_:
+1 contribution_1_1
-9.4 row_1_1_g2
<= 0

c_u_if_out_1_2_:
+1 contribution_1_2
-9.3 row_1_2_g3
<= 0

c_u_if_out_1_3_:
+1 contribution_1_3
-6.2 row_1_3_g4
<= 0

c_u_if_out_1_4_:
+1 contribution_1_4
-8.1 row_1_4_g5
<= 0

c_u_if_out_1_5_:
+1 contribution_1_5
-3.8000000000000003 row_1_5_g6
<= 0

c_u_needs_both_0_0_0_:
-1 row_0_0_g1
-1 column_0_0_s1
+2 cell_0_0_0
<= 0

c_u_needs_both_0_0_1_:
-1 row_0_0_g1
-1 column_0_1_s2
+2 cell_0_0_1
<= 0

c_u_needs_both_0_0_2_:
-1 row_0_0_g1
-1 column_0_2_s3
+2 cell_0_0_2
<= 0

c_u_needs_both_0_0_3_:
-1 row_0_0_g1
-1 column_0_3_s4
+2 cell_0_0_3
<= 0

c_u_needs_both_0_0_4_:
-1 row_0_0_g1
-1 column_0_4_s5
+2 cell_0_0_4
<= 0

c_u_needs_both_0_0_5_:
-1 row_0_0_g1
-1 column_0_5_s6
+2 cell_0_0_5
<= 0

c_u_needs_both_0_1_0_:
-1 row_0_1_g2
-1 column_0_0_s1
+2 cell_0_1_0
<= 0

c_u_needs_both_0_1_1_:
-1 row_0_1_g2
-1 column_0_1_s2
+2 cell_0_1_1
<= 0

c_u_needs_both_0_1_2_:
-1 row_0_1_g2
-1 column_0_2_s3
+2 cell_0_1_2
<= 0

c_u_needs_both_0_1_3_:
-1 row_0_1_g2
-1 column_0_3_s4
+2 cell_0_1_3
<= 0

c_u_needs_both_0_1_4_:
-1 row_0_1_g2
-1 column_0_4_s5
+2 cell_0_1_4
<= 0

c_u_needs_both_0_1_5_:
-1 row_0_1_g2
-1 column_0_5_s6
+2 cell_0_1_5
<= 0

c_u_needs_both_0_2_0_:
-1 row_0_2_g3
-1 column_0_0_s1
+2 cell_0_2_0
<= 0

c_u_needs_both_0_2_1_:
-1 row_0_2_g3
-1 column_0_1_s2
+2 cell_0_2_1
<= 0

c_u_needs_both_0_2_2_:
-1 row_0_2_g3
-1 column_0_2_s3
+2 cell_0_2_2
<= 0

c_u_needs_both_0_2_3_:
-1 row_0_2_g3
-1 column_0_3_s4
+2 cell_0_2_3
<= 0

c_u_needs_both_0_2_4_:
-1 row_0_2_g3
-1 column_0_4_s5
+2 cell_0_2_4
<= 0

c_u_needs_both_0_2_5_:
-1 row_0_2_g3
-1 column_0_5_s6
+2 cell_0_2_5
<= 0

c_u_needs_both_0_3_0_:
-1 row_0_3_g4
-1 column_0_0_s1
+2 cell_0_3_0
<= 0

c_u_needs_both_0_3_1_:
-1 row_0_3_g4
-1 column_0_1_s2
+2 cell_0_3_1
<= 0

c_u_needs_both_0_3_2_:
-1 row_0_3_g4
-1 column_0_2_s3
+2 cell_0_3_2
<= 0

c_u_needs_both_0_3_3_:
-1 row_0_3_g4
-1 column_0_3_s4
+2 cell_0_3_3
<= 0

c_u_needs_both_0_3_4_:
-1 row_0_3_g4
-1 column_0_4_s5
+2 cell_0_3_4
<= 0

c_u_needs_both_0_3_5_:
-1 row_0_3_g4
-1 column_0_5_s6
+2 cell_0_3_5
<= 0

c_u_needs_both_0_4_0_:
-1 row_0_4_g5
-1 column_0_0_s1
+2 cell_0_4_0
<= 0

c_u_needs_both_0_4_1_:
-1 row_0_4_g5
-1 column_0_1_s2
+2 cell_0_4_1
<= 0

c_u_needs_both_0_4_2_:
-1 row_0_4_g5
-1 column_0_2_s3
+2 cell_0_4_2
<= 0

c_u_needs_both_0_4_3_:
-1 row_0_4_g5
-1 column_0_3_s4
+2 cell_0_4_3
<= 0

c_u_needs_both_0_4_4_:
-1 row_0_4_g5
-1 column_0_4_s5
+2 cell_0_4_4
<= 0

c_u_needs_both_0_4_5_:
-1 row_0_4_g5
-1 column_0_5_s6
+2 cell_0_4_5
<= 0

c_u_needs_both_0_5_0_:
-1 row_0_5_g6
-1 column_0_0_s1
+2 cell_0_5_0
<= 0

c_u_needs_both_0_5_1_:
-1 row_0_5_g6
-1 column_0_1_s2
+2 cell_0_5_1
<= 0

c_u_needs_both_0_5_2_:
-1 row_0_5_g6
-1 column_0_2_s3
+2 cell_0_5_2
<= 0

c_u_needs_both_0_5_3_:
-1 row_0_5_g6
-1 column_0_3_s4
+2 cell_0_5_3
<= 0

c_u_needs_both_0_5_4_:
-1 row_0_5_g6
-1 column_0_4_s5
+2 cell_0_5_4
<= 0

c_u_needs_both_0_5_5_:
-1 row_0_5_g6
-1 column_0_5_s6
+2 cell_0_5_5
<= 0

c_u_needs_both_1_0_0_:
-1 row_1_0_g1
-1 column_1_0_s1
+2 cell_1_0_0
<= 0

c_u_needs_both_1_0_1_:
-1 row_1_0_g1
-1 column_1_1_s2
+2 cell_1_0_1
<= 0

c_u_needs_both_1_0_2_:
-1 row_1_0_g1
-1 column_1_2_s3
+2 cell_1_0_2
<= 0

c_u_needs_both_1_0_3_:
-1 row_1_0_g1
-1 column_1_3_s4
+2 cell_1_0_3
<= 0

c_u_needs_both_1_0_4_:
-1 row_1_0_g1
-1 column_1_4_s5
+2 cell_1_0_4
<= 0

c_u_needs_both_1_0_5_:
-1 row_1_0_g1
-1 column_1_5_s6
+2 cell_1_0_5
<= 0

c_u_needs_both_1_1_0_:
-1 row_1_1_g2
-1 column_1_0_s1
+2 cell_1_1_0
<= 0

c_u_needs_both_1_1_1_:
-1 row_1_1_g2
-1 column_1_1_s2
+2 cell_1_1_1
<= 0

c_u_needs_both_1_1_2_:
-1 row_1_1_g2
-1 column_1_2_s3
+2 cell_1_1_2
<= 0

c_u_needs_both_1_1_3_:
-1 row_1_1_g2
-1 column_1_3_s4
+2 cell_1_1_3
<= 0

c_u_needs_both_1_1_4_:
-1 row_1_1_g2
-1 column_1_4_s5
+2 cell_1_1_4
<= 0

c_u_needs_both_1_1_5_:
-1 row_1_1_g2
-1 column_1_5_s6
+2 cell_1_1_5
<= 0

c_u_needs_both_1_2_0_:
-1 row_1_2_g3
-1 column_1_0_s1
+2 cell_1_2_0
<= 0

c_u_needs_both_1_2_1_:
-1 row_1_2_g3
-1 column_1_1_s2
+2 cell_1_2_1
<= 0

c_u_needs_both_1_2_2_:
-1 row_1_2_g3
-1 column_1_2_s3
+2 cell_1_2_2
<= 0

c_u_needs_both_1_2_3_:
-1 row_1_2_g3
-1 column_1_3_s4
+2 cell_1_2_3
<= 0

c_u_needs_both_1_2_4_:
-1 row_1_2_g3
-1 column_1_4_s5
+2 cell_1_2_4
<= 0

c_u_needs_both_1_2_5_:
-1 row_1_2_g3
-1 column_1_5_s6
+2 cell_1_2_5
<= 0

c_u_needs_both_1_3_0_:
-1 row_1_3_g4
-1 column_1_0_s1
+2 cell_1_3_0
<= 0

c_u_needs_both_1_3_1_:
-1 row_1_3_g4
-1 column_1_1_s2
+2 cell_1_3_1
<= 0

c_u_needs_both_1_3_2_:
-1 row_1_3_g4
-1 column_1_2_s3
+2 cell_1_3_2
<= 0

c_u_needs_both_1_3_3_:
-1 row_1_3_g4
-1 column_1_3_s4
+2 cell_1_3_3
<= 0

c_u_needs_both_1_3_4_:
-1 row_1_3_g4
-1 column_1_4_s5
+2 cell_1_3_4
<= 0

c_u_needs_both_1_3_5_:
-1 row_1_3_g4
-1 column_1_5_s6
+2 cell_1_3_5
<= 0

c_u_needs_both_1_4_0_:
-1 row_1_4_g5
-1 column_1_0_s1
+2 cell_1_4_0
<= 0

c_u_needs_both_1_4_1_:
-1 row_1_4_g5
-1 column_1_1_s2
+2 cell_1_4_1
<= 0

c_u_needs_both_1_4_2_:
-1 row_1_4_g5
-1 column_1_2_s3
+2 cell_1_4_2
<= 0

c_u_needs_both_1_4_3_:
-1 row_1_4_g5
-1 column_1_3_s4
+2 cell_1_4_3
<= 0

c_u_needs_both_1_4_4_:
-1 row_1_4_g5
-1 column_1_4_s5
+2 cell_1_4_4
<= 0

c_u_needs_both_1_4_5_:
-1 row_1_4_g5
-1 column_1_5_s6
+2 cell_1_4_5
<= 0

c_u_needs_both_1_5_0_:
-1 row_1_5_g6
-1 column_1_0_s1
+2 cell_1_5_0
<= 0

c_u_needs_both_1_5_1_:
-1 row_1_5_g6
-1 column_1_1_s2
+2 cell_1_5_1
<= 0

c_u_needs_both_1_5_2_:
-1 row_1_5_g6
-1 column_1_2_s3
+2 cell_1_5_2
<= 0

c_u_needs_both_1_5_3_:
-1 row_1_5_g6
-1 column_1_3_s4
+2 cell_1_5_3
<= 0

c_u_needs_both_1_5_4_:
-1 row_1_5_g6
-1 column_1_4_s5
+2 cell_1_5_4
<= 0

c_u_needs_both_1_5_5_:
-1 row_1_5_g6
-1 column_1_5_s6
+2 cell_1_5_5
<= 0

bounds
   -9.5 <= contribution_0_0 <= 11.0
   -10.1 <= contribution_0_1 <= 9.4
   -9.4 <= contribution_0_2 <= 9.3
   -9.3 <= contribution_0_3 <= 6.2
   -1.3 <= contribution_0_4 <= 8.1
   -11.1 <= contribution_0_5 <= 3.8000000000000003
   -9.5 <= contribution_1_0 <= 11.0
   -10.1 <= contribution_1_1 <= 9.4
   -9.4 <= contribution_1_2 <= 9.3
   -9.3 <= contribution_1_3 <= 6.2
   -1.3 <= contribution_1_4 <= 8.1
   -11.1 <= contribution_1_5 <= 3.8000000000000003
   0 <= row_0_0_g1 <= 1
   0 <= row_0_1_g2 <= 1
   0 <= row_0_2_g3 <= 1
   0 <= row_0_3_g4 <= 1
   0 <= row_0_4_g5 <= 1
   0 <= row_0_5_g6 <= 1
   0 <= row_1_0_g1 <= 1
   0 <= row_1_1_g2 <= 1
   0 <= row_1_2_g3 <= 1
   0 <= row_1_3_g4 <= 1
   0 <= row_1_4_g5 <= 1
   0 <= row_1_5_g6 <= 1
   0 <= column_0_0_s1 <= 1
   0 <= column_0_1_s2 <= 1
   0 <= column_0_2_s3 <= 1
   0 <= column_0_3_s4 <= 1
   0 <= column_0_4_s5 <= 1
   0 <= column_0_5_s6 <= 1
   0 <= column_1_0_s1 <= 1
   0 <= column_1_1_s2 <= 1
   0 <= column_1_2_s3 <= 1
   0 <= column_1_3_s4 <= 1
   0 <= column_1_4_s5 <= 1
   0 <= column_1_5_s6 <= 1
   0 <= cell_0_0_0 <= 1
   0 <= cell_0_0_1 <= 1
   0 <= cell_0_0_2 <= 1
   0 <= cell_0_0_3 <= 1
   0 <= cell_0_0_4 <= 1
   0 <= cell_0_0_5 <= 1
   0 <= cell_0_1_0 <= 1
   0 <= cell_0_1_1 <= 1
   0 <= cell_0_1_2 <= 1
   0 <= cell_0_1_3 <= 1
   0 <= cell_0_1_4 <= 1
   0 <= cell_0_1_5 <= 1
   0 <= cell_0_2_0 <= 1
   0 <= cell_0_2_1 <= 1
   0 <= cell_0_2_2 <= 1
   0 <= cell_0_2_3 <= 1
   0 <= cell_0_2_4 <= 1
   0 <= cell_0_2_5 <= 1
   0 <= cell_0_3_0 <= 1
   0 <= cell_0_3_1 <= 1
   0 <= cell_0_3_2 <= 1
   0 <= cell_0_3_3 <= 1
   0 <= cell_0_3_4 <= 1
   0 <= cell_0_3_5 <= 1
   0 <= cell_0_4_0 <= 1
   0 <= cell_0_4_1 <= 1
   0 <= cell_0_4_2 <= 1
   0 <= cell_0_4_3 <= 1
   0 <= cell_0_4_4 <= 1
   0 <= cell_0_4_5 <= 1
   0 <= cell_0_5_0 <= 1
   0 <= cell_0_5_1 <= 1
   0 <= cell_0_5_2 <= 1
   0 <= cell_0_5_3 <= 1
   0 <= cell_0_5_4 <= 1
   0 <= cell_0_5_5 <= 1
   0 <= cell_1_0_0 <= 1
   0 <= cell_1_0_1 <= 1
   0 <= cell_1_0_2 <= 1
   0 <= cell_1_0_3 <= 1
   0 <= cell_1_0_4 <= 1
   0 <= cell_1_0_5 <= 1
   0 <= cell_1_1_0 <= 1
   0 <= cell_1_1_1 <= 1
   0 <= cell_1_1_2 <= 1
   0 <= cell_1_1_3 <= 1
   0 <= cell_1_1_4 <= 1
   0 <= cell_1_1_5 <= 1
   0 <= cell_1_2_0 <= 1
   0 <= cell_1_2_1 <= 1
   0 <= cell_1_2_2 <= 1
   0 <= cell_1_2_3 <= 1
   0 <= cell_1_2_4 <= 1
   0 <= cell_1_2_5 <= 1
   0 <= cell_1_3_0 <= 1
   0 <= cell_1_3_1 <= 1
   0 <= cell_1_3_2 <= 1
   0 <= cell_1_3_3 <= 1
   0 <= cell_1_3_4 <= 1
   0 <= cell_1_3_5 <= 1
   0 <= cell_1_4_0 <= 1
   0 <= cell_1_4_1 <= 1
   0 <= cell_1_4_2 <= 1
   0 <= cell_1_4_3 <= 1
   0 <= cell_1_4_4 <= 1
   0 <= cell_1_4_5 <= 1
   0 <= cell_1_5_0 <= 1
   0 <= cell_1_5_1 <= 1
   0 <= cell_1_5_2 <= 1
   0 <= cell_1_5_3 <= 1
   0 <= cell_1_5_4 <= 1
   0 <= cell_1_5_5 <= 1
binary
  row_0_0_g1
  row_0_1_g2
  row_0_2_g3
  row_0_3_g4
  row_0_4_g5
  row_0_5_g6
  row_1_0_g1
  row_1_1_g2
  row_1_2_g3
  row_1_3_g4
  row_1_4_g5
  row_1_5_g6
  column_0_0_s1
  column_0_1_s2
  column_0_2_s3
  column_0_3_s4
  column_0_4_s5
  column_0_5_s6
  column_1_0_s1
  column_1_1_s2
  column_1_2_s3
  column_1_3_s4
  column_1_4_s5
  column_1_5_s6
  cell_0_0_0
  cell_0_0_1
  cell_0_0_2
  cell_0_0_3
  cell_0_0_4
  cell_0_0_5
  cell_0_1_0
  cell_0_1_1
  cell_0_1_2
  cell_0_1_3
  cell_0_1_4
  cell_0_1_5
  cell_0_2_0
  cell_0_2_1
  cell_0_2_2
  cell_0_2_3
  cell_0_2_4
  cell_0_2_5
  cell_0_3_0
  cell_0_3_1
  cell_0_3_2
  cell_0_3_3
  cell_0_3_4
  cell_0_3_5
  cell_0_4_0
  cell_0_4_1
  cell_0_4_2
  cell_0_4_3
  cell_0_4_4
  cell_0_4_5
  cell_0_5_0
  cell_0_5_1
  cell_0_5_2
  cell_0_5_3
  cell_0_5_4
  cell_0_5_5
  cell_1_0_0
  cell_1_0_1
  cell_1_0_2
  cell_1_0_3
  cell_1_0_4
  cell_1_0_5
  cell_1_1_0
  cell_1_1_1
  cell_1_1_2
  cell_1_1_3
  cell_1_1_4
  cell_1_1_5
  cell_1_2_0
  cell_1_2_1
  cell_1_2_2
  cell_1_2_3
  cell_1_2_4
  cell_1_2_5
  cell_1_3_0
  cell_1_3_1
  cell_1_3_2
  cell_1_3_3
  cell_1_3_4
  cell_1_3_5
  cell_1_4_0
  cell_1_4_1
  cell_1_4_2
  cell_1_4_3
  cell_1_4_4
  cell_1_4_5
  cell_1_5_0
  cell_1_5_1
  cell_1_5_2
  cell_1_5_3
  cell_1_5_4
  cell_1_5_5
end
