"""Reads the archive folder, a single table, or a workbook.

bytes ─decoding─▶ text ─delimited─▶ rows ─table─▶ columns ─items, relationships─▶ Draft
"""

from crmweave.sources.tables.folder import is_table, read_folder, read_table

__all__ = ["is_table", "read_folder", "read_table"]
