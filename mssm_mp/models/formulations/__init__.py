"""One formulation a file. Numbers such as (2.15) are the equations of Branders's thesis."""
