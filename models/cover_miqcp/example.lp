\* Source Pyomo model name=cover_miqcp *\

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
+ [
-1 row_0_0_g1 * column_0_0_s1
-1 row_1_0_g1 * column_1_0_s1
]
<= 0

c_u_needs_one_0_1_:
+1 covered_0_1
+ [
-1 row_0_0_g1 * column_0_1_s2
-1 row_1_0_g1 * column_1_1_s2
]
<= 0

c_u_needs_one_0_2_:
+1 covered_0_2
+ [
-1 row_0_0_g1 * column_0_2_s3
-1 row_1_0_g1 * column_1_2_s3
]
<= 0

c_u_needs_one_0_3_:
+1 covered_0_3
+ [
-1 row_0_0_g1 * column_0_3_s4
-1 row_1_0_g1 * column_1_3_s4
]
<= 0

c_u_needs_one_0_4_:
+1 covered_0_4
+ [
-1 row_0_0_g1 * column_0_4_s5
-1 row_1_0_g1 * column_1_4_s5
]
<= 0

c_u_needs_one_0_5_:
+1 covered_0_5
+ [
-1 row_0_0_g1 * column_0_5_s6
-1 row_1_0_g1 * column_1_5_s6
]
<= 0

c_u_needs_one_1_0_:
+1 covered_1_0
+ [
-1 row_0_1_g2 * column_0_0_s1
-1 row_1_1_g2 * column_1_0_s1
]
<= 0

c_u_needs_one_1_1_:
+1 covered_1_1
+ [
-1 row_0_1_g2 * column_0_1_s2
-1 row_1_1_g2 * column_1_1_s2
]
<= 0

c_u_needs_one_1_2_:
+1 covered_1_2
+ [
-1 row_0_1_g2 * column_0_2_s3
-1 row_1_1_g2 * column_1_2_s3
]
<= 0

c_u_needs_one_1_3_:
+1 covered_1_3
+ [
-1 row_0_1_g2 * column_0_3_s4
-1 row_1_1_g2 * column_1_3_s4
]
<= 0

c_u_needs_one_1_4_:
+1 covered_1_4
+ [
-1 row_0_1_g2 * column_0_4_s5
-1 row_1_1_g2 * column_1_4_s5
]
<= 0

c_u_needs_one_1_5_:
+1 covered_1_5
+ [
-1 row_0_1_g2 * column_0_5_s6
-1 row_1_1_g2 * column_1_5_s6
]
<= 0

c_u_needs_one_2_0_:
+1 covered_2_0
+ [
-1 row_0_2_g3 * column_0_0_s1
-1 row_1_2_g3 * column_1_0_s1
]
<= 0

c_u_needs_one_2_1_:
+1 covered_2_1
+ [
-1 row_0_2_g3 * column_0_1_s2
-1 row_1_2_g3 * column_1_1_s2
]
<= 0

c_u_needs_one_2_2_:
+1 covered_2_2
+ [
-1 row_0_2_g3 * column_0_2_s3
-1 row_1_2_g3 * column_1_2_s3
]
<= 0

c_u_needs_one_2_3_:
+1 covered_2_3
+ [
-1 row_0_2_g3 * column_0_3_s4
-1 row_1_2_g3 * column_1_3_s4
]
<= 0

c_u_needs_one_2_4_:
+1 covered_2_4
+ [
-1 row_0_2_g3 * column_0_4_s5
-1 row_1_2_g3 * column_1_4_s5
]
<= 0

c_u_needs_one_2_5_:
+1 covered_2_5
+ [
-1 row_0_2_g3 * column_0_5_s6
-1 row_1_2_g3 * column_1_5_s6
]
<= 0

c_u_needs_one_3_0_:
+1 covered_3_0
+ [
-1 row_0_3_g4 * column_0_0_s1
-1 row_1_3_g4 * column_1_0_s1
]
<= 0

c_u_needs_one_3_1_:
+1 covered_3_1
+ [
-1 row_0_3_g4 * column_0_1_s2
-1 row_1_3_g4 * column_1_1_s2
]
<= 0

c_u_needs_one_3_2_:
+1 covered_3_2
+ [
-1 row_0_3_g4 * column_0_2_s3
-1 row_1_3_g4 * column_1_2_s3
]
<= 0

c_u_needs_one_3_3_:
+1 covered_3_3
+ [
-1 row_0_3_g4 * column_0_3_s4
-1 row_1_3_g4 * column_1_3_s4
]
<= 0

c_u_needs_one_3_4_:
+1 covered_3_4
+ [
-1 row_0_3_g4 * column_0_4_s5
-1 row_1_3_g4 * column_1_4_s5
]
<= 0

c_u_needs_one_3_5_:
+1 covered_3_5
+ [
-1 row_0_3_g4 * column_0_5_s6
-1 row_1_3_g4 * column_1_5_s6
]
<= 0

c_u_needs_one_4_0_:
+1 covered_4_0
+ [
-1 row_0_4_g5 * column_0_0_s1
-1 row_1_4_g5 * column_1_0_s1
]
<= 0

c_u_needs_one_4_1_:
+1 covered_4_1
+ [
-1 row_0_4_g5 * column_0_1_s2
-1 row_1_4_g5 * column_1_1_s2
]
<= 0

c_u_needs_one_4_2_:
+1 covered_4_2
+ [
-1 row_0_4_g5 * column_0_2_s3
-1 row_1_4_g5 * column_1_2_s3
]
<= 0

c_u_needs_one_4_3_:
+1 covered_4_3
+ [
-1 row_0_4_g5 * column_0_3_s4
-1 row_1_4_g5 * column_1_3_s4
]
<= 0

c_u_needs_one_4_4_:
+1 covered_4_4
+ [
-1 row_0_4_g5 * column_0_4_s5
-1 row_1_4_g5 * column_1_4_s5
]
<= 0

c_u_needs_one_4_5_:
+1 covered_4_5
+ [
-1 row_0_4_g5 * column_0_5_s6
-1 row_1_4_g5 * column_1_5_s6
]
<= 0

c_u_needs_one_5_0_:
+1 covered_5_0
+ [
-1 row_0_5_g6 * column_0_0_s1
-1 row_1_5_g6 * column_1_0_s1
]
<= 0

c_u_needs_one_5_1_:
+1 covered_5_1
+ [
-1 row_0_5_g6 * column_0_1_s2
-1 row_1_5_g6 * column_1_1_s2
]
<= 0

c_u_needs_one_5_2_:
+1 covered_5_2
+ [
-1 row_0_5_g6 * column_0_2_s3
-1 row_1_5_g6 * column_1_2_s3
]
<= 0

c_u_needs_one_5_3_:
+1 covered_5_3
+ [
-1 row_0_5_g6 * column_0_3_s4
-1 row_1_5_g6 * column_1_3_s4
]
<= 0

c_u_needs_one_5_4_:
+1 covered_5_4
+ [
-1 row_0_5_g6 * column_0_4_s5
-1 row_1_5_g6 * column_1_4_s5
]
<= 0

c_u_needs_one_5_5_:
+1 covered_5_5
+ [
-1 row_0_5_g6 * column_0_5_s6
-1 row_1_5_g6 * column_1_5_s6
]
<= 0

c_u_counts_0_0_:
-2 covered_0_0
+ [
+1 row_0_0_g1 * column_0_0_s1
+1 row_1_0_g1 * column_1_0_s1
]
<= 0

c_u_counts_0_1_:
-2 covered_0_1
+ [
+1 row_0_0_g1 * column_0_1_s2
+1 row_1_0_g1 * column_1_1_s2
]
<= 0

c_u_counts_0_2_:
-2 covered_0_2
+ [
+1 row_0_0_g1 * column_0_2_s3
+1 row_1_0_g1 * column_1_2_s3
]
<= 0

c_u_counts_0_3_:
-2 covered_0_3
+ [
+1 row_0_0_g1 * column_0_3_s4
+1 row_1_0_g1 * column_1_3_s4
]
<= 0

c_u_counts_0_4_:
-2 covered_0_4
+ [
+1 row_0_0_g1 * column_0_4_s5
+1 row_1_0_g1 * column_1_4_s5
]
<= 0

c_u_counts_0_5_:
-2 covered_0_5
+ [
+1 row_0_0_g1 * column_0_5_s6
+1 row_1_0_g1 * column_1_5_s6
]
<= 0

c_u_counts_1_0_:
-2 covered_1_0
+ [
+1 row_0_1_g2 * column_0_0_s1
+1 row_1_1_g2 * column_1_0_s1
]
<= 0

c_u_counts_1_1_:
-2 covered_1_1
+ [
+1 row_0_1_g2 * column_0_1_s2
+1 row_1_1_g2 * column_1_1_s2
]
<= 0

c_u_counts_1_2_:
-2 covered_1_2
+ [
+1 row_0_1_g2 * column_0_2_s3
+1 row_1_1_g2 * column_1_2_s3
]
<= 0

c_u_counts_1_3_:
-2 covered_1_3
+ [
+1 row_0_1_g2 * column_0_3_s4
+1 row_1_1_g2 * column_1_3_s4
]
<= 0

c_u_counts_1_4_:
-2 covered_1_4
+ [
+1 row_0_1_g2 * column_0_4_s5
+1 row_1_1_g2 * column_1_4_s5
]
<= 0

c_u_counts_1_5_:
-2 covered_1_5
+ [
+1 row_0_1_g2 * column_0_5_s6
+1 row_1_1_g2 * column_1_5_s6
]
<= 0

c_u_counts_2_0_:
-2 covered_2_0
+ [
+1 row_0_2_g3 * column_0_0_s1
+1 row_1_2_g3 * column_1_0_s1
]
<= 0

c_u_counts_2_1_:
-2 covered_2_1
+ [
+1 row_0_2_g3 * column_0_1_s2
+1 row_1_2_g3 * column_1_1_s2
]
<= 0

c_u_counts_2_2_:
-2 covered_2_2
+ [
+1 row_0_2_g3 * column_0_2_s3
+1 row_1_2_g3 * column_1_2_s3
]
<= 0

c_u_counts_2_3_:
-2 covered_2_3
+ [
+1 row_0_2_g3 * column_0_3_s4
+1 row_1_2_g3 * column_1_3_s4
]
<= 0

c_u_counts_2_4_:
-2 covered_2_4
+ [
+1 row_0_2_g3 * column_0_4_s5
+1 row_1_2_g3 * column_1_4_s5
]
<= 0

c_u_counts_2_5_:
-2 covered_2_5
+ [
+1 row_0_2_g3 * column_0_5_s6
+1 row_1_2_g3 * column_1_5_s6
]
<= 0

c_u_counts_3_0_:
-2 covered_3_0
+ [
+1 row_0_3_g4 * column_0_0_s1
+1 row_1_3_g4 * column_1_0_s1
]
<= 0

c_u_counts_3_1_:
-2 covered_3_1
+ [
+1 row_0_3_g4 * column_0_1_s2
+1 row_1_3_g4 * column_1_1_s2
]
<= 0

c_u_counts_3_2_:
-2 covered_3_2
+ [
+1 row_0_3_g4 * column_0_2_s3
+1 row_1_3_g4 * column_1_2_s3
]
<= 0

c_u_counts_3_3_:
-2 covered_3_3
+ [
+1 row_0_3_g4 * column_0_3_s4
+1 row_1_3_g4 * column_1_3_s4
]
<= 0

c_u_counts_3_4_:
-2 covered_3_4
+ [
+1 row_0_3_g4 * column_0_4_s5
+1 row_1_3_g4 * column_1_4_s5
]
<= 0

c_u_counts_3_5_:
-2 covered_3_5
+ [
+1 row_0_3_g4 * column_0_5_s6
+1 row_1_3_g4 * column_1_5_s6
]
<= 0

c_u_counts_4_0_:
-2 covered_4_0
+ [
+1 row_0_4_g5 * column_0_0_s1
+1 row_1_4_g5 * column_1_0_s1
]
<= 0

c_u_counts_4_1_:
-2 covered_4_1
+ [
+1 row_0_4_g5 * column_0_1_s2
+1 row_1_4_g5 * column_1_1_s2
]
<= 0

c_u_counts_4_2_:
-2 covered_4_2
+ [
+1 row_0_4_g5 * column_0_2_s3
+1 row_1_4_g5 * column_1_2_s3
]
<= 0

c_u_counts_4_3_:
-2 covered_4_3
+ [
+1 row_0_4_g5 * column_0_3_s4
+1 row_1_4_g5 * column_1_3_s4
]
<= 0

c_u_counts_4_4_:
-2 covered_4_4
+ [
+1 row_0_4_g5 * column_0_4_s5
+1 row_1_4_g5 * column_1_4_s5
]
<= 0

c_u_counts_4_5_:
-2 covered_4_5
+ [
+1 row_0_4_g5 * column_0_5_s6
+1 row_1_4_g5 * column_1_5_s6
]
<= 0

c_u_counts_5_0_:
-2 covered_5_0
+ [
+1 row_0_5_g6 * column_0_0_s1
+1 row_1_5_g6 * column_1_0_s1
]
<= 0

c_u_counts_5_1_:
-2 covered_5_1
+ [
+1 row_0_5_g6 * column_0_1_s2
+1 row_1_5_g6 * column_1_1_s2
]
<= 0

c_u_counts_5_2_:
-2 covered_5_2
+ [
+1 row_0_5_g6 * column_0_2_s3
+1 row_1_5_g6 * column_1_2_s3
]
<= 0

c_u_counts_5_3_:
-2 covered_5_3
+ [
+1 row_0_5_g6 * column_0_3_s4
+1 row_1_5_g6 * column_1_3_s4
]
<= 0

c_u_counts_5_4_:
-2 covered_5_4
+ [
+1 row_0_5_g6 * column_0_4_s5
+1 row_1_5_g6 * column_1_4_s5
]
<= 0

c_u_counts_5_5_:
-2 covered_5_5
+ [
+1 row_0_5_g6 * column_0_5_s6
+1 row_1_5_g6 * column_1_5_s6
]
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
