\* Source Pyomo model name=cover_mip *\

max 
objective:
-4.2 covered_0_0
-2.1 covered_0_1
-3.2 covered_0_2
+3.9 covered_0_3
+2.1 covered_0_4
+5.0 covered_0_5
-5.1 covered_1_0
+2.3 covered_1_1
-4.1 covered_1_2
+3.1 covered_1_3
+4.0 covered_1_4
-0.9 covered_1_5
-3.2 covered_2_0
+1.9 covered_2_1
+4.0 covered_2_2
+3.4 covered_2_3
-2.1 covered_2_4
-4.1 covered_2_5
-5.2 covered_3_0
+0.9 covered_3_1
+0.3 covered_3_2
-4.1 covered_3_3
+3.0 covered_3_4
+2.0 covered_3_5
-0.1 covered_4_0
+0.1 covered_4_1
-1.2 covered_4_2
+5.2 covered_4_3
+0.9 covered_4_4
+1.9 covered_4_5
-4.2 covered_5_0
-5.0 covered_5_1
+0.9 covered_5_2
+2.7 covered_5_3
+0.2 covered_5_4
-1.9 covered_5_5

s.t.

c_u_needs_one_0_0_:
+1 covered_0_0
-1 cell_0_0_0
-1 cell_1_0_0
<= 0

c_u_needs_one_0_1_:
+1 covered_0_1
-1 cell_0_0_1
-1 cell_1_0_1
<= 0

c_u_needs_one_0_2_:
+1 covered_0_2
-1 cell_0_0_2
-1 cell_1_0_2
<= 0

c_u_needs_one_0_3_:
+1 covered_0_3
-1 cell_0_0_3
-1 cell_1_0_3
<= 0

c_u_needs_one_0_4_:
+1 covered_0_4
-1 cell_0_0_4
-1 cell_1_0_4
<= 0

c_u_needs_one_0_5_:
+1 covered_0_5
-1 cell_0_0_5
-1 cell_1_0_5
<= 0

c_u_needs_one_1_0_:
+1 covered_1_0
-1 cell_0_1_0
-1 cell_1_1_0
<= 0

c_u_needs_one_1_1_:
+1 covered_1_1
-1 cell_0_1_1
-1 cell_1_1_1
<= 0

c_u_needs_one_1_2_:
+1 covered_1_2
-1 cell_0_1_2
-1 cell_1_1_2
<= 0

c_u_needs_one_1_3_:
+1 covered_1_3
-1 cell_0_1_3
-1 cell_1_1_3
<= 0

c_u_needs_one_1_4_:
+1 covered_1_4
-1 cell_0_1_4
-1 cell_1_1_4
<= 0

c_u_needs_one_1_5_:
+1 covered_1_5
-1 cell_0_1_5
-1 cell_1_1_5
<= 0

c_u_needs_one_2_0_:
+1 covered_2_0
-1 cell_0_2_0
-1 cell_1_2_0
<= 0

c_u_needs_one_2_1_:
+1 covered_2_1
-1 cell_0_2_1
-1 cell_1_2_1
<= 0

c_u_needs_one_2_2_:
+1 covered_2_2
-1 cell_0_2_2
-1 cell_1_2_2
<= 0

c_u_needs_one_2_3_:
+1 covered_2_3
-1 cell_0_2_3
-1 cell_1_2_3
<= 0

c_u_needs_one_2_4_:
+1 covered_2_4
-1 cell_0_2_4
-1 cell_1_2_4
<= 0

c_u_needs_one_2_5_:
+1 covered_2_5
-1 cell_0_2_5
-1 cell_1_2_5
<= 0

c_u_needs_one_3_0_:
+1 covered_3_0
-1 cell_0_3_0
-1 cell_1_3_0
<= 0

c_u_needs_one_3_1_:
+1 covered_3_1
-1 cell_0_3_1
-1 cell_1_3_1
<= 0

c_u_needs_one_3_2_:
+1 covered_3_2
-1 cell_0_3_2
-1 cell_1_3_2
<= 0

c_u_needs_one_3_3_:
+1 covered_3_3
-1 cell_0_3_3
-1 cell_1_3_3
<= 0

c_u_needs_one_3_4_:
+1 covered_3_4
-1 cell_0_3_4
-1 cell_1_3_4
<= 0

c_u_needs_one_3_5_:
+1 covered_3_5
-1 cell_0_3_5
-1 cell_1_3_5
<= 0

c_u_needs_one_4_0_:
+1 covered_4_0
-1 cell_0_4_0
-1 cell_1_4_0
<= 0

c_u_needs_one_4_1_:
+1 covered_4_1
-1 cell_0_4_1
-1 cell_1_4_1
<= 0

c_u_needs_one_4_2_:
+1 covered_4_2
-1 cell_0_4_2
-1 cell_1_4_2
<= 0

c_u_needs_one_4_3_:
+1 covered_4_3
-1 cell_0_4_3
-1 cell_1_4_3
<= 0

c_u_needs_one_4_4_:
+1 covered_4_4
-1 cell_0_4_4
-1 cell_1_4_4
<= 0

c_u_needs_one_4_5_:
+1 covered_4_5
-1 cell_0_4_5
-1 cell_1_4_5
<= 0

c_u_needs_one_5_0_:
+1 covered_5_0
-1 cell_0_5_0
-1 cell_1_5_0
<= 0

c_u_needs_one_5_1_:
+1 covered_5_1
-1 cell_0_5_1
-1 cell_1_5_1
<= 0

c_u_needs_one_5_2_:
+1 covered_5_2
-1 cell_0_5_2
-1 cell_1_5_2
<= 0

c_u_needs_one_5_3_:
+1 covered_5_3
-1 cell_0_5_3
-1 cell_1_5_3
<= 0

c_u_needs_one_5_4_:
+1 covered_5_4
-1 cell_0_5_4
-1 cell_1_5_4
<= 0

c_u_needs_one_5_5_:
+1 covered_5_5
-1 cell_0_5_5
-1 cell_1_5_5
<= 0

c_u_counts_0_0_0_:
-1 covered_0_0
+1 cell_0_0_0
<= 0

c_u_counts_0_0_1_:
-1 covered_0_1
+1 cell_0_0_1
<= 0

c_u_counts_0_0_2_:
-1 covered_0_2
+1 cell_0_0_2
<= 0

c_u_counts_0_0_3_:
-1 covered_0_3
+1 cell_0_0_3
<= 0

c_u_counts_0_0_4_:
-1 covered_0_4
+1 cell_0_0_4
<= 0

c_u_counts_0_0_5_:
-1 covered_0_5
+1 cell_0_0_5
<= 0

c_u_counts_0_1_0_:
-1 covered_1_0
+1 cell_0_1_0
<= 0

c_u_counts_0_1_1_:
-1 covered_1_1
+1 cell_0_1_1
<= 0

c_u_counts_0_1_2_:
-1 covered_1_2
+1 cell_0_1_2
<= 0

c_u_counts_0_1_3_:
-1 covered_1_3
+1 cell_0_1_3
<= 0

c_u_counts_0_1_4_:
-1 covered_1_4
+1 cell_0_1_4
<= 0

c_u_counts_0_1_5_:
-1 covered_1_5
+1 cell_0_1_5
<= 0

c_u_counts_0_2_0_:
-1 covered_2_0
+1 cell_0_2_0
<= 0

c_u_counts_0_2_1_:
-1 covered_2_1
+1 cell_0_2_1
<= 0

c_u_counts_0_2_2_:
-1 covered_2_2
+1 cell_0_2_2
<= 0

c_u_counts_0_2_3_:
-1 covered_2_3
+1 cell_0_2_3
<= 0

c_u_counts_0_2_4_:
-1 covered_2_4
+1 cell_0_2_4
<= 0

c_u_counts_0_2_5_:
-1 covered_2_5
+1 cell_0_2_5
<= 0

c_u_counts_0_3_0_:
-1 covered_3_0
+1 cell_0_3_0
<= 0

c_u_counts_0_3_1_:
-1 covered_3_1
+1 cell_0_3_1
<= 0

c_u_counts_0_3_2_:
-1 covered_3_2
+1 cell_0_3_2
<= 0

c_u_counts_0_3_3_:
-1 covered_3_3
+1 cell_0_3_3
<= 0

c_u_counts_0_3_4_:
-1 covered_3_4
+1 cell_0_3_4
<= 0

c_u_counts_0_3_5_:
-1 covered_3_5
+1 cell_0_3_5
<= 0

c_u_counts_0_4_0_:
-1 covered_4_0
+1 cell_0_4_0
<= 0

c_u_counts_0_4_1_:
-1 covered_4_1
+1 cell_0_4_1
<= 0

c_u_counts_0_4_2_:
-1 covered_4_2
+1 cell_0_4_2
<= 0

c_u_counts_0_4_3_:
-1 covered_4_3
+1 cell_0_4_3
<= 0

c_u_counts_0_4_4_:
-1 covered_4_4
+1 cell_0_4_4
<= 0

c_u_counts_0_4_5_:
-1 covered_4_5
+1 cell_0_4_5
<= 0

c_u_counts_0_5_0_:
-1 covered_5_0
+1 cell_0_5_0
<= 0

c_u_counts_0_5_1_:
-1 covered_5_1
+1 cell_0_5_1
<= 0

c_u_counts_0_5_2_:
-1 covered_5_2
+1 cell_0_5_2
<= 0

c_u_counts_0_5_3_:
-1 covered_5_3
+1 cell_0_5_3
<= 0

c_u_counts_0_5_4_:
-1 covered_5_4
+1 cell_0_5_4
<= 0

c_u_counts_0_5_5_:
-1 covered_5_5
+1 cell_0_5_5
<= 0

c_u_counts_1_0_0_:
-1 covered_0_0
+1 cell_1_0_0
<= 0

c_u_counts_1_0_1_:
-1 covered_0_1
+1 cell_1_0_1
<= 0

c_u_counts_1_0_2_:
-1 covered_0_2
+1 cell_1_0_2
<= 0

c_u_counts_1_0_3_:
-1 covered_0_3
+1 cell_1_0_3
<= 0

c_u_counts_1_0_4_:
-1 covered_0_4
+1 cell_1_0_4
<= 0

c_u_counts_1_0_5_:
-1 covered_0_5
+1 cell_1_0_5
<= 0

c_u_counts_1_1_0_:
-1 covered_1_0
+1 cell_1_1_0
<= 0

c_u_counts_1_1_1_:
-1 covered_1_1
+1 cell_1_1_1
<= 0

c_u_counts_1_1_2_:
-1 covered_1_2
+1 cell_1_1_2
<= 0

c_u_counts_1_1_3_:
-1 covered_1_3
+1 cell_1_1_3
<= 0

c_u_counts_1_1_4_:
-1 covered_1_4
+1 cell_1_1_4
<= 0

c_u_counts_1_1_5_:
-1 covered_1_5
+1 cell_1_1_5
<= 0

c_u_counts_1_2_0_:
-1 covered_2_0
+1 cell_1_2_0
<= 0

c_u_counts_1_2_1_:
-1 covered_2_1
+1 cell_1_2_1
<= 0

c_u_counts_1_2_2_:
-1 covered_2_2
+1 cell_1_2_2
<= 0

c_u_counts_1_2_3_:
-1 covered_2_3
+1 cell_1_2_3
<= 0

c_u_counts_1_2_4_:
-1 covered_2_4
+1 cell_1_2_4
<= 0

c_u_counts_1_2_5_:
-1 covered_2_5
+1 cell_1_2_5
<= 0

c_u_counts_1_3_0_:
-1 covered_3_0
+1 cell_1_3_0
<= 0

c_u_counts_1_3_1_:
-1 covered_3_1
+1 cell_1_3_1
<= 0

c_u_counts_1_3_2_:
-1 covered_3_2
+1 cell_1_3_2
<= 0

c_u_counts_1_3_3_:
-1 covered_3_3
+1 cell_1_3_3
<= 0

c_u_counts_1_3_4_:
-1 covered_3_4
+1 cell_1_3_4
<= 0

c_u_counts_1_3_5_:
-1 covered_3_5
+1 cell_1_3_5
<= 0

c_u_counts_1_4_0_:
-1 covered_4_0
+1 cell_1_4_0
<= 0

c_u_counts_1_4_1_:
-1 covered_4_1
+1 cell_1_4_1
<= 0

c_u_counts_1_4_2_:
-1 covered_4_2
+1 cell_1_4_2
<= 0

c_u_counts_1_4_3_:
-1 covered_4_3
+1 cell_1_4_3
<= 0

c_u_counts_1_4_4_:
-1 covered_4_4
+1 cell_1_4_4
<= 0

c_u_counts_1_4_5_:
-1 covered_4_5
+1 cell_1_4_5
<= 0

c_u_counts_1_5_0_:
-1 covered_5_0
+1 cell_1_5_0
<= 0

c_u_counts_1_5_1_:
-1 covered_5_1
+1 cell_1_5_1
<= 0

c_u_counts_1_5_2_:
-1 covered_5_2
+1 cell_1_5_2
<= 0

c_u_counts_1_5_3_:
-1 covered_5_3
+1 cell_1_5_3
<= 0

c_u_counts_1_5_4_:
-1 covered_5_4
+1 cell_1_5_4
<= 0

c_u_counts_1_5_5_:
-1 covered_5_5
+1 cell_1_5_5
<= 0

c_u_crossing_0_0_0_:
-1 cell_0_0_0
+1 row_0_0_g1
+1 column_0_0_s1
<= 1

c_u_crossing_0_0_1_:
-1 cell_0_0_1
+1 row_0_0_g1
+1 column_0_1_s2
<= 1

c_u_crossing_0_0_2_:
-1 cell_0_0_2
+1 row_0_0_g1
+1 column_0_2_s3
<= 1

c_u_crossing_0_0_3_:
-1 cell_0_0_3
+1 row_0_0_g1
+1 column_0_3_s4
<= 1

c_u_crossing_0_0_4_:
-1 cell_0_0_4
+1 row_0_0_g1
+1 column_0_4_s5
<= 1

c_u_crossing_0_0_5_:
-1 cell_0_0_5
+1 row_0_0_g1
+1 column_0_5_s6
<= 1

c_u_crossing_0_1_0_:
-1 cell_0_1_0
+1 row_0_1_g2
+1 column_0_0_s1
<= 1

c_u_crossing_0_1_1_:
-1 cell_0_1_1
+1 row_0_1_g2
+1 column_0_1_s2
<= 1

c_u_crossing_0_1_2_:
-1 cell_0_1_2
+1 row_0_1_g2
+1 column_0_2_s3
<= 1

c_u_crossing_0_1_3_:
-1 cell_0_1_3
+1 row_0_1_g2
+1 column_0_3_s4
<= 1

c_u_crossing_0_1_4_:
-1 cell_0_1_4
+1 row_0_1_g2
+1 column_0_4_s5
<= 1

c_u_crossing_0_1_5_:
-1 cell_0_1_5
+1 row_0_1_g2
+1 column_0_5_s6
<= 1

c_u_crossing_0_2_0_:
-1 cell_0_2_0
+1 row_0_2_g3
+1 column_0_0_s1
<= 1

c_u_crossing_0_2_1_:
-1 cell_0_2_1
+1 row_0_2_g3
+1 column_0_1_s2
<= 1

c_u_crossing_0_2_2_:
-1 cell_0_2_2
+1 row_0_2_g3
+1 column_0_2_s3
<= 1

c_u_crossing_0_2_3_:
-1 cell_0_2_3
+1 row_0_2_g3
+1 column_0_3_s4
<= 1

c_u_crossing_0_2_4_:
-1 cell_0_2_4
+1 row_0_2_g3
+1 column_0_4_s5
<= 1

c_u_crossing_0_2_5_:
-1 cell_0_2_5
+1 row_0_2_g3
+1 column_0_5_s6
<= 1

c_u_crossing_0_3_0_:
-1 cell_0_3_0
+1 row_0_3_g4
+1 column_0_0_s1
<= 1

c_u_crossing_0_3_1_:
-1 cell_0_3_1
+1 row_0_3_g4
+1 column_0_1_s2
<= 1

c_u_crossing_0_3_2_:
-1 cell_0_3_2
+1 row_0_3_g4
+1 column_0_2_s3
<= 1

c_u_crossing_0_3_3_:
-1 cell_0_3_3
+1 row_0_3_g4
+1 column_0_3_s4
<= 1

c_u_crossing_0_3_4_:
-1 cell_0_3_4
+1 row_0_3_g4
+1 column_0_4_s5
<= 1

c_u_crossing_0_3_5_:
-1 cell_0_3_5
+1 row_0_3_g4
+1 column_0_5_s6
<= 1

c_u_crossing_0_4_0_:
-1 cell_0_4_0
+1 row_0_4_g5
+1 column_0_0_s1
<= 1

c_u_crossing_0_4_1_:
-1 cell_0_4_1
+1 row_0_4_g5
+1 column_0_1_s2
<= 1

c_u_crossing_0_4_2_:
-1 cell_0_4_2
+1 row_0_4_g5
+1 column_0_2_s3
<= 1

c_u_crossing_0_4_3_:
-1 cell_0_4_3
+1 row_0_4_g5
+1 column_0_3_s4
<= 1

c_u_crossing_0_4_4_:
-1 cell_0_4_4
+1 row_0_4_g5
+1 column_0_4_s5
<= 1

c_u_crossing_0_4_5_:
-1 cell_0_4_5
+1 row_0_4_g5
+1 column_0_5_s6
<= 1

c_u_crossing_0_5_0_:
-1 cell_0_5_0
+1 row_0_5_g6
+1 column_0_0_s1
<= 1

c_u_crossing_0_5_1_:
-1 cell_0_5_1
+1 row_0_5_g6
+1 column_0_1_s2
<= 1

c_u_crossing_0_5_2_:
-1 cell_0_5_2
+1 row_0_5_g6
+1 column_0_2_s3
<= 1

c_u_crossing_0_5_3_:
-1 cell_0_5_3
+1 row_0_5_g6
+1 column_0_3_s4
<= 1

c_u_crossing_0_5_4_:
-1 cell_0_5_4
+1 row_0_5_g6
+1 column_0_4_s5
<= 1

c_u_crossing_0_5_5_:
-1 cell_0_5_5
+1 row_0_5_g6
+1 column_0_5_s6
<= 1

c_u_crossing_1_0_0_:
-1 cell_1_0_0
+1 row_1_0_g1
+1 column_1_0_s1
<= 1

c_u_crossing_1_0_1_:
-1 cell_1_0_1
+1 row_1_0_g1
+1 column_1_1_s2
<= 1

c_u_crossing_1_0_2_:
-1 cell_1_0_2
+1 row_1_0_g1
+1 column_1_2_s3
<= 1

c_u_crossing_1_0_3_:
-1 cell_1_0_3
+1 row_1_0_g1
+1 column_1_3_s4
<= 1

c_u_crossing_1_0_4_:
-1 cell_1_0_4
+1 row_1_0_g1
+1 column_1_4_s5
<= 1

c_u_crossing_1_0_5_:
-1 cell_1_0_5
+1 row_1_0_g1
+1 column_1_5_s6
<= 1

c_u_crossing_1_1_0_:
-1 cell_1_1_0
+1 row_1_1_g2
+1 column_1_0_s1
<= 1

c_u_crossing_1_1_1_:
-1 cell_1_1_1
+1 row_1_1_g2
+1 column_1_1_s2
<= 1

c_u_crossing_1_1_2_:
-1 cell_1_1_2
+1 row_1_1_g2
+1 column_1_2_s3
<= 1

c_u_crossing_1_1_3_:
-1 cell_1_1_3
+1 row_1_1_g2
+1 column_1_3_s4
<= 1

c_u_crossing_1_1_4_:
-1 cell_1_1_4
+1 row_1_1_g2
+1 column_1_4_s5
<= 1

c_u_crossing_1_1_5_:
-1 cell_1_1_5
+1 row_1_1_g2
+1 column_1_5_s6
<= 1

c_u_crossing_1_2_0_:
-1 cell_1_2_0
+1 row_1_2_g3
+1 column_1_0_s1
<= 1

c_u_crossing_1_2_1_:
-1 cell_1_2_1
+1 row_1_2_g3
+1 column_1_1_s2
<= 1

c_u_crossing_1_2_2_:
-1 cell_1_2_2
+1 row_1_2_g3
+1 column_1_2_s3
<= 1

c_u_crossing_1_2_3_:
-1 cell_1_2_3
+1 row_1_2_g3
+1 column_1_3_s4
<= 1

c_u_crossing_1_2_4_:
-1 cell_1_2_4
+1 row_1_2_g3
+1 column_1_4_s5
<= 1

c_u_crossing_1_2_5_:
-1 cell_1_2_5
+1 row_1_2_g3
+1 column_1_5_s6
<= 1

c_u_crossing_1_3_0_:
-1 cell_1_3_0
+1 row_1_3_g4
+1 column_1_0_s1
<= 1

c_u_crossing_1_3_1_:
-1 cell_1_3_1
+1 row_1_3_g4
+1 column_1_1_s2
<= 1

c_u_crossing_1_3_2_:
-1 cell_1_3_2
+1 row_1_3_g4
+1 column_1_2_s3
<= 1

c_u_crossing_1_3_3_:
-1 cell_1_3_3
+1 row_1_3_g4
+1 column_1_3_s4
<= 1

c_u_crossing_1_3_4_:
-1 cell_1_3_4
+1 row_1_3_g4
+1 column_1_4_s5
<= 1

c_u_crossing_1_3_5_:
-1 cell_1_3_5
+1 row_1_3_g4
+1 column_1_5_s6
<= 1

c_u_crossing_1_4_0_:
-1 cell_1_4_0
+1 row_1_4_g5
+1 column_1_0_s1
<= 1

c_u_crossing_1_4_1_:
-1 cell_1_4_1
+1 row_1_4_g5
+1 column_1_1_s2
<= 1

c_u_crossing_1_4_2_:
-1 cell_1_4_2
+1 row_1_4_g5
+1 column_1_2_s3
<= 1

c_u_crossing_1_4_3_:
-1 cell_1_4_3
+1 row_1_4_g5
+1 column_1_3_s4
<= 1

c_u_crossing_1_4_4_:
-1 cell_1_4_4
+1 row_1_4_g5
+1 column_1_4_s5
<= 1

c_u_crossing_1_4_5_:
-1 cell_1_4_5
+1 row_1_4_g5
+1 column_1_5_s6
<= 1

c_u_crossing_1_5_0_:
-1 cell_1_5_0
+1 row_1_5_g6
+1 column_1_0_s1
<= 1

c_u_crossing_1_5_1_:
-1 cell_1_5_1
+1 row_1_5_g6
+1 column_1_1_s2
<= 1

c_u_crossing_1_5_2_:
-1 cell_1_5_2
+1 row_1_5_g6
+1 column_1_2_s3
<= 1

c_u_crossing_1_5_3_:
-1 cell_1_5_3
+1 row_1_5_g6
+1 column_1_3_s4
<= 1

c_u_crossing_1_5_4_:
-1 cell_1_5_4
+1 row_1_5_g6
+1 column_1_4_s5
<= 1

c_u_crossing_1_5_5_:
-1 cell_1_5_5
+1 row_1_5_g6
+1 column_1_5_s6
<= 1

c_u_needs_both_0_0_0_:
+2 cell_0_0_0
-1 row_0_0_g1
-1 column_0_0_s1
<= 0

c_u_needs_both_0_0_1_:
+2 cell_0_0_1
-1 row_0_0_g1
-1 column_0_1_s2
<= 0

c_u_needs_both_0_0_2_:
+2 cell_0_0_2
-1 row_0_0_g1
-1 column_0_2_s3
<= 0

c_u_needs_both_0_0_3_:
+2 cell_0_0_3
-1 row_0_0_g1
-1 column_0_3_s4
<= 0

c_u_needs_both_0_0_4_:
+2 cell_0_0_4
-1 row_0_0_g1
-1 column_0_4_s5
<= 0

c_u_needs_both_0_0_5_:
+2 cell_0_0_5
-1 row_0_0_g1
-1 column_0_5_s6
<= 0

c_u_needs_both_0_1_0_:
+2 cell_0_1_0
-1 row_0_1_g2
-1 column_0_0_s1
<= 0

c_u_needs_both_0_1_1_:
+2 cell_0_1_1
-1 row_0_1_g2
-1 column_0_1_s2
<= 0

c_u_needs_both_0_1_2_:
+2 cell_0_1_2
-1 row_0_1_g2
-1 column_0_2_s3
<= 0

c_u_needs_both_0_1_3_:
+2 cell_0_1_3
-1 row_0_1_g2
-1 column_0_3_s4
<= 0

c_u_needs_both_0_1_4_:
+2 cell_0_1_4
-1 row_0_1_g2
-1 column_0_4_s5
<= 0

c_u_needs_both_0_1_5_:
+2 cell_0_1_5
-1 row_0_1_g2
-1 column_0_5_s6
<= 0

c_u_needs_both_0_2_0_:
+2 cell_0_2_0
-1 row_0_2_g3
-1 column_0_0_s1
<= 0

c_u_needs_both_0_2_1_:
+2 cell_0_2_1
-1 row_0_2_g3
-1 column_0_1_s2
<= 0

c_u_needs_both_0_2_2_:
+2 cell_0_2_2
-1 row_0_2_g3
-1 column_0_2_s3
<= 0

c_u_needs_both_0_2_3_:
+2 cell_0_2_3
-1 row_0_2_g3
-1 column_0_3_s4
<= 0

c_u_needs_both_0_2_4_:
+2 cell_0_2_4
-1 row_0_2_g3
-1 column_0_4_s5
<= 0

c_u_needs_both_0_2_5_:
+2 cell_0_2_5
-1 row_0_2_g3
-1 column_0_5_s6
<= 0

c_u_needs_both_0_3_0_:
+2 cell_0_3_0
-1 row_0_3_g4
-1 column_0_0_s1
<= 0

c_u_needs_both_0_3_1_:
+2 cell_0_3_1
-1 row_0_3_g4
-1 column_0_1_s2
<= 0

c_u_needs_both_0_3_2_:
+2 cell_0_3_2
-1 row_0_3_g4
-1 column_0_2_s3
<= 0

c_u_needs_both_0_3_3_:
+2 cell_0_3_3
-1 row_0_3_g4
-1 column_0_3_s4
<= 0

c_u_needs_both_0_3_4_:
+2 cell_0_3_4
-1 row_0_3_g4
-1 column_0_4_s5
<= 0

c_u_needs_both_0_3_5_:
+2 cell_0_3_5
-1 row_0_3_g4
-1 column_0_5_s6
<= 0

c_u_needs_both_0_4_0_:
+2 cell_0_4_0
-1 row_0_4_g5
-1 column_0_0_s1
<= 0

c_u_needs_both_0_4_1_:
+2 cell_0_4_1
-1 row_0_4_g5
-1 column_0_1_s2
<= 0

c_u_needs_both_0_4_2_:
+2 cell_0_4_2
-1 row_0_4_g5
-1 column_0_2_s3
<= 0

c_u_needs_both_0_4_3_:
+2 cell_0_4_3
-1 row_0_4_g5
-1 column_0_3_s4
<= 0

c_u_needs_both_0_4_4_:
+2 cell_0_4_4
-1 row_0_4_g5
-1 column_0_4_s5
<= 0

c_u_needs_both_0_4_5_:
+2 cell_0_4_5
-1 row_0_4_g5
-1 column_0_5_s6
<= 0

c_u_needs_both_0_5_0_:
+2 cell_0_5_0
-1 row_0_5_g6
-1 column_0_0_s1
<= 0

c_u_needs_both_0_5_1_:
+2 cell_0_5_1
-1 row_0_5_g6
-1 column_0_1_s2
<= 0

c_u_needs_both_0_5_2_:
+2 cell_0_5_2
-1 row_0_5_g6
-1 column_0_2_s3
<= 0

c_u_needs_both_0_5_3_:
+2 cell_0_5_3
-1 row_0_5_g6
-1 column_0_3_s4
<= 0

c_u_needs_both_0_5_4_:
+2 cell_0_5_4
-1 row_0_5_g6
-1 column_0_4_s5
<= 0

c_u_needs_both_0_5_5_:
+2 cell_0_5_5
-1 row_0_5_g6
-1 column_0_5_s6
<= 0

c_u_needs_both_1_0_0_:
+2 cell_1_0_0
-1 row_1_0_g1
-1 column_1_0_s1
<= 0

c_u_needs_both_1_0_1_:
+2 cell_1_0_1
-1 row_1_0_g1
-1 column_1_1_s2
<= 0

c_u_needs_both_1_0_2_:
+2 cell_1_0_2
-1 row_1_0_g1
-1 column_1_2_s3
<= 0

c_u_needs_both_1_0_3_:
+2 cell_1_0_3
-1 row_1_0_g1
-1 column_1_3_s4
<= 0

c_u_needs_both_1_0_4_:
+2 cell_1_0_4
-1 row_1_0_g1
-1 column_1_4_s5
<= 0

c_u_needs_both_1_0_5_:
+2 cell_1_0_5
-1 row_1_0_g1
-1 column_1_5_s6
<= 0

c_u_needs_both_1_1_0_:
+2 cell_1_1_0
-1 row_1_1_g2
-1 column_1_0_s1
<= 0

c_u_needs_both_1_1_1_:
+2 cell_1_1_1
-1 row_1_1_g2
-1 column_1_1_s2
<= 0

c_u_needs_both_1_1_2_:
+2 cell_1_1_2
-1 row_1_1_g2
-1 column_1_2_s3
<= 0

c_u_needs_both_1_1_3_:
+2 cell_1_1_3
-1 row_1_1_g2
-1 column_1_3_s4
<= 0

c_u_needs_both_1_1_4_:
+2 cell_1_1_4
-1 row_1_1_g2
-1 column_1_4_s5
<= 0

c_u_needs_both_1_1_5_:
+2 cell_1_1_5
-1 row_1_1_g2
-1 column_1_5_s6
<= 0

c_u_needs_both_1_2_0_:
+2 cell_1_2_0
-1 row_1_2_g3
-1 column_1_0_s1
<= 0

c_u_needs_both_1_2_1_:
+2 cell_1_2_1
-1 row_1_2_g3
-1 column_1_1_s2
<= 0

c_u_needs_both_1_2_2_:
+2 cell_1_2_2
-1 row_1_2_g3
-1 column_1_2_s3
<= 0

c_u_needs_both_1_2_3_:
+2 cell_1_2_3
-1 row_1_2_g3
-1 column_1_3_s4
<= 0

c_u_needs_both_1_2_4_:
+2 cell_1_2_4
-1 row_1_2_g3
-1 column_1_4_s5
<= 0

c_u_needs_both_1_2_5_:
+2 cell_1_2_5
-1 row_1_2_g3
-1 column_1_5_s6
<= 0

c_u_needs_both_1_3_0_:
+2 cell_1_3_0
-1 row_1_3_g4
-1 column_1_0_s1
<= 0

c_u_needs_both_1_3_1_:
+2 cell_1_3_1
-1 row_1_3_g4
-1 column_1_1_s2
<= 0

c_u_needs_both_1_3_2_:
+2 cell_1_3_2
-1 row_1_3_g4
-1 column_1_2_s3
<= 0

c_u_needs_both_1_3_3_:
+2 cell_1_3_3
-1 row_1_3_g4
-1 column_1_3_s4
<= 0

c_u_needs_both_1_3_4_:
+2 cell_1_3_4
-1 row_1_3_g4
-1 column_1_4_s5
<= 0

c_u_needs_both_1_3_5_:
+2 cell_1_3_5
-1 row_1_3_g4
-1 column_1_5_s6
<= 0

c_u_needs_both_1_4_0_:
+2 cell_1_4_0
-1 row_1_4_g5
-1 column_1_0_s1
<= 0

c_u_needs_both_1_4_1_:
+2 cell_1_4_1
-1 row_1_4_g5
-1 column_1_1_s2
<= 0

c_u_needs_both_1_4_2_:
+2 cell_1_4_2
-1 row_1_4_g5
-1 column_1_2_s3
<= 0

c_u_needs_both_1_4_3_:
+2 cell_1_4_3
-1 row_1_4_g5
-1 column_1_3_s4
<= 0

c_u_needs_both_1_4_4_:
+2 cell_1_4_4
-1 row_1_4_g5
-1 column_1_4_s5
<= 0

c_u_needs_both_1_4_5_:
+2 cell_1_4_5
-1 row_1_4_g5
-1 column_1_5_s6
<= 0

c_u_needs_both_1_5_0_:
+2 cell_1_5_0
-1 row_1_5_g6
-1 column_1_0_s1
<= 0

c_u_needs_both_1_5_1_:
+2 cell_1_5_1
-1 row_1_5_g6
-1 column_1_1_s2
<= 0

c_u_needs_both_1_5_2_:
+2 cell_1_5_2
-1 row_1_5_g6
-1 column_1_2_s3
<= 0

c_u_needs_both_1_5_3_:
+2 cell_1_5_3
-1 row_1_5_g6
-1 column_1_3_s4
<= 0

c_u_needs_both_1_5_4_:
+2 cell_1_5_4
-1 row_1_5_g6
-1 column_1_4_s5
<= 0

c_u_needs_both_1_5_5_:
+2 cell_1_5_5
-1 row_1_5_g6
-1 column_1_5_s6
<= 0

bounds
   0 <= covered_0_0 <= 1
   0 <= covered_0_1 <= 1
   0 <= covered_0_2 <= 1
   0 <= covered_0_3 <= 1
   0 <= covered_0_4 <= 1
   0 <= covered_0_5 <= 1
   0 <= covered_1_0 <= 1
   0 <= covered_1_1 <= 1
   0 <= covered_1_2 <= 1
   0 <= covered_1_3 <= 1
   0 <= covered_1_4 <= 1
   0 <= covered_1_5 <= 1
   0 <= covered_2_0 <= 1
   0 <= covered_2_1 <= 1
   0 <= covered_2_2 <= 1
   0 <= covered_2_3 <= 1
   0 <= covered_2_4 <= 1
   0 <= covered_2_5 <= 1
   0 <= covered_3_0 <= 1
   0 <= covered_3_1 <= 1
   0 <= covered_3_2 <= 1
   0 <= covered_3_3 <= 1
   0 <= covered_3_4 <= 1
   0 <= covered_3_5 <= 1
   0 <= covered_4_0 <= 1
   0 <= covered_4_1 <= 1
   0 <= covered_4_2 <= 1
   0 <= covered_4_3 <= 1
   0 <= covered_4_4 <= 1
   0 <= covered_4_5 <= 1
   0 <= covered_5_0 <= 1
   0 <= covered_5_1 <= 1
   0 <= covered_5_2 <= 1
   0 <= covered_5_3 <= 1
   0 <= covered_5_4 <= 1
   0 <= covered_5_5 <= 1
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
binary
  covered_0_0
  covered_0_1
  covered_0_2
  covered_0_3
  covered_0_4
  covered_0_5
  covered_1_0
  covered_1_1
  covered_1_2
  covered_1_3
  covered_1_4
  covered_1_5
  covered_2_0
  covered_2_1
  covered_2_2
  covered_2_3
  covered_2_4
  covered_2_5
  covered_3_0
  covered_3_1
  covered_3_2
  covered_3_3
  covered_3_4
  covered_3_5
  covered_4_0
  covered_4_1
  covered_4_2
  covered_4_3
  covered_4_4
  covered_4_5
  covered_5_0
  covered_5_1
  covered_5_2
  covered_5_3
  covered_5_4
  covered_5_5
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
end
