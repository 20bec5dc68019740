"""The documents that the law asks an operator to hand in.

A `Filing` turns a subject, which is a ship's year or a company's, into a `Document` of plain data.
One template and one workbook writer render them all. `registry` lists the filings.
"""
