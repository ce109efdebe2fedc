"""The forms of file that `read` takes.

Text and workbooks become records. `layout` works out the table from the first few, and `body` reads the rest.
"""
