"""Users' tables as they come: delimited text or a workbook, with its numbers and its dates."""
