\* Source Pyomo model name=big_m *\

max 
objective:
+1 contribution_0
+1 contribution_1
+1 contribution_2
+1 contribution_3
+1 contribution_4
+1 contribution_5

s.t.

c_e_summing_0_:
+1 row_sum_0
+4.2 column_0_s1
+2.1 column_1_s2
+3.2 column_2_s3
-3.9 column_3_s4
-2.1 column_4_s5
-5.0 column_5_s6
= 0

c_e_summing_1_:
+1 row_sum_1
+5.1 column_0_s1
-2.3 column_1_s2
+4.1 column_2_s3
-3.1 column_3_s4
-4.0 column_4_s5
+0.9 column_5_s6
= 0

c_e_summing_2_:
+1 row_sum_2
+3.2 column_0_s1
-1.9 column_1_s2
-4.0 column_2_s3
-3.4 column_3_s4
+2.1 column_4_s5
+4.1 column_5_s6
= 0

c_e_summing_3_:
+1 row_sum_3
+5.2 column_0_s1
-0.9 column_1_s2
-0.3 column_2_s3
+4.1 column_3_s4
-3.0 column_4_s5
-2.0 column_5_s6
= 0

c_e_summing_4_:
+1 row_sum_4
+0.1 column_0_s1
-0.1 column_1_s2
+1.2 column_2_s3
-5.2 column_3_s4
-0.9 column_4_s5
-1.9 column_5_s6
= 0

c_e_summing_5_:
+1 row_sum_5
+4.2 column_0_s1
+5.0 column_1_s2
-0.9 column_2_s3
-2.7 column_3_s4
-0.2 column_4_s5
+1.9 column_5_s6
= 0

c_u_if_out_0_:
+1 contribution_0
-11.0 row_0_g1
<= 0

c_u_if_out_1_:
+1 contribution_1
-9.4 row_1_g2
<= 0

c_u_if_out_2_:
+1 contribution_2
-9.3 row_2_g3
<= 0

c_u_if_out_3_:
+1 contribution_3
-6.2 row_3_g4
<= 0

c_u_if_out_4_:
+1 contribution_4
-8.1 row_4_g5
<= 0

c_u_if_out_5_:
+1 contribution_5
-3.8000000000000003 row_5_g6
<= 0

c_u_if_in_0_:
+1 contribution_0
-1 row_sum_0
+9.5 row_0_g1
<= 9.5

c_u_if_in_1_:
+1 contribution_1
-1 row_sum_1
+10.1 row_1_g2
<= 10.1

c_u_if_in_2_:
+1 contribution_2
-1 row_sum_2
+9.4 row_2_g3
<= 9.4

c_u_if_in_3_:
+1 contribution_3
-1 row_sum_3
+9.3 row_3_g4
<= 9.3

c_u_if_in_4_:
+1 contribution_4
-1 row_sum_4
+1.3 row_4_g5
<= 1.3

c_u_if_in_5_:
+1 contribution_5
-1 row_sum_5
+11.1 row_5_g6
<= 11.1

bounds
   -9.5 <= contribution_0 <= 11.0
   -10.1 <= contribution_1 <= 9.4
   -9.4 <= contribution_2 <= 9.3
   -9.3 <= contribution_3 <= 6.2
   -1.3 <= contribution_4 <= 8.1
   -11.1 <= contribution_5 <= 3.8000000000000003
   -9.5 <= row_sum_0 <= 11.0
   -10.1 <= row_sum_1 <= 9.4
   -9.4 <= row_sum_2 <= 9.3
   -9.3 <= row_sum_3 <= 6.2
   -1.3 <= row_sum_4 <= 8.1
   -11.1 <= row_sum_5 <= 3.8000000000000003
   0 <= column_0_s1 <= 1
   0 <= column_1_s2 <= 1
   0 <= column_2_s3 <= 1
   0 <= column_3_s4 <= 1
   0 <= column_4_s5 <= 1
   0 <= column_5_s6 <= 1
   0 <= row_0_g1 <= 1
   0 <= row_1_g2 <= 1
   0 <= row_2_g3 <= 1
   0 <= row_3_g4 <= 1
   0 <= row_4_g5 <= 1
   0 <= row_5_g6 <= 1
binary
  column_0_s1
  column_1_s2
  column_2_s3
  column_3_s4
  column_4_s5
  column_5_s6
  row_0_g1
  row_1_g2
  row_2_g3
  row_3_g4
  row_4_g5
  row_5_g6
end
