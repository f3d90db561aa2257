"""Bytes to plain files: folders, archives and encodings."""
