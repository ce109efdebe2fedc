\* Source Pyomo model name=set_packing *\

max 
objective:
+27.3 chosen_0
+11.0 chosen_1
+18.3 chosen_2
+10.700000000000001 chosen_3

s.t.

c_u_disjoint_0_1_:
+1 chosen_0
<= 1

c_u_disjoint_0_3_:
+1 chosen_0
+1 chosen_2
<= 1

c_u_disjoint_0_4_:
+1 chosen_0
<= 1

c_u_disjoint_0_5_:
+1 chosen_0
<= 1

c_u_disjoint_1_1_:
+1 chosen_0
+1 chosen_3
<= 1

c_u_disjoint_1_3_:
+1 chosen_0
+1 chosen_2
+1 chosen_3
<= 1

c_u_disjoint_1_4_:
+1 chosen_0
<= 1

c_u_disjoint_1_5_:
+1 chosen_0
<= 1

c_u_disjoint_3_1_:
+1 chosen_0
<= 1

c_u_disjoint_3_3_:
+1 chosen_0
<= 1

c_u_disjoint_3_4_:
+1 chosen_0
<= 1

c_u_disjoint_3_5_:
+1 chosen_0
<= 1

c_u_disjoint_4_1_:
+1 chosen_0
<= 1

c_u_disjoint_4_3_:
+1 chosen_0
+1 chosen_2
<= 1

c_u_disjoint_4_4_:
+1 chosen_0
<= 1

c_u_disjoint_4_5_:
+1 chosen_0
<= 1

c_u_disjoint_2_2_:
+1 chosen_1
<= 1

c_u_disjoint_2_3_:
+1 chosen_1
+1 chosen_2
+1 chosen_3
<= 1

c_u_disjoint_5_2_:
+1 chosen_1
<= 1

c_u_disjoint_5_3_:
+1 chosen_1
+1 chosen_2
<= 1

c_u_disjoint_2_1_:
+1 chosen_3
<= 1

c_u_count_:
+1 chosen_0
+1 chosen_1
+1 chosen_2
+1 chosen_3
<= 2

bounds
   0 <= chosen_0 <= 1
   0 <= chosen_1 <= 1
   0 <= chosen_2 <= 1
   0 <= chosen_3 <= 1
binary
  chosen_0
  chosen_1
  chosen_2
  chosen_3
end
