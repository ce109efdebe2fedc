\* Source Pyomo model name=boolean *\

max 
objective:
-4.2 cell_0_0
-2.1 cell_0_1
-3.2 cell_0_2
+3.9 cell_0_3
+2.1 cell_0_4
+5.0 cell_0_5
-5.1 cell_1_0
+2.3 cell_1_1
-4.1 cell_1_2
+3.1 cell_1_3
+4.0 cell_1_4
-0.9 cell_1_5
-3.2 cell_2_0
+1.9 cell_2_1
+4.0 cell_2_2
+3.4 cell_2_3
-2.1 cell_2_4
-4.1 cell_2_5
-5.2 cell_3_0
+0.9 cell_3_1
+0.3 cell_3_2
-4.1 cell_3_3
+3.0 cell_3_4
+2.0 cell_3_5
-0.1 cell_4_0
+0.1 cell_4_1
-1.2 cell_4_2
+5.2 cell_4_3
+0.9 cell_4_4
+1.9 cell_4_5
-4.2 cell_5_0
-5.0 cell_5_1
+0.9 cell_5_2
+2.7 cell_5_3
+0.2 cell_5_4
-1.9 cell_5_5

s.t.

c_u_needs_row_0_0_:
+1 cell_0_0
-1 row_0_g1
<= 0

c_u_needs_row_0_1_:
+1 cell_0_1
-1 row_0_g1
<= 0

c_u_needs_row_0_2_:
+1 cell_0_2
-1 row_0_g1
<= 0

c_u_needs_row_0_3_:
+1 cell_0_3
-1 row_0_g1
<= 0

c_u_needs_row_0_4_:
+1 cell_0_4
-1 row_0_g1
<= 0

c_u_needs_row_0_5_:
+1 cell_0_5
-1 row_0_g1
<= 0

c_u_needs_row_1_0_:
+1 cell_1_0
-1 row_1_g2
<= 0

c_u_needs_row_1_1_:
+1 cell_1_1
-1 row_1_g2
<= 0

c_u_needs_row_1_2_:
+1 cell_1_2
-1 row_1_g2
<= 0

c_u_needs_row_1_3_:
+1 cell_1_3
-1 row_1_g2
<= 0

c_u_needs_row_1_4_:
+1 cell_1_4
-1 row_1_g2
<= 0

c_u_needs_row_1_5_:
+1 cell_1_5
-1 row_1_g2
<= 0

c_u_needs_row_2_0_:
+1 cell_2_0
-1 row_2_g3
<= 0

c_u_needs_row_2_1_:
+1 cell_2_1
-1 row_2_g3
<= 0

c_u_needs_row_2_2_:
+1 cell_2_2
-1 row_2_g3
<= 0

c_u_needs_row_2_3_:
+1 cell_2_3
-1 row_2_g3
<= 0

c_u_needs_row_2_4_:
+1 cell_2_4
-1 row_2_g3
<= 0

c_u_needs_row_2_5_:
+1 cell_2_5
-1 row_2_g3
<= 0

c_u_needs_row_3_0_:
+1 cell_3_0
-1 row_3_g4
<= 0

c_u_needs_row_3_1_:
+1 cell_3_1
-1 row_3_g4
<= 0

c_u_needs_row_3_2_:
+1 cell_3_2
-1 row_3_g4
<= 0

c_u_needs_row_3_3_:
+1 cell_3_3
-1 row_3_g4
<= 0

c_u_needs_row_3_4_:
+1 cell_3_4
-1 row_3_g4
<= 0

c_u_needs_row_3_5_:
+1 cell_3_5
-1 row_3_g4
<= 0

c_u_needs_row_4_0_:
+1 cell_4_0
-1 row_4_g5
<= 0

c_u_needs_row_4_1_:
+1 cell_4_1
-1 row_4_g5
<= 0

c_u_needs_row_4_2_:
+1 cell_4_2
-1 row_4_g5
<= 0

c_u_needs_row_4_3_:
+1 cell_4_3
-1 row_4_g5
<= 0

c_u_needs_row_4_4_:
+1 cell_4_4
-1 row_4_g5
<= 0

c_u_needs_row_4_5_:
+1 cell_4_5
-1 row_4_g5
<= 0

c_u_needs_row_5_0_:
+1 cell_5_0
-1 row_5_g6
<= 0

c_u_needs_row_5_1_:
+1 cell_5_1
-1 row_5_g6
<= 0

c_u_needs_row_5_2_:
+1 cell_5_2
-1 row_5_g6
<= 0

c_u_needs_row_5_3_:
+1 cell_5_3
-1 row_5_g6
<= 0

c_u_needs_row_5_4_:
+1 cell_5_4
-1 row_5_g6
<= 0

c_u_needs_row_5_5_:
+1 cell_5_5
-1 row_5_g6
<= 0

c_u_needs_column_0_0_:
+1 cell_0_0
-1 column_0_s1
<= 0

c_u_needs_column_0_1_:
+1 cell_0_1
-1 column_1_s2
<= 0

c_u_needs_column_0_2_:
+1 cell_0_2
-1 column_2_s3
<= 0

c_u_needs_column_0_3_:
+1 cell_0_3
-1 column_3_s4
<= 0

c_u_needs_column_0_4_:
+1 cell_0_4
-1 column_4_s5
<= 0

c_u_needs_column_0_5_:
+1 cell_0_5
-1 column_5_s6
<= 0

c_u_needs_column_1_0_:
+1 cell_1_0
-1 column_0_s1
<= 0

c_u_needs_column_1_1_:
+1 cell_1_1
-1 column_1_s2
<= 0

c_u_needs_column_1_2_:
+1 cell_1_2
-1 column_2_s3
<= 0

c_u_needs_column_1_3_:
+1 cell_1_3
-1 column_3_s4
<= 0

c_u_needs_column_1_4_:
+1 cell_1_4
-1 column_4_s5
<= 0

c_u_needs_column_1_5_:
+1 cell_1_5
-1 column_5_s6
<= 0

c_u_needs_column_2_0_:
+1 cell_2_0
-1 column_0_s1
<= 0

c_u_needs_column_2_1_:
+1 cell_2_1
-1 column_1_s2
<= 0

c_u_needs_column_2_2_:
+1 cell_2_2
-1 column_2_s3
<= 0

c_u_needs_column_2_3_:
+1 cell_2_3
-1 column_3_s4
<= 0

c_u_needs_column_2_4_:
+1 cell_2_4
-1 column_4_s5
<= 0

c_u_needs_column_2_5_:
+1 cell_2_5
-1 column_5_s6
<= 0

c_u_needs_column_3_0_:
+1 cell_3_0
-1 column_0_s1
<= 0

c_u_needs_column_3_1_:
+1 cell_3_1
-1 column_1_s2
<= 0

c_u_needs_column_3_2_:
+1 cell_3_2
-1 column_2_s3
<= 0

c_u_needs_column_3_3_:
+1 cell_3_3
-1 column_3_s4
<= 0

c_u_needs_column_3_4_:
+1 cell_3_4
-1 column_4_s5
<= 0

c_u_needs_column_3_5_:
+1 cell_3_5
-1 column_5_s6
<= 0

c_u_needs_column_4_0_:
+1 cell_4_0
-1 column_0_s1
<= 0

c_u_needs_column_4_1_:
+1 cell_4_1
-1 column_1_s2
<= 0

c_u_needs_column_4_2_:
+1 cell_4_2
-1 column_2_s3
<= 0

c_u_needs_column_4_3_:
+1 cell_4_3
-1 column_3_s4
<= 0

c_u_needs_column_4_4_:
+1 cell_4_4
-1 column_4_s5
<= 0

c_u_needs_column_4_5_:
+1 cell_4_5
-1 column_5_s6
<= 0

c_u_needs_column_5_0_:
+1 cell_5_0
-1 column_0_s1
<= 0

c_u_needs_column_5_1_:
+1 cell_5_1
-1 column_1_s2
<= 0

c_u_needs_column_5_2_:
+1 cell_5_2
-1 column_2_s3
<= 0

c_u_needs_column_5_3_:
+1 cell_5_3
-1 column_3_s4
<= 0

c_u_needs_column_5_4_:
+1 cell_5_4
-1 column_4_s5
<= 0

c_u_needs_column_5_5_:
+1 cell_5_5
-1 column_5_s6
<= 0

c_u_crossing_0_0_:
-1 cell_0_0
+1 row_0_g1
+1 column_0_s1
<= 1

c_u_crossing_0_1_:
-1 cell_0_1
+1 row_0_g1
+1 column_1_s2
<= 1

c_u_crossing_0_2_:
-1 cell_0_2
+1 row_0_g1
+1 column_2_s3
<= 1

c_u_crossing_0_3_:
-1 cell_0_3
+1 row_0_g1
+1 column_3_s4
<= 1

c_u_crossing_0_4_:
-1 cell_0_4
+1 row_0_g1
+1 column_4_s5
<= 1

c_u_crossing_0_5_:
-1 cell_0_5
+1 row_0_g1
+1 column_5_s6
<= 1

c_u_crossing_1_0_:
-1 cell_1_0
+1 row_1_g2
+1 column_0_s1
<= 1

c_u_crossing_1_1_:
-1 cell_1_1
+1 row_1_g2
+1 column_1_s2
<= 1

c_u_crossing_1_2_:
-1 cell_1_2
+1 row_1_g2
+1 column_2_s3
<= 1

c_u_crossing_1_3_:
-1 cell_1_3
+1 row_1_g2
+1 column_3_s4
<= 1

c_u_crossing_1_4_:
-1 cell_1_4
+1 row_1_g2
+1 column_4_s5
<= 1

c_u_crossing_1_5_:
-1 cell_1_5
+1 row_1_g2
+1 column_5_s6
<= 1

c_u_crossing_2_0_:
-1 cell_2_0
+1 row_2_g3
+1 column_0_s1
<= 1

c_u_crossing_2_1_:
-1 cell_2_1
+1 row_2_g3
+1 column_1_s2
<= 1

c_u_crossing_2_2_:
-1 cell_2_2
+1 row_2_g3
+1 column_2_s3
<= 1

c_u_crossing_2_3_:
-1 cell_2_3
+1 row_2_g3
+1 column_3_s4
<= 1

c_u_crossing_2_4_:
-1 cell_2_4
+1 row_2_g3
+1 column_4_s5
<= 1

c_u_crossing_2_5_:
-1 cell_2_5
+1 row_2_g3
+1 column_5_s6
<= 1

c_u_crossing_3_0_:
-1 cell_3_0
+1 row_3_g4
+1 column_0_s1
<= 1

c_u_crossing_3_1_:
-1 cell_3_1
+1 row_3_g4
+1 column_1_s2
<= 1

c_u_crossing_3_2_:
-1 cell_3_2
+1 row_3_g4
+1 column_2_s3
<= 1

c_u_crossing_3_3_:
-1 cell_3_3
+1 row_3_g4
+1 column_3_s4
<= 1

c_u_crossing_3_4_:
-1 cell_3_4
+1 row_3_g4
+1 column_4_s5
<= 1

c_u_crossing_3_5_:
-1 cell_3_5
+1 row_3_g4
+1 column_5_s6
<= 1

c_u_crossing_4_0_:
-1 cell_4_0
+1 row_4_g5
+1 column_0_s1
<= 1

c_u_crossing_4_1_:
-1 cell_4_1
+1 row_4_g5
+1 column_1_s2
<= 1

c_u_crossing_4_2_:
-1 cell_4_2
+1 row_4_g5
+1 column_2_s3
<= 1

c_u_crossing_4_3_:
-1 cell_4_3
+1 row_4_g5
+1 column_3_s4
<= 1

c_u_crossing_4_4_:
-1 cell_4_4
+1 row_4_g5
+1 column_4_s5
<= 1

c_u_crossing_4_5_:
-1 cell_4_5
+1 row_4_g5
+1 column_5_s6
<= 1

c_u_crossing_5_0_:
-1 cell_5_0
+1 row_5_g6
+1 column_0_s1
<= 1

c_u_crossing_5_1_:
-1 cell_5_1
+1 row_5_g6
+1 column_1_s2
<= 1

c_u_crossing_5_2_:
-1 cell_5_2
+1 row_5_g6
+1 column_2_s3
<= 1

c_u_crossing_5_3_:
-1 cell_5_3
+1 row_5_g6
+1 column_3_s4
<= 1

c_u_crossing_5_4_:
-1 cell_5_4
+1 row_5_g6
+1 column_4_s5
<= 1

c_u_crossing_5_5_:
-1 cell_5_5
+1 row_5_g6
+1 column_5_s6
<= 1

bounds
   0 <= cell_0_0 <= 1
   0 <= cell_0_1 <= 1
   0 <= cell_0_2 <= 1
   0 <= cell_0_3 <= 1
   0 <= cell_0_4 <= 1
   0 <= cell_0_5 <= 1
   0 <= cell_1_0 <= 1
   0 <= cell_1_1 <= 1
   0 <= cell_1_2 <= 1
   0 <= cell_1_3 <= 1
   0 <= cell_1_4 <= 1
   0 <= cell_1_5 <= 1
   0 <= cell_2_0 <= 1
   0 <= cell_2_1 <= 1
   0 <= cell_2_2 <= 1
   0 <= cell_2_3 <= 1
   0 <= cell_2_4 <= 1
   0 <= cell_2_5 <= 1
   0 <= cell_3_0 <= 1
   0 <= cell_3_1 <= 1
   0 <= cell_3_2 <= 1
   0 <= cell_3_3 <= 1
   0 <= cell_3_4 <= 1
   0 <= cell_3_5 <= 1
   0 <= cell_4_0 <= 1
   0 <= cell_4_1 <= 1
   0 <= cell_4_2 <= 1
   0 <= cell_4_3 <= 1
   0 <= cell_4_4 <= 1
   0 <= cell_4_5 <= 1
   0 <= cell_5_0 <= 1
   0 <= cell_5_1 <= 1
   0 <= cell_5_2 <= 1
   0 <= cell_5_3 <= 1
   0 <= cell_5_4 <= 1
   0 <= cell_5_5 <= 1
   0 <= row_0_g1 <= 1
   0 <= row_1_g2 <= 1
   0 <= row_2_g3 <= 1
   0 <= row_3_g4 <= 1
   0 <= row_4_g5 <= 1
   0 <= row_5_g6 <= 1
   0 <= column_0_s1 <= 1
   0 <= column_1_s2 <= 1
   0 <= column_2_s3 <= 1
   0 <= column_3_s4 <= 1
   0 <= column_4_s5 <= 1
   0 <= column_5_s6 <= 1
binary
  cell_0_0
  cell_0_1
  cell_0_2
  cell_0_3
  cell_0_4
  cell_0_5
  cell_1_0
  cell_1_1
  cell_1_2
  cell_1_3
  cell_1_4
  cell_1_5
  cell_2_0
  cell_2_1
  cell_2_2
  cell_2_3
  cell_2_4
  cell_2_5
  cell_3_0
  cell_3_1
  cell_3_2
  cell_3_3
  cell_3_4
  cell_3_5
  cell_4_0
  cell_4_1
  cell_4_2
  cell_4_3
  cell_4_4
  cell_4_5
  cell_5_0
  cell_5_1
  cell_5_2
  cell_5_3
  cell_5_4
  cell_5_5
  row_0_g1
  row_1_g2
  row_2_g3
  row_3_g4
  row_4_g5
  row_5_g6
  column_0_s1
  column_1_s2
  column_2_s3
  column_3_s4
  column_4_s5
  column_5_s6
end
