"""The methods, the table that names them, and `solve`. A method is a function of one `Run`."""
