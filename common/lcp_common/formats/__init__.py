"""Cards, CSV and workbooks, as bytes. It may use `base` and `input`."""
