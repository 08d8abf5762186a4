"""From a text file, a workbook or a DataFrame to a sheet of headings and cells."""
