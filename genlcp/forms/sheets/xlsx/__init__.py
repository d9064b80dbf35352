"""Reading .xlsx workbooks, straight from their XML.

The fast libraries give only values. A model's reader must also see number formats, formulas that were never worked
out, error values, and what is hidden or struck out, and openpyxl takes three times as long to show those.
"""
