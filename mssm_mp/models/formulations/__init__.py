"""Each file holds one formulation. Numbers such as (2.15) refer to the equations of Branders's thesis."""
